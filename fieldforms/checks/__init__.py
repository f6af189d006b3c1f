"""What is unlikely, or clashes with another sheet. It is stored all the same, and found here."""
