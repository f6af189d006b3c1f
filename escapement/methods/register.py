"""The assessment methods, in the order of estimation's register and under its names."""

from importlib import import_module

from escapement.methods.base import Method
from estimation.assessment import register

METHODS: list[Method] = [
    import_module(f"escapement.methods.{one.name}.method").METHOD for one in register.METHODS
]
