"""The register of methods, and the one rule that chooses among their estimates."""
