"""Allowable catch, the risk of a further harvest, and harvest from coded wire tags."""
