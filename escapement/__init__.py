"""The Django project, and the apps that join field data to the estimators."""

import estimation.released  # noqa: F401

__version__ = "0.4.0"
