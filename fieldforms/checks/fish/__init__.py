"""Checks on fish that were handled."""
