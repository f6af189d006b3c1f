"""Reading a season's rows once, and deciding which are used."""
