"""The Django project, and the apps that join field data to the estimators."""

__version__ = "0.4.0"
