"""The register of assessment methods: each one's set-up, checks, calculators and report."""
