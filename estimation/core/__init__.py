"""What every method shares: quantities, messages, the calendar, sizes, ages and tags."""
