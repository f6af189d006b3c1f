"""Checks on counts."""
