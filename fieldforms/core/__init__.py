"""Declared columns, their values, and refusals."""
