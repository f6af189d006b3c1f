"""What a server loads before it forks, so that its processes share one copy."""

from importlib import import_module


def preload() -> None:
    """A command that ends soon does not call this, and loads these only if it uses them."""
    for name in ("scipy.special", "scipy.optimize"):
        import_module(name)
