"""The part of the API that makes the report for the regulator."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from tracker.api.access import Access
from tracker.errors import AlarpError
from tracker.moments import Day, day_of
from tracker.queries.planning import seconds_for
from tracker.queries.portfolio import portfolio_of
from tracker.register.new_file import write_new_file
from tracker.state import history_of, state_of
from tracker.tables.workbook import check_new_name

if TYPE_CHECKING:
    from tracker.reports.dossier import Format
    from tracker.reports.dossier.content import Dossier

_ENDINGS = {".html": "html", ".htm": "html", ".pdf": "pdf", ".xlsx": "xlsx"}


@dataclass(frozen=True)
class SavedReport:
    path: str
    format: str
    system: str | None
    on: date
    review: int | None
    """Its event's position, if the report is of a recorded review."""
    head_position: int
    head: str
    """The hash of the last event that counts in the report."""
    differences: int
    """How many figures this release computes differently from those that the log stores."""


class Reports(Access):
    def report(
        self,
        system: str | None = None,
        *,
        format: "Format" = "html",
        on: Day = None,
        review: int | date | str | None = None,
        time_limit: float | None = None,
    ) -> bytes:
        """A system's report, or with no system the portfolio's summary.

        `review` is a recorded review's position, its date or "last", among those held by `on`. Its report is of
        the log as it then stood, and no search is made.
        """
        from tracker.reports.dossier import check_format, render

        check_format(format)
        return render(self._dossier(system, on, review, time_limit), format)

    def save_report(
        self,
        path: str | Path,
        system: str | None = None,
        *,
        on: Day = None,
        review: int | date | str | None = None,
        time_limit: float | None = None,
    ) -> SavedReport:
        """The same, to a new file whose ending gives the format."""
        from tracker.reports.dossier import check_format, render

        path = Path(path)
        if (format_ := _ENDINGS.get(path.suffix.lower())) is None:
            raise AlarpError(f"The ending of {path} does not say what to make. End it in .html, .pdf or .xlsx.")
        check_format(format_)
        check_new_name(path)
        dossier = self._dossier(system, on, review, time_limit)
        write_new_file(path, [render(dossier, format_)])
        position = None if review is None else dossier.head[0]
        return SavedReport(str(path), format_, system, dossier.on, position, *dossier.head, dossier.differences)

    def _dossier(
        self, system: str | None, on: Day, review: int | date | str | None, time_limit: float | None
    ) -> "Dossier":
        from tracker.reports.dossier.portfolio import portfolio_dossier
        from tracker.reports.dossier.sources import Sources, of_review
        from tracker.reports.dossier.system import system_dossier

        if system is None and review is not None:
            raise AlarpError("A review is of one system. Name the system, or leave out --review.")
        seconds_for(time_limit)
        day = day_of(on)
        with self._reading() as log:
            head = log.head()
            log.rewind(head[0])  # whatever others record meanwhile
            if system is None:
                return portfolio_dossier(portfolio_of(log, day, time_limit), head)
            history = history_of(log, system)
        if review is not None:
            return system_dossier(of_review(history, review, None if on is None else day))
        return system_dossier(Sources(state_of(history, day), day, time_limit, head))
