"""Radio telemetry, and migration timing from tags."""

from estimation.released import names_of

__getattr__ = names_of(__name__)
