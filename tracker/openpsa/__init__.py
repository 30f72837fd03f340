"""Models in the Open-PSA Model Exchange Format, read into plain trees. See docs/open-psa.md."""

from tracker.openpsa.files import read_files
from tracker.openpsa.model import Model, Sequence, is_generated
from tracker.openpsa.reading import read_model

__all__ = ["Model", "Sequence", "is_generated", "read_files", "read_model"]
