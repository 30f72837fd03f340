"""What real Chromium draws."""

import io
import re
from urllib.parse import urlencode

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.dashboard.servers import serving
from tests.tracker.presentation.awkward import MARKUP, ODD_ID, ON
from tracker import Tracker
from tracker.common.resources import bundled

REGIONS = ("Intolerable", "ALARP region", "Negligible")


def open_system(page, url, system, **choices):
    page.goto(f"{url}/system?{urlencode({'system': system, 'on': ON} | choices)}")
    expect(mark(page, "timeline", "0.")).to_be_visible()
    expect(mark(page, "psi", "0.")).to_be_visible()


def mark(page, chart, label):
    return page.locator(f'.st-key-{chart} svg:visible path[aria-label^="{label}"]')


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def hover(page, locator):
    locator.scroll_into_view_if_needed()
    page.mouse.move(*centre(locator), steps=3)
    return page.locator("#vg-tooltip-element")


def region_behind(page, locator):
    """Read from the pixels: which of the three shaded bands holds the mark."""
    bands = [band.bounding_box() for band in page.locator(".st-key-psi svg:visible .mark-rect path").all()]
    height = centre(locator)[1]
    return next(name for name, b in zip(REGIONS, bands, strict=False) if b["y"] <= height <= b["y"] + b["height"])


@pytest.mark.parametrize(
    ("system", "achieved", "planned", "start", "end", "last"),
    [
        pytest.param("chlorine-store", 3, 0, "Intolerable", "ALARP region", "3. Automatic drum shut-off", id="A"),
        pytest.param("tank-farm", 2, 3, "Intolerable", "ALARP region", "P3. New fire-water main", id="B"),
        pytest.param("gas-compressor", 3, 0, "ALARP region", "ALARP region", "3. Flange management", id="C"),
        pytest.param("water-works", 0, 0, "Negligible", "Negligible", "0. Before any measure", id="D"),
    ],
)
def test_each_shape_of_trajectory_is_drawn(page, demo_url, system, achieved, planned, start, end, last):
    open_system(page, demo_url, system)
    for words in (start, end, last.partition(" ")[2], "path stops"):
        expect(page.locator(".st-key-psi svg:visible text", has_text=words).first).to_be_visible()
    expect(mark(page, "psi", "Limit on k_dp")).to_be_visible()
    for series, steps, dashes in (("Achieved", achieved, "1,0"), ("Planned", planned, "7,4")):
        assert [line.get_attribute("stroke-dasharray") for line in mark(page, "psi", series).all()] == [dashes] * steps
    assert region_behind(page, mark(page, "psi", "0.")) == start
    assert region_behind(page, mark(page, "psi", last)) == end
    expect(hover(page, mark(page, "psi", last))).to_contain_text(last)


def test_the_timeline_spaces_its_steps_by_their_dates(page, demo_url):
    open_system(page, demo_url, "tank-farm")
    start, first, second = (centre(mark(page, "timeline", label))[0] for label in ("0.", "1.", "2."))
    # From 2015-01-01 it is 1,530 days to 2019-03-11 and 2,692 to 2022-05-16.
    assert (first - start) / (second - start) == pytest.approx(1530 / 2692, abs=0.01)
    expect(page.locator(".st-key-timeline svg text", has_text=f"As of {ON}")).to_be_visible()
    expect(page.locator(".st-key-timeline svg text").get_by_text("2050", exact=True)).to_be_visible()


def test_a_link_from_the_portfolio_keeps_the_date_and_choices_go_into_the_address(page, demo_url):
    page.goto(f"{demo_url}/?on=2024-01-01")
    page.get_by_role("link", name="Fuel tank farm").first.click()
    expect(page.get_by_role("heading", name="Fuel tank farm")).to_be_visible()
    expect(page.get_by_text("This is the position on 2024-01-01")).to_be_visible()
    page.get_by_role("combobox", name="Compare with").click()
    page.get_by_role("option", name="2021 review").click()
    expect(page.get_by_role("heading", name="Progress of “2021 review”")).to_be_visible()
    expect(page).to_have_url(re.compile(r"programme=2021(\+|%20)review"))
    page.get_by_role("link", name="Portfolio").click()
    expect(page.get_by_role("heading", name="Systems, worst first")).to_be_visible()
    expect(page).to_have_url(re.compile("on=2024-01-01"))


def test_names_that_hold_markup_appear_as_typed(page, awkward_url):
    page.goto(f"{awkward_url}/?on={ON}")
    page.get_by_role("link", name=MARKUP).first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    open_system(page, awkward_url, ODD_ID, programme=MARKUP)
    expect(page.get_by_role("heading", name=f"Progress of “{MARKUP}”")).to_be_visible()
    page.get_by_role("combobox", name="Compare with").click()
    expect(page.get_by_role("option", name=f"Saved: {MARKUP}")).to_be_visible()
    page.keyboard.press("Escape")
    expect(hover(page, mark(page, "psi", "1."))).to_contain_text(f"1. Built {MARKUP}")
    for tab, words in (
        ("Left out", f"Dear {MARKUP}"),
        ("Event history", f"Rejected “Next {MARKUP}” against the plan: {MARKUP}"),
    ):
        page.get_by_role("tab", name=tab).click()
        expect(page.get_by_role("cell", name=words)).to_be_visible()
    assert page.locator('img[src$=".png"]').count() == 0


def test_visitors_who_reach_a_fresh_server_together_all_get_their_charts(page, demo_database):
    pages = [page, *(page.context.new_page() for _ in range(2))]
    with serving(demo_database) as server:
        for each, system in zip(pages, ("water-works", "tank-farm", "lpg-terminal"), strict=True):
            each.goto(f"{server.url}/system?system={system}&on={ON}", wait_until="commit")
        for each in pages:
            expect(mark(each, "timeline", "0.")).to_be_visible(timeout=60_000)


def test_an_open_page_shows_a_new_import_without_being_reloaded(page, site):
    page.goto(site.url)
    expect(page.get_by_role("heading", name="No systems yet")).to_be_visible()
    Tracker(site.database).import_register(bundled("examples") / "tank-farm", on=ON)
    expect(page.get_by_role("cell", name="Intolerable", exact=True)).to_be_visible()


def test_the_budget_page_draws_its_charts_and_gives_a_workbook(page, demo_url):
    page.goto(f"{demo_url}/budget?on={ON}&budget=100000&system=tank-farm")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as a workbook").click()
    assert "Owed but unfunded" in openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).sheetnames
    for view, chart, label in (
        ("Frontier", "frontier", "This allocation"),
        ("Year by year", "schedule", "1. "),
        ("Compare", "overlay", "B1. Bund drainage"),
    ):
        page.get_by_role("tab", name=view).or_(page.get_by_test_id("stRadio").get_by_text(view)).click()
        expect(mark(page, chart, label)).to_be_visible()


def test_a_site_is_reached_from_the_portfolio_and_draws_its_bars(page, demo_url):
    page.goto(f"{demo_url}/?on={ON}")
    page.get_by_role("link", name="Site resin-works").click()
    bars = page.locator(".st-key-site-bars svg.marks")
    expect(bars.locator(".mark-rect.role-mark path")).to_have_count(8)  # the register's eight pairs of system and group
    expect(bars).to_contain_text("1.28e-4, 128%")
    page.get_by_role("link", name="Resin reactor (invented)").click()
    expect(page.get_by_text("This system is judged with its site")).to_be_visible()


def test_a_date_in_a_key_figure_does_not_wrap(page, demo_url):
    page.goto(f"{demo_url}/?on=2026-01-01")
    expect(page.locator(".figures small .unbroken").first).to_have_text("2016-01-01")
