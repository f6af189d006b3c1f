"""The methods of the `calculate` command: one estimator on one file, with no database."""

from importlib import import_module

from escapement.calculators.base import Calculator

MODULES = (
    "abundance strata fish surveys migration planning projections juveniles catch_rates "
    "production recruits"
)
CALCULATORS: dict[str, Calculator] = {
    name: calculator
    for module in MODULES.split()
    for name, calculator in import_module(f"{__name__}.{module}").METHODS.items()
}
