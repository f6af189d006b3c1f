"""The methods of the `calculate` command: one estimator on one file, with no database."""
