"""The append-only event log on SQLAlchemy."""

from tracker.store.database import Database
from tracker.store.log import Log

__all__ = ["Database", "Log"]
