"""Counts at weirs, towers and sonars."""

from estimation.released import names_of

__getattr__ = names_of(__name__)
