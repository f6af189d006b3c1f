"""Reading the spreadsheets that agencies have."""
