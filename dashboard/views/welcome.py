"""What is shown while the database holds nothing."""

from dashboard import safe
from tracker import Tracker


def draw() -> None:
    database = Tracker().name
    safe.heading("No systems yet", 1)
    safe.text(f"Nothing has been recorded in {database}. In a terminal:")
    safe.table(
        [safe.Column("To"), safe.Column("Run")],
        [
            ("Get a workbook to fill in", safe.tag("code", "alarp template register.xlsx")),
            ("Import it", safe.tag("code", f'alarp import register.xlsx --db "{database}"')),
            ("Look at an invented portfolio instead", safe.tag("code", "alarp demo --port 8502")),
        ],
    )
    safe.caption("This page changes by itself once the import is done.")
