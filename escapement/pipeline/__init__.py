"""The stages of a recompute, and the background work that runs them."""
