"""Every calculator: the assessment methods' own, and then the rest."""

from importlib import import_module

from escapement.calculators.base import Calculator
from escapement.methods.register import METHODS

OTHERS = "fish migration planning projections juveniles catch_rates production recruits".split()
_TABLES = [method.calculators for method in METHODS]
_TABLES += [import_module(f"escapement.calculators.{name}").METHODS for name in OTHERS]
CALCULATORS: dict[str, Calculator] = {name: one for its in _TABLES for name, one in its.items()}
