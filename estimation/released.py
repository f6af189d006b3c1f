"""The modules and names of earlier releases, which still import. released.toml is their table."""

import sys
import tomllib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

PACKAGES = ("estimation.", "fieldforms.", "escapement.")


@cache
def _table() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def names_of(old: str) -> Callable[[str], Any]:
    """The `__getattr__` of a released module, or of a package that now has its name."""

    def find(name: str) -> Any:
        inner = Path(__file__).parent.parent.joinpath(*old.split("."), f"{name}.py")
        if name == "__all__" or not (name.startswith("__") or inner.exists()):
            renamed, places = _table()["names"], map(import_module, _table()["modules"][old])
            offered = {
                key: one for place in reversed([*places]) for key, one in vars(place).items()
            }
            offered |= {was: offered[now] for was, now in renamed.items() if now in offered}
            offered["__all__"] = [key for key in offered if not key.startswith("_")]
            if name in offered:
                return offered[name]
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


class _Finder(MetaPathFinder, Loader):
    """It comes last, and so is asked only for modules that are no file."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        known = name.startswith(PACKAGES) and name in _table()["modules"]
        return ModuleSpec(name, self, is_package=True) if known else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = names_of(module.__name__)


sys.meta_path.append(_Finder())
