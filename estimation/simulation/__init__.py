"""Simulated seasons, and trials of the estimators on them."""

from estimation.released import names_of

__getattr__ = names_of(__name__)
