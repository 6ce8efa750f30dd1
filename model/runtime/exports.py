"""Public names that are imported when they are first used, since every process of Ictus loads its packages."""

from collections.abc import Callable, Mapping
from importlib import import_module


def lazily(package: str, modules: Mapping[str, str]) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. `modules` gives the relative module in which each name is defined.

    `dir`, and so `help` and a prompt's completion, offer the public names alone, also before they are loaded.
    """

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(modules[name], package), name)

    return find, lambda: list(modules)
