"""The classes of OxiDD, the library of decision diagrams."""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["BCDDFunction", "BCDDManager", "DDMemoryError"]

_COMPILED = "oxidd._oxidd"


def _compiled_part() -> ModuleType:
    """Without the package around it, which takes longer to look up its own version than a small tree does to solve."""
    package = None if _COMPILED in sys.modules else find_spec("oxidd")
    spec = package and PathFinder.find_spec(_COMPILED, package.submodule_search_locations)
    if spec is None or spec.loader is None:
        return import_module(_COMPILED)
    module = sys.modules[_COMPILED] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction, BCDDManager
    from oxidd.util import DDMemoryError
else:
    _oxidd = _compiled_part()
    BCDDFunction, BCDDManager, DDMemoryError = _oxidd.BCDDFunction, _oxidd.BCDDManager, _oxidd.DDMemoryError
