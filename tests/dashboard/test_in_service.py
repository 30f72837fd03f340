"""Outages, proof tests and evidence, shown and recorded in real Chromium."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.dashboard.controls import choose, press, settled
from tests.tracker.presentation.awkward import MARKUP, ON
from tracker import Tracker

SPHERE = "butane-sphere"


@pytest.fixture
def plant(site, demo_database):
    shutil.copy(demo_database, site.database)
    return site.url, Tracker(site.database, actor="someone else")


def visit(page, url, query="", system=SPHERE):
    page.goto(f"{url}/system?system={system}&on={ON}&{query}")
    expect(page.get_by_text("What the terms mean")).to_be_visible()
    settled(page)


def enter(page, label, text):
    settled(page)
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Tab")
    expect(field).to_have_value(text)


def test_only_a_system_that_uses_them_shows_them(page, demo_url):
    visit(page, demo_url)
    expect(page.locator(".figures").first).to_contain_text("Twelve-month average")
    expect(page.locator(".figures").first).to_contain_text("Intolerable from")
    page.get_by_role("tab", name="In service").click()
    for heading in ("What ageing will bring", "Proof tests due", "The register beside experience"):
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
    visit(page, demo_url, system="tank-farm")
    expect(page.get_by_role("tabpanel").get_by_role("tab")).to_have_count(4)
    expect(page.locator(".figures > div")).to_have_count(6)


def test_an_outage_shows_its_risk_before_it_is_recorded_and_is_ended_by_a_return(page, plant):
    url, tracker = plant
    before, days = tracker.head(), tracker.outage(SPHERE, "level-trip", on=ON, dry_run=True).allowed_days
    visit(page, url, "show=record&act=outage")
    choose(page, "Measure", "[level-trip]")
    expect(page.locator(".notice.danger", has_text="Not recorded yet")).to_contain_text(f"{int(days)} whole days")
    press(page, "Record")
    expect(page.get_by_text("Write one under “Reason”.")).to_be_visible()
    assert tracker.head() == before
    page.get_by_label("Reason").fill(MARKUP)
    page.get_by_role("button", name="Record", exact=True).dblclick(delay=100)
    expect(page.locator(".notice.good", has_text="Recorded as event")).to_contain_text(MARKUP)
    assert tracker.head()[0] == before[0] + 1

    visit(page, url)
    expect(page.locator(".figures").first).to_contain_text("With every measure back")
    visit(page, url, "show=record&act=resume")
    choose(page, "Measure", "[level-trip]")
    press(page, "Record")
    expect(page.locator(".notice.good", has_text="Recorded as event")).to_be_visible()
    assert tracker.status(SPHERE, on=ON).outages == []


def test_a_proof_test_needs_its_result_and_a_failure_opens_an_outage(page, plant):
    url, tracker = plant
    visit(page, url, "show=record&act=test")
    choose(page, "Measure", "[valves]")
    press(page, "Record")
    expect(page.get_by_text("Say whether it passed or failed.")).to_be_visible()
    page.get_by_text("Failed", exact=True).click()
    expect(page.get_by_text("Expected back", exact=True)).to_be_visible()
    press(page, "Record")
    expect(page.locator(".notice.good")).to_contain_text("no credit until it is recorded as back")
    assert [outage.measure for outage in tracker.status(SPHERE, on=ON).outages] == ["valves"]


def test_an_observation_is_weighed_before_it_is_recorded_and_can_be_adopted(page, plant):
    url, tracker = plant
    visit(page, url, "show=record&act=observe")
    choose(page, "Of", "[overfill]")
    enter(page, "Times that it happened", "1")
    enter(page, "In so many years", "5")
    expect(page.locator(".notice.warning", has_text="Not recorded yet")).to_contain_text("against the register")
    page.get_by_text("Adopt the updated figure").click()
    enter(page, "Reason", "It happened here")
    press(page, "Record")
    expect(page.locator(".notice.good")).to_contain_text("Adopted 3.75e-5 in place of 1.25e-5")  # 1.5 / (40,000 + 5)
    overfill = next(each for each in tracker.status(SPHERE, on=ON).scenarios if each.id == "overfill")
    assert overfill.frequency == pytest.approx(1.5 / 40_005)


def test_a_reviewer_answers_evidence_against_the_register(page, plant):
    url, tracker = plant
    tracker.observe(SPHERE, "overfill", count=1, years=5, on=ON)
    visit(page, url, "show=review")
    page.get_by_label("Reviewed by").fill("Committee")
    page.get_by_label("Conclusion").fill("Repair the legs")
    page.get_by_placeholder("Why the register still stands").fill("The filling line has been removed")
    press(page, "Record the review")
    expect(page.locator(".notice.good", has_text="Recorded the review")).to_be_visible()
    status = tracker.status(SPHERE, on=ON)
    assert status.evidence[0].answer == "The filling line has been removed"
    assert "evidence-against" not in [flag.code for flag in status.flags]


def test_a_reviewer_answers_a_flag_that_stays(page, plant):
    url, tracker = plant
    visit(page, url, "show=review", "tank-farm")
    page.get_by_label("Reviewed by").fill("Committee")
    page.get_by_label("Conclusion").fill("Finish the programme")
    page.get_by_label("The review's answer to this").first.fill("The contract is signed")
    press(page, "Record the review")
    expect(page.locator(".notice.good", has_text="Recorded the review")).to_be_visible()
    [answer] = tracker.reviews("tank-farm", on=ON).past[-1].answers
    assert (answer.answer, answer.clears) == ("The contract is signed", False)


def test_the_analyses_warn_once_of_a_measure_that_is_out(page, plant):
    url, tracker = plant
    tracker.outage("lpg-terminal", "training", on=ON, reason="No instructor")
    for view in ("sensitivity", "trees", "map", "context"):
        visit(page, url, f"show={view}", system="lpg-terminal")
        expect(page.locator(".notice.warning", has_text="Out of service on this date: training.")).to_be_visible()
