"""Who is looking, and whether they may write. Every write gets its `Tracker` here."""

from tracker import Tracker


def may_write() -> bool:
    return True


def writer() -> Tracker:
    return Tracker()
