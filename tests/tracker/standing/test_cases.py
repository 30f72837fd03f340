"""Invented systems on which version 1 of the method gave a wrong verdict. The figures were worked out by hand."""

from datetime import date

import pytest
from pytest import approx

from tests.tracker.presentation.report.reading import Page
from tracker import AlarpError
from tracker.cli import main

ON = "2026-01-01"
RIGHT = {
    "upgrade": ("owed", ["trip"], []),
    "exchange": ("intolerable", ["inerting"], []),
    "spare": ("owed", ["gravity-feed"], []),
    "group-harm": ("intolerable", ["scrubber"], []),
    "injuries": ("owed", ["guard"], []),
    "spill": ("negligible", [], []),
    "low-risk": ("owed", ["extraction"], []),
    "crowd-uk": ("owed", ["curtain"], []),
    "crowd": ("alarp", [], ["societal-k-limit"]),
    "switch-off": ("owed", ["deluge"], ["retired"]),
    "too-late": ("alarp", [], []),
    "slow-fix": ("intolerable", ["rebuild"], []),
    "life-over": ("overdue", [], ["past-end-of-life"]),
    "delay": ("alarp", [], ["lapsed"]),
    "no-options": ("unproven", [], ["no-options"]),
    "cheap-life": ("unproven", [], ["implausible-input"]),
    "nobody-dies": ("unproven", [], ["unassessed"]),
    "neighbours": ("unproven", [], ["unassessed"]),
    "masks": ("unproven", [], ["uncredited-measure"]),
    "stacked": ("alarp", [], ["shared-dependency"]),
    "part-time": ("intolerable", [], []),
}


@pytest.mark.parametrize("system", RIGHT)
def test_the_standing_what_is_owed_and_the_flags(cases, system):
    status = cases.status(system, on=ON)
    assert (status.standing, status.owed, [flag.code for flag in status.flags]) == RIGHT[system]
    assert all(flag.clears and flag.text.endswith(flag.clears) for flag in status.flags)
    assert any(flag.blocks for flag in status.flags) == (status.standing in ("overdue", "unproven"))


@pytest.mark.parametrize(
    ("system", "replaces", "k_dp", "k_limit"),
    [
        ("upgrade", ["alarm"], 3.830432, 5.757576),
        ("exchange", ["coating"], 3.095614, 8.585859),
        ("injuries", [], 0.149812, 3),
        ("low-risk", [], 0.526684, 3),
        ("crowd-uk", [], 6.031922, 9.646465),
        ("switch-off", [], 0.520833, 8.585859),
    ],
)
def test_the_step_that_is_owed(cases, system, replaces, k_dp, k_limit):
    step = cases.plan(system, on=ON).steps[-1]
    assert (step.replaces, step.k_dp, step.k_limit) == (replaces, approx(k_dp, abs=1e-6), approx(k_limit, abs=1e-6))


def test_the_risks(cases):
    assert cases.status("group-harm", on=ON).scenarios[0].fatalities == approx(56.4)
    assert "F-N" in cases.status("group-harm", on=ON).verdict
    assert [cases.status(system, on=ON).region for system in ("injuries", "low-risk")] == ["alarp", "negligible"]
    assert cases.status("part-time", on=ON).individual_risk == approx(4e-6)
    assert cases.status("no-options", on=ON).scenarios[0].justifiable_capital == approx(137_845, abs=1)


def test_what_is_advised_too_late_or_faster(cases):
    assert cases.plan("spill", on=ON).advised == ["bund"]
    assert [(r.measure, r.reason) for r in cases.plan("too-late", on=ON).rejected] == [("new-reactor", "too-late")]
    plan = cases.plan("slow-fix", on=ON)
    assert (plan.fastest.measures, plan.fastest.extra_capital) == (["lower-pressure"], 60_000)
    assert (plan.work[-1].due_on - plan.fastest.tolerable_on).days / 365.25 == approx(2.25, abs=0.01)


@pytest.mark.parametrize(
    ("system", "cause"),
    [("no-options", "no measure is listed"), ("cheap-life", "slip of scale"), ("masks", "cannot be judged fairly")],
)
def test_the_verdict_names_what_blocks_it(cases, system, cause):
    assert cause in cases.status(system, on=ON).verdict


@pytest.mark.usefixtures("no_charts")
@pytest.mark.parametrize(("system", "lead"), [("masks", "Blocks ALARP"), ("stacked", "Caveat")])
def test_a_flag_stands_on_the_first_page_and_in_the_status(cases, location, alarp, system, lead):
    [flag] = cases.status(system, on=ON).flags
    first_page = Page(cases.report(system, on=ON)).text.split("Key figures")[0]
    assert flag.text in first_page and lead in first_page
    assert f"{lead}: {flag.text}" in " ".join(alarp("status", system, "--db", location, "--on", ON).split())


@pytest.mark.usefixtures("no_charts")
def test_only_closing_ends_a_system(cases, location):
    check = ["status", "life-over", "--db", str(location), "--on", ON, "--check"]
    assert main(check) == 3
    assert "past its end of life" in Page(cases.report("life-over", review="last")).text
    assert main(["close", "life-over", "--db", str(location), "--on", ON]) == 0
    assert (main(check), cases.status("life-over", on=ON).standing) == (0, "ended")
    cases.correct([cases.head()[0]], reason="It still runs")
    assert cases.status("life-over", on=ON).standing == "overdue"


def test_past_its_end_of_life_an_intolerable_system_stays_so(cases):
    status = cases.status("slow-fix", on="2051-01-01")
    assert (status.standing, status.flags[0].code) == ("intolerable", "past-end-of-life")


@pytest.mark.usefixtures("no_charts")
def test_a_system_closed_early_is_not_planned_budgeted_or_counted(cases):
    before = cases.portfolio(on="2026-03-01").totals
    cases.close("slow-fix", on="2026-03-01", reason="Sold for scrap")
    status = cases.status("slow-fix", on="2026-03-01")
    assert (status.standing, status.flags, status.plan, status.owing) == ("ended", [], None, False)
    assert cases.status("slow-fix", on="2026-02-28").standing == "intolerable"
    assert cases.portfolio(on="2026-03-01").totals.intolerable == before.intolerable - 1
    for refused in (
        lambda: cases.plan("slow-fix", on="2026-03-01"),
        lambda: cases.allocate(1e6, systems=["slow-fix"], on="2026-03-01"),
        lambda: cases.implement("slow-fix", "rebuild", on="2026-03-02"),
        lambda: cases.reject("slow-fix", "rebuild", on="2026-03-02"),
        lambda: cases.close("slow-fix", on="2026-04-01"),
        lambda: cases.close("slow-fix", on="2026-02-01"),
    ):
        with pytest.raises(AlarpError, match="closed on"):
            refused()
    assert cases.review("slow-fix", on="2026-04-01").standing == "ended"
    text = Page(cases.report("slow-fix", review="last")).text
    assert "closed on 2026-03-01" in text and "differently" not in text
    assert cases.verify(replay=True).ok


def test_a_closing_cannot_be_backdated_to_before_a_decision(cases):
    with pytest.raises(AlarpError, match="conflicts with event"):
        cases.close("switch-off", on="2025-01-01")


def test_a_review_cannot_be_dated_in_the_future(cases):
    with pytest.raises(AlarpError, match="in the future"):
        cases.review("crowd", on=date.fromordinal(date.today().toordinal() + 2))


@pytest.mark.slow
@pytest.mark.parametrize("on", ["2024-03-01", ON, "2028-06-01", "2036-01-01", "2050-12-31", "2051-01-01"])
def test_the_portfolio_agrees_with_each_status(cases, on):
    for summary in cases.portfolio(on=on).systems:
        assert vars(summary).items() <= vars(cases.status(summary.system, on=on)).items()
