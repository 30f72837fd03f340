"""What keeps a long PDF small in memory must not change the PDF."""

import io
import json
import string
import subprocess
import sys
from datetime import date

import altair as alt
import pytest
import typst
from pypdf import PdfReader

from tests.tracker.presentation.report.reading import pdf_pages
from tracker.presentation.report import drawing, render
from tracker.presentation.report.content import Chart, Report, section
from tracker.presentation.report.pdf_columns import _surely_fits
from tracker.presentation.tables.layout import Table

SCRIPT = """
import sys
from datetime import date
import altair as alt
from tracker.presentation.report import render
from tracker.presentation.report.content import Chart, Report, section

print("started")
chart = Chart("Chart", lambda: alt.Chart({"values": [{"a": "Цех"}]}).mark_text().encode(text="a:N"), "")
report = Report("Title", "Kind", "", date(2026, 1, 1), (1, "0"), [section("One", "One", [chart] * 2)])
with open(sys.argv[1], "wb") as file:
    file.write(render(report, "pdf"))
print("vl_convert" in sys.modules)
"""


def pdf_of(rows):
    table = Table("", {"Name": "text", "Words": "text"}, rows)
    return render(Report("Title", "Kind", "", date(2026, 1, 1), (1, "0"), [section("One", "One", [table])]), "pdf")


def test_no_letter_is_wider_than_is_assumed_whatever_follows_it():
    letters = string.ascii_letters + string.digits + string.punctuation + " ×"
    source = b"""#set text(font: "Libertinus Serif", size: 1pt, ligatures: false)
    #let (letters, width) = (sys.inputs.letters.clusters(), words => measure(words + "|").width.pt())
    #context metadata(letters.map(a => calc.max(..letters.map(b => width("|" + a + b) - width("|" + b)))))"""
    inputs = {"letters": letters}
    [widths] = json.loads(typst.query(source, "metadata", "value", sys_inputs=inputs, ignore_system_fonts=True))
    assert [letter for letter, ems in zip(letters, widths, strict=True) if _surely_fits(letter, ems - 1e-6)] == []


def test_a_row_that_wraps_does_not_run_into_the_next():
    rows = [(f"row{n}", words * n) for n in range(1, 40) for words in ("WWM ", "Жщ ", "if ")] + [("last", "a\nb\nc")]
    for page in PdfReader(io.BytesIO(pdf_of(rows))).pages:
        heights = set()

        def note(text, matrix, inner, *_, heights=heights):
            if text.strip():
                heights.add(round(matrix[5] + inner[5] * matrix[3]))

        page.extract_text(visitor_text=note)
        assert not any(0 < a - b < 9 for a in heights for b in heights)


def test_a_cell_longer_than_a_page_runs_on_to_the_next():
    pages = pdf_pages(pdf_of([("short", "word " * 3000 + "End.")]))
    assert sum("word" in page for page in pages) > 1 and "".join(pages).count("word") == 3000


@pytest.mark.slow
def test_a_script_with_no_main_guard_has_its_charts_drawn_in_another_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    command = [sys.executable, tmp_path / "script.py", tmp_path / "a.pdf"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.split() == [b"started", b"False"]
    assert "".join(pdf_pages((tmp_path / "a.pdf").read_bytes())).count("Цех") == 2


@pytest.mark.parametrize("fault", ["no python", "no script"])
def test_charts_are_drawn_here_if_the_other_process_fails(monkeypatch, tmp_path, fault):
    monkeypatch.delitem(sys.modules, "vl_convert", raising=False)
    monkeypatch.setattr(drawing, "_drawn", lambda _: "<svg>here</svg>")
    target, name = (sys, "executable") if fault == "no python" else (drawing.vega, "__file__")
    monkeypatch.setattr(target, name, str(tmp_path / "python"))
    chart = Chart("", lambda: alt.Chart({"values": []}).mark_point(), "")
    with drawing.drawn_apart() as draw:
        assert [drawing.svg_of(chart, "chart", draw) for _ in range(2)] == ["<svg>here</svg>"] * 2
