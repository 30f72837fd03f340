"""The manual's examples are run, and what it says they print is checked."""

import re
import shlex

import pytest

from tests.plants import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_the_commands_print_what_the_page_shows(alarp, page):
    for example in "".join(blocks(page, "console")).split("$ alarp ")[1:]:
        command, *shown = example.splitlines()
        printed = " ".join(alarp(*shlex.split(command), fails=bool(shown) and shown[0].startswith("alarp:")).split())
        for line in shown:
            for part in line.split("..."):
                assert " ".join(part.split()) in printed, command


def test_the_api_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "api.md"
    exec("".join(blocks(page, "python")), {})
    assert capsys.readouterr().out == blocks(page, "text")[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", re.sub(r"`[^`]*`", "", page.read_text(encoding="utf-8")))
    assert [link for link in links if not (page.parent / link).exists()] == []
