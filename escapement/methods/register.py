"""The assessment methods, in the order of estimation's register and under its names."""

from importlib import import_module

from escapement.methods.base import Method
from estimation.assessment import register
from fieldforms.checks.models import KINDS

METHODS: list[Method] = [
    import_module(f"escapement.methods.{one.name}.method").METHOD for one in register.METHODS
]
for method in METHODS:
    KINDS.update(method.findings)
