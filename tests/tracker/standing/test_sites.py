"""Three systems at 6e-5 each, on one site. The figures are worked by hand from the case's register."""

import csv
import shutil
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tracker.standing.conftest import CASES
from tracker import AlarpError, Tracker
from tracker.standing import plan as planning
from tracker.standing.contribution import with_others_summed
from tracker.store import Log

DAY, LATER = "2026-01-01", "2026-06-01"
SYSTEMS = ("loading", "reactor", "storage")


def register(folder, only=SYSTEMS, rename=None, **changes):
    """The case for some of its systems. `changes` has, by table and system, the cells to set."""
    path = Path(tempfile.mkdtemp(dir=folder))
    for source in (CASES / "site").iterdir():
        key, rows = "id" if source.stem == "systems" else "system", []
        for row in csv.DictReader(source.read_text().splitlines()):
            if row[key] in only:
                rows.append(row | changes.get(source.stem, {}).get(row[key], {}) | {key: rename or row[key]})
        with (path / source.name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
            writer.writeheader()
            writer.writerows(rows)
    return path


@pytest.fixture
def works(location):
    tracker = Tracker(location, actor="tester")
    assert not [w for w in tracker.import_register(CASES / "site", on=DAY).warnings if "presence" in w]
    return tracker


@pytest.fixture
def settled(works):
    works.implement("works", "reactor/quench", on=DAY)
    works.implement("loading", "deluge", on=DAY)
    works.review("works", on=DAY)
    return works


def due(tracker, system, on=LATER):
    return " ".join(tracker.reviews(system, on=on).due)


def test_risk_adds_up_over_the_site(works):
    site = works.status("works", on=DAY)
    assert (site.standing, site.individual_risk) == ("intolerable", pytest.approx(1.8e-4))
    assert site.groups[0].by_system == pytest.approx(dict.fromkeys(SYSTEMS, 6e-5))
    assert [(s.system, s.standing) for s in site.systems] == [(s, "intolerable") for s in SYSTEMS]
    own = works.status("storage", on=DAY)
    assert (own.site, own.standing, own.k_limit) == ("works", "intolerable", 10)
    assert [own.individual_risk, own.own_individual_risk] == pytest.approx([1.8e-4, 6e-5])
    assert own.expected_fatalities == pytest.approx(2.4e-4)


def test_a_system_owes_its_part_of_the_plan(works):
    assert works.plan("works", on=DAY).selected == ["reactor/quench", "loading/deluge"]
    assert [works.status(s, on=DAY).owed for s in SYSTEMS] == [["deluge"], ["quench"], []]
    storage, loading = works.plan("storage", on=DAY), works.plan("loading", on=DAY)
    assert (storage.rejected[0].measure, storage.capital, storage.proven) == ("foam", 0, True)
    assert [storage.rejected[0].k_dp, storage.k_limit] == pytest.approx([42.134747, 8.020202])
    assert (loading.capital, loading.elsewhere) == (250000, ["reactor/quench"])
    assert [loading.steps[0].individual_risk, loading.steps[0].expected_fatalities] == pytest.approx([7.2e-5, 2.4e-5])
    assert [point.measures for point in works.trajectory("loading", on=DAY).planned] == [["deluge"]]


def test_going_against_the_plan_means_the_plan_of_the_site(works, tmp_path):
    with pytest.raises(AlarpError, match="the plan calls for quench"):
        works.reject("works", "reactor/quench", on=DAY)
    assert not works.reject("storage", "foam", on=DAY).body.against_plan
    path = register(tmp_path, ["reactor"])
    for table in ("measures", "effects"):
        (path / f"{table}.csv").unlink()
    assert "the plan calls for quench" in " ".join(works.import_register(path, on=LATER, remove_missing=True).warnings)
    assert works.status("storage", on=LATER).owed == ["foam"]


def test_events_are_judged_with_the_site_as_it_was(settled):
    events = settled.log("works").events
    assert {e.system for e in events} == set(SYSTEMS)
    risks = {(e.type, round(e.judged["individual_risk"], 9)) for e in events if e.judged}
    assert {r for kind, r in risks if kind == "assessment_recorded"} == {1.8e-4}
    assert {r for kind, r in risks if kind == "measure_implemented"} == {1.26e-4, 7.2e-5}
    assert {r for kind, r in risks if kind == "review_recorded"} == {7.2e-5}
    assert settled.implement("storage", "foam", on="2025-01-01").judged["individual_risk"] == pytest.approx(1.26e-4)


def test_a_dry_run_sees_the_site(location, tmp_path):
    tracker = Tracker(location)
    assert {u.standing for u in tracker.import_register(CASES / "site", on=DAY, dry_run=True).understood} == {
        "intolerable"
    }
    tracker.import_register(register(tmp_path, ["storage"]), on=DAY)
    [seen] = tracker.import_register(register(tmp_path, ["reactor"]), on=DAY, dry_run=True).understood
    assert seen.individual_risk == pytest.approx(1.2e-4)


def test_trajectories_follow_the_whole_site(settled):
    site, storage = (settled.trajectory(id_, on=DAY).achieved for id_ in ("works", "storage"))
    assert [p.measures for p in site] == [[], ["reactor/quench"], ["loading/deluge"]]
    assert [p.name for p in storage[1:]] == ["Change on the site"] * 2
    for points in (site, storage):
        assert [p.individual_risk for p in points] == pytest.approx([1.8e-4, 1.26e-4, 7.2e-5])


def test_a_saved_plan_is_a_programme_of_the_site_and_of_each_system(works):
    works.plan("works", on=DAY, save="2026")
    works.implement("reactor", "quench", on=DAY)
    site = works.status("works", on=DAY)
    assert [(i.measure, i.progress) for i in site.programmes[0].items] == [
        ("reactor/quench", "done"),
        ("loading/deluge", "due"),
    ]
    assert site.committed == 250000
    assert [i.measure for i in works.status("loading", on=DAY).programmes[0].items] == ["deluge"]
    assert len(works.trajectory("works", on=DAY, programme="2026").planned) == 2
    assert works.compare("works", "2026", None, on=DAY).programmes[0].points[0].individual_risk == pytest.approx(1.8e-4)


def test_a_rise_next_door_makes_reviews_due_and_leaves_the_record(settled):
    [review] = settled.reviews("works", on=DAY).past
    assert (review.system, review.standing, review.individual_risk) == ("works", "alarp", pytest.approx(7.2e-5))
    assert [settled.status(s, on=LATER).standing for s in (*SYSTEMS, "works")] == ["alarp"] * 4
    with pytest.raises(AlarpError, match="already recorded"):
        settled.review("works", on=DAY)
    settled.retire("reactor", "quench", on=LATER, reason="Leaks")
    assert settled.status("storage", on=LATER).standing == "intolerable"
    assert "a rise in risk" in due(settled, "storage")
    assert settled.reviews("works", on=LATER).past == [review]
    assert "reactor: quench is no longer in place." in [c.text for c in settled.reviews("works", on=LATER).changes]


@pytest.mark.slow
@pytest.mark.parametrize("id_", ["works", "loading"])
def test_a_past_review_is_reported_again_with_no_search(settled, id_, monkeypatch):
    report = settled.report(id_, review="last")
    settled.implement("storage", "foam", on="2025-01-01")
    planning._solve.cache_clear()
    monkeypatch.setattr(planning, "plan_system", None)
    assert settled.report(id_, review="last") == report


def test_a_rise_for_a_group_that_is_not_the_worst_makes_reviews_due(settled, tmp_path):
    path = register(tmp_path, ["storage"])
    with (path / "groups.csv").open("a") as groups, (path / "exposure.csv").open("a") as exposure:
        groups.write("storage,visitors,public\n")
        exposure.write("storage,fire,visitors,0.01\n")
    settled.import_register(path, on=LATER)
    assert "a rise in risk" in due(settled, "reactor")


@pytest.mark.parametrize("reviewed", [True, False])
def test_leaving_a_site_makes_reviews_due(works, tmp_path, reviewed):
    if reviewed:
        works.review("works", on=DAY)
    works.import_register(register(tmp_path, ["storage"], systems={"storage": {"site": ""}}), on=LATER)
    gone = works.status("storage", on=LATER)
    assert (gone.site, gone.standing, gone.individual_risk) == (None, "overdue", pytest.approx(6e-5))
    assert works.status("works", on=LATER).individual_risk == pytest.approx(1.2e-4)
    assert works.status("storage", on=DAY).site == "works"
    assert "storage left the site works" in due(works, "reactor")
    works.review("storage", on=LATER)
    assert works.status("storage", on=LATER).standing == "alarp"


def test_a_closed_system_adds_nothing(settled):
    settled.close("storage", on=LATER)
    assert settled.status("reactor", on=LATER).individual_risk == pytest.approx(1.2e-5)
    assert not due(settled, "reactor")
    assert settled.trajectory("works", on=LATER).achieved[-1].individual_risk == pytest.approx(1.2e-5)


def test_a_blocking_flag_in_one_system_holds_the_site_back(settled, tmp_path):
    settled.import_register(register(tmp_path, ["storage"], systems={"storage": {"end_of_life": "2027-01-01"}}), on=DAY)
    settled.review("works", on=LATER)
    site = settled.status("works", on="2027-06-01")
    assert (site.standing, settled.status("reactor", on="2027-06-01").standing) == ("overdue", "alarp")
    assert site.flags[0].text.startswith("storage: Its service life ended")


def test_no_system_is_alarp_on_an_unproven_plan(settled, monkeypatch):

    search = planning.plan_system
    monkeypatch.setattr(planning, "plan_system", lambda *given: replace(search(*given), doubts=("Out of time.",)))
    assert {s.standing for s in settled.portfolio(on=LATER, time_limit=1.25).systems} == {"unproven"}
    planning._solve.cache_clear()


@pytest.mark.parametrize("dry_run", [False, True])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"systems": {"storage": {"currency": "EUR"}}}, "one currency"),
        ({"systems": {"storage": {"criteria": "uk-hse"}}}, "one set of criteria"),
        ({"groups": {"storage": {"kind": "public"}}}, "the same people"),
        ({"systems": {"storage": {"site": "reactor"}}}, "both a system and the site"),
        ({"rename": "works", "systems": {"storage": {"site": ""}}}, "both a system and the site"),
        ({"rename": "reactor/2"}, "'/'|reactor/2"),
    ],
)
def test_what_cannot_share_a_site_is_refused(works, tmp_path, changes, message, dry_run):
    head = works.head()
    with pytest.raises(AlarpError, match=message):
        works.import_register(register(tmp_path, ["storage"], **changes), on=LATER, dry_run=dry_run)
    assert works.head() == head


def test_a_site_must_agree_on_every_date(works, tmp_path):
    euros = {"systems": {s: {"currency": "EUR"} for s in SYSTEMS}}
    works.import_register(register(tmp_path, **euros), on=LATER)
    head = works.head()
    with pytest.raises(AlarpError, match=r"from 2024-01-01.*one currency"):
        works.import_register(register(tmp_path, ["storage"], "tanks", **euros), on=LATER)
    with pytest.raises(AlarpError, match=r"from 2026-06-01.*one currency"):
        works.correct([head[0]], reason="Mistake")
    assert works.head() == head
    works.correct(range(head[0] - 2, head[0] + 1), reason="Mistake")
    assert works.status("works", on=LATER).currency == "GBP"


def test_warnings(works, tmp_path):
    def warnings(**changes):
        return " ".join(works.import_register(register(tmp_path, **changes), on=LATER, dry_run=True).warnings)

    assert "adds up to 1.2" in warnings(groups={s: {"presence": 0.4} for s in SYSTEMS})
    assert "adds up" not in warnings(groups={s: {"presence": 0.3} for s in SYSTEMS})
    assert "letter case" in warnings(only=["storage"], systems={"storage": {"site": "Works"}})


def test_a_write_reads_no_other_system_and_a_portfolio_plans_once(works, monkeypatch):
    read, events, plans, search = set(), Log.events, [], planning.plan_system
    monkeypatch.setattr(Log, "events", lambda log, system: read.add(system) or events(log, system))
    assert works.implement("reactor", "quench", on=LATER).judged["region"] == "intolerable"
    assert read == {"reactor"}
    planning._solve.cache_clear()
    monkeypatch.setattr(planning, "plan_system", lambda *given: plans.append(1) or search(*given))
    assert ([site.system for site in works.portfolio(on=LATER).sites], len(plans)) == (["works"], 1)


@pytest.mark.slow
@settings(max_examples=16, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.sampled_from([2e-7, 2e-5, 9e-5]), st.sampled_from([0.5, 2, 30])), min_size=3, max_size=3),
    st.lists(
        st.tuples(st.sampled_from(["build", "leave", "close", "review"]), st.sampled_from(SYSTEMS), st.integers(0, 11)),
        max_size=4,
    ),
    st.lists(st.sampled_from(SYSTEMS), max_size=2),
)
def test_the_portfolio_the_status_and_the_stored_judgements_agree(figures, actions, ageing):
    folder = Path(tempfile.mkdtemp())
    scenarios = {s: {"frequency": f, "fatalities": n} for s, (f, n) in zip(SYSTEMS, figures, strict=True)}
    for system in ageing:
        scenarios[system] |= {"growth": 0.07, "estimated_on": "2024-01-01"}
    tracker = Tracker(folder / "alarp.db")
    tracker.import_register(register(folder, scenarios=scenarios), on="2025-01-01")
    for action, system, month in actions:
        day = date(2025, month + 1, 1)
        try:
            if action == "build":
                judged = tracker.implement(system, tracker.status(system, on=day).measures[0].id, on=day).judged
                then = tracker.status(system, on=day)
                assert (judged["region"], judged["individual_risk"]) == (
                    then.region,
                    pytest.approx(then.individual_risk),
                )
            elif action == "leave":
                path = register(folder, [system], scenarios=scenarios, systems={system: {"site": ""}})
                tracker.import_register(path, on=day)
            else:
                getattr(tracker, action)(system, on=day)
        except AlarpError:
            continue
    for day in ("2024-06-01", "2025-06-15", "2026-01-01", "2040-01-01", "2052-01-01"):
        portfolio = tracker.portfolio(on=day)
        assert len(portfolio.systems) == 3
        for summary in (*portfolio.systems, *portfolio.sites):
            status = tracker.status(summary.system, on=day)
            assert vars(summary) == {name: getattr(status, name) for name in vars(summary)}
    assert tracker.verify(replay=True).ok
    shutil.rmtree(folder)


def test_a_site_is_exported_whole_and_edited_by_system(works, tmp_path):
    works.export(tmp_path / "works.xlsx", system="works", on=DAY)
    copy = Tracker(tmp_path / "copy.db")
    copy.import_register(tmp_path / "works.xlsx", on=DAY)
    assert copy.status("works", on=DAY).individual_risk == pytest.approx(1.8e-4)
    with pytest.raises(AlarpError, match="is a site"):
        works.close("works", on=DAY)
    with pytest.raises(AlarpError, match="system/measure"):
        works.implement("works", "quench", on=DAY)


def test_an_edit_is_checked_and_judged_on_the_site(works):
    with pytest.raises(AlarpError, match="one currency"):
        works.revise("storage", "systems", {"id": "storage", "currency": "EUR"}, on=LATER)
    works.revise("storage", "scenarios", {"id": "fire", "frequency": 2.4e-4}, on=LATER)
    assert works.log("storage").events[-1].judged["individual_risk"] == pytest.approx(2.4e-4)


@pytest.mark.parametrize("deaths", [0.5, 30, 2000])
@pytest.mark.parametrize("exposed", [SYSTEMS, SYSTEMS[:2], SYSTEMS[2:]])
def test_the_others_summed_give_the_risks_of_the_whole_site(location, tmp_path, deaths, exposed):
    path = register(tmp_path, scenarios={"reactor": {"fatalities": deaths}}, groups={"loading": {"presence": 0.2}})
    shutil.copy(register(tmp_path, exposed) / "exposure.csv", path)
    (tracker := Tracker(location)).import_register(path, on=DAY)
    for system in SYSTEMS:
        state = tracker._state(system, DAY)
        whole, summed = state.risks(), with_others_summed(state).risks()
        for name in ("group_risk", "fn_peak", "expected_fatalities", "fully_assessed", "negligible"):
            assert getattr(summed, name).ravel().tolist() == pytest.approx(getattr(whole, name).ravel().tolist()), name
