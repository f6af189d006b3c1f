"""Sheets and their rows: entering, storing, correcting and reading them."""
