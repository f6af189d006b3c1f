"""Inseason projections of the terminal run."""

from estimation.released import names_of

__getattr__ = names_of(__name__)
