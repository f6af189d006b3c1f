"""Stocks and seasons: their settings, history and run timing."""
