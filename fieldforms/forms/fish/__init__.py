"""The forms with a row for each fish."""
