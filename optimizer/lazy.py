"""A package's names, loaded on first use, so that a command pays only for what it needs."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def on_first_use(package: str, *modules: str) -> Callable[[str], Any]:
    """The package's `__getattr__`. A name in its `__all__` is looked for in each of `modules` in turn."""

    def load(name: str) -> Any:
        if name in sys.modules[package].__all__:
            for module in modules:
                if name in (names := vars(import_module(f"{package}.{module}"))):
                    setattr(sys.modules[package], name, names[name])
                    return names[name]
        raise AttributeError(f"module '{package}' has no attribute '{name}'")

    return load
