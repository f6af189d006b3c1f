"""Reading each kind of value."""
