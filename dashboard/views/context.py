"""A system in context: what its risk means, the risk matrices, its record of incidents and its expected outcome."""

from dataclasses import replace

import streamlit as st

from dashboard import documents, reading, safe
from dashboard.views import background, calculators
from tracker.analyses.context.system import SystemContext
from tracker.presentation.charts.matrices import matrix_chart
from tracker.presentation.charts.scale import scale_chart
from tracker.presentation.tables.context import context_document, observed_document, outcome_document, scale_document
from tracker.presentation.tables.layout import FIGURES, Document
from tracker.presentation.tables.matrices import matrices_document, matrices_of
from tracker.presentation.tables.service import counted_as_back
from tracker.presentation.tables.workbook import workbook_of
from tracker.standing.status import SystemStatus

_MOST_ROWS = 300


def draw(status: SystemStatus) -> None:
    top = st.container()
    labels = ["What the risk means", "Risk matrices", "Record and outcome", "Background risk", "Calculators"]
    meaning, matrices, record, person, sums = st.tabs(labels)
    with person:
        chosen = background.draw()
    with sums:
        calculators.draw()
    result: SystemContext = reading.ask("context", status.system, on=status.on, background=chosen)
    with top:
        for tone, words in counted_as_back(result.out_of_service):
            safe.notice(words, tone)
    with meaning:
        _meaning(result)
    with matrices:
        _matrices(result)
    with record:
        for document in (observed_document(result), outcome_document(result)):
            safe.heading(document.title)
            documents.notices(document)
            _tables(document)
    whole = context_document(result)
    st.download_button(
        "Download the context as a workbook", lambda: workbook_of(whole), "context.xlsx", on_click="ignore"
    )


def _meaning(result: SystemContext) -> None:
    document = scale_document(result)
    documents.notices(document)
    st.container(key="scale").altair_chart(scale_chart(result), theme=None, width="stretch")
    _tables(document)
    safe.caption("To compare with another person, describe them under “Background risk”.")


def _matrices(result: SystemContext) -> None:
    document, matrices = matrices_document(result), matrices_of(result)
    documents.notices(document)
    for column, matrix in zip(st.columns(2, gap="medium"), matrices, strict=True):
        with column, st.container(key=matrix.title.split()[0].lower()):
            safe.heading(matrix.title)
            st.altair_chart(matrix_chart(matrix), theme=None, width="stretch")
    _tables(replace(document, tables=document.tables[len(matrices) :]))


def _tables(document: Document) -> None:
    """Without headings, and with one workbook for the whole view."""
    for table in document.tables:
        columns = [safe.Column(title, numeric=kind in FIGURES) for title, kind in table.columns.items()]
        safe.table(columns, table.shown()[:_MOST_ROWS])
        if len(table.rows) > _MOST_ROWS:
            safe.caption(f"These are the first {_MOST_ROWS} of {len(table.rows):,} rows. The workbook has them all.")
    safe.caption(document.key)
