"""Lets work that holds risk models go to another core."""

import io
import pickle
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from optimizer.risk import RiskModel
from optimizer.risk.sites import SiteModel

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Portable(Generic[_Value]):
    """Solved trees cannot be pickled, so each model within the value is sent as its system and compiled again."""

    value: _Value

    def __reduce__(self) -> tuple[Any, ...]:
        pickler = pickle.Pickler(packed := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = {
            RiskModel: lambda model: (RiskModel, (model.system,)),
            SiteModel: lambda site: (SiteModel, (site.system.id, [part.model for part in site.parts])),
        }
        pickler.dump(self.value)
        return _unpacked, (packed.getvalue(),)


def _unpacked(packed: bytes) -> Portable[Any]:
    return Portable(pickle.loads(packed))
