"""The whole log as a text file: an event on each line, with its hash."""

import pickle
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryFile

from tracker.common.errors import AlarpError
from tracker.common.progress import counted, tell
from tracker.common.serialising import parsed
from tracker.store import trouble
from tracker.store.records import Chain, Record, to_text

FORMAT = 1
_BATCH = 500
_CURE = "Nothing was restored. Use a file as `alarp export` wrote it."


def line_of(record: Record, total: int) -> bytes:
    """`of` is the number of events, so that a file cut off between lines is noticed."""
    fields = {"format": FORMAT, "of": total, **record._asdict()}
    del fields["data"]
    return f'{to_text(fields)[:-1]},"data":{record.data}}}\n'.encode()


@contextmanager
def checked_records(path: Path) -> Iterator[Iterator[Record]]:
    """The whole file is checked first. Its records wait on disk, so that memory does not grow with the log."""
    with ExitStack() as stack:
        try:
            waiting, batches, records = stack.enter_context(TemporaryFile()), 0, read_records(path)
            while batch := list(islice(records, _BATCH)):
                pickle.dump(batch, waiting)
                batches += 1
            waiting.seek(0)
        except OSError as error:
            raise AlarpError(
                f"The folder for temporary files cannot be written ({error.strerror}). Nothing was restored. "
                "Free some space, or name another folder in TMPDIR."
            ) from None
        yield (record for _ in counted(range(batches), "Storing the events") for record in pickle.load(waiting))


def read_records(path: Path) -> Iterator[Record]:
    """Each is checked against the chain as it is read, and their number at the end."""
    chain, total = Chain(), 0
    try:
        with path.open(encoding="utf-8-sig") as file:
            for number, line in enumerate(file, 1):
                if not line.strip():
                    continue
                record, total = _parse(line, f"{path}, line {number}")
                if fault := chain.follow(record):
                    raise AlarpError(f"{path}, line {number}: {fault.text} {_CURE}")
                record.event()
                if record.position % _BATCH == 0:
                    tell("Checking the file", record.position, total)
                yield record
    except UnicodeDecodeError:
        raise AlarpError(f"{path} is not UTF-8 text. {_CURE}") from None
    except OSError as error:
        raise AlarpError(f"{path} cannot be read ({error.strerror}). Check its name and permissions.") from None
    if not total or chain.position != total:
        raise AlarpError(f"{path} is not whole: it has {chain.position} of {total or 'its'} events. {_CURE}")


def _parse(line: str, place: str) -> tuple[Record, int]:
    try:
        fields = parsed(line)
        if fields["format"] > FORMAT:
            raise AlarpError(f"{place} {trouble.NEWER}")
        fields["data"] = to_text(fields["data"])
        record = Record(*(fields[name] for name in Record._fields))
        if all(type(value) is kind for value, kind in zip(record, Record.__annotations__.values(), strict=True)):
            return record, int(fields["of"])
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        pass
    raise AlarpError(f"{place} is not an event of an exported log. {_CURE}")
