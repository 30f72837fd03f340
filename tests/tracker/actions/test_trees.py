from datetime import date

import pytest
from pytest import approx

from tests.plants import PLANT
from tracker import AlarpError, RegisterError, Tracker
from tracker.register import read_register
from tracker.rows.to_model import build_system

EVENTS = "id,frequency,probability,task,experience\nleak,0.01,,,\npump,,0.02,,\nvalve,,0.05,,\nmisread,,,graph,"
EFFECTS = "measure,target,quantity,factor,becomes\nspare,pump,probability,0.1,\nseal,leak,frequency,0.5,\n"
TREES = {
    "events": EVENTS,
    "gates": "id,type,inputs\ndry,or,pump valve",
    "scenarios": "id,sequence,frequency,fatalities,vulnerability\nfire,dry & leak,,1,0.1\nspill,leak & !dry,,0,0",
    "measures": "id,capital_cost\nspare,100\nseal,100\nwall,100\ncheck,100",
    "effects": EFFECTS + "wall,fire,frequency,0.25,\ncheck,misread,recovery,,0.3",
}


@pytest.fixture
def edit(load):
    """Imports the trees, then again with some text of their tables replaced."""
    load(**TREES)

    def run(*changes, **options):
        tables = dict(TREES)
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert any(old in text for text in tables.values())
            tables = {name: text.replace(old, new) for name, text in tables.items()}
        return load(**tables, **options)

    return run


def frequencies(tracker, on="2026-06-01"):
    return [scenario.frequency for scenario in tracker.status("plant", on=on).scenarios]


def test_a_measure_on_an_event_lowers_its_branch_and_raises_the_other_in_the_log(tracker, edit):
    assert frequencies(tracker) == approx([0.01 * 0.069, 0.01 * 0.931])
    judged = tracker.implement("plant", "spare", on="2020-01-01").data["judged"]
    assert [row["frequency"] for row in judged["scenarios"]] == approx([0.01 * 0.0519, 0.01 * 0.998 * 0.95])
    assert judged["individual_risk"] == approx(5.19e-5)
    tracker.implement("plant", "seal", on="2021-01-01")
    assert frequencies(tracker) == approx([0.005 * 0.0519, 0.005 * 0.9481])
    assert tracker.verify(replay=True).ok


def test_the_methods_human_errors_come_from_a_register_and_training_undoes_them(tracker, load):
    tasks = {"gauge": "analogue gauge", "display": "digital display", "sum": "simple arithmetic"}
    rows = [f"{id_},,{task},,,,{0.5 if id_ == 'sum' else ''}" for id_, task in tasks.items()]
    rows += [f'new-{id_},,{task},"optimal, dynamic task",novice,,' for id_, task in tasks.items()]
    head = "id,frequency,task,stress,experience,change,recovery\ndemand,1,,,,,\n"
    load(
        events=head + "\n".join(rows),
        gates="id,type,inputs\nwrong,or,gauge display sum\nnew-wrong,or,new-gauge new-display new-sum",
        scenarios="id,sequence,fatalities\nusual,demand & wrong,0\nnovice,demand & new-wrong,0",
        measures="id\ntraining",
        effects="measure,target,quantity,becomes\ntraining,new-sum,experience,experienced",
    )
    assert frequencies(tracker)[0] == approx(0.009, abs=5e-5)
    assert frequencies(tracker)[1] == approx(1 - 0.994 * 0.998 * 0.98)
    tracker.implement("plant", "training", on="2020-01-01")
    assert frequencies(tracker)[1] == approx(1 - 0.994 * 0.998 * 0.99)


def test_the_methods_novice_in_changed_circumstances(tracker, load):
    load(
        events="""id,frequency,task,stress,experience,change,recovery
demand,1,,,,,
gauge,,analogue gauge,"optimal, dynamic task",novice,small,
display,,digital display,"optimal, dynamic task",novice,small,
sum,,simple arithmetic,"optimal, dynamic task",novice,small,50%""",
        gates="id,type,inputs\nwrong,or,gauge display sum",
        scenarios="id,sequence,fatalities\nfire,demand & wrong,1",
    )
    assert frequencies(tracker) == approx([0.136], abs=5e-4)


def test_the_order_of_ids_is_no_change(edit):
    assert edit("pump valve", "valve;pump", "dry & leak", "leak&dry").differences == []


@pytest.mark.parametrize(
    "change",
    [
        ("0.02", "0.03"),
        ("dry,or", "dry,and"),
        ("dry & leak,", "leak & pump,"),
        ("dry & leak,", ",1e-4"),
    ],
)
def test_a_new_figure_with_measures_in_place_needs_an_answer(tracker, edit, change):
    tracker.implement("plant", "spare", on="2020-01-01")
    with pytest.raises(RegisterError, match="--figures before-measures"):
        edit(*change)
    assert edit(*change, figures="before-measures").events == 1


@pytest.mark.parametrize(
    ("change", "measure"),
    [(("leak,0.01", "leak,0.02"), "seal"), (("graph,", "graph,novice"), "check"), (("0.05", "0.06"), "wall")],
)
def test_only_a_measure_that_acts_on_an_event_or_its_paths_raises_the_question(tracker, edit, change, measure):
    tracker.implement("plant", "spare", on="2020-01-01")
    assert edit(*change, dry_run=True).events == 1
    tracker.implement("plant", measure, on="2020-01-01")
    with pytest.raises(RegisterError, match="--figures before-measures"):
        edit(*change)


@pytest.mark.parametrize(
    ("figures", "pump", "leak"), [("before-measures", 0.004, 0.01), ("after-measures", 0.04, 0.02)]
)
def test_nothing_is_credited_twice_here_or_in_an_export(tracker, edit, tmp_path, figures, pump, leak):
    for measure in ("spare", "seal", "check"):
        tracker.implement("plant", measure, on="2020-01-01")
    edit("0.02", "0.04", "leak,0.01", "leak,0.02", figures=figures)
    expected = [leak * (1 - (1 - pump) * 0.95), leak * (1 - pump) * 0.95]
    assert frequencies(tracker) == approx(expected)
    assert [row["frequency"] for row in tracker.log().events[-1].data["judged"]["scenarios"]] == approx(expected)
    tracker.export(tmp_path / "out.xlsx", on="2026-06-01")
    assert tracker.import_register(tmp_path / "out.xlsx", on="2026-06-01").differences == []
    other = Tracker(tmp_path / "other.db", actor="tester")
    other.import_register(tmp_path / "out.xlsx")
    assert frequencies(other) == approx(expected)


def test_a_typed_frequency_that_counts_an_events_measure_is_not_cut_again(tracker, edit):
    tracker.implement("plant", "spare", on="2020-01-01")
    edit("dry & leak,", ",1e-4", figures="after-measures")
    assert frequencies(tracker)[0] == approx(1e-4)
    with pytest.raises(RegisterError, match="--figures"):
        edit(on="2026-02-01")


def test_a_factor_on_every_path_is_taken_out_of_the_initiator(tracker, edit):
    tracker.implement("plant", "wall", on="2020-01-01")
    edit("wall,fire", "wall,*", "leak,0.01", "leak,0.02", figures="after-measures")
    assert sum(frequencies(tracker)) == approx(0.02)


@pytest.mark.parametrize(
    ("measure", "change", "words"),
    [
        ("spare", ("0.02", "0.2"), "above 1"),
        ("spare", ("dry,or", "dry,and"), "credited again"),
        ("spare", ("dry & leak", "dry & leak & misread"), "credited again"),
        ("wall", ("0.02", "0.01"), "credited again"),
        ("wall", ("leak,0.01", "leak,0.02"), "credited again"),
        ("wall", ("dry & leak", "dry & leak & misread"), "credited again"),
        ("check", ("graph,", "graph,novice", "recovery,,0.3", "probability,0.5,"), "cannot be taken out"),
    ],
)
def test_a_measure_that_cannot_be_taken_out_of_a_figure_is_refused(tracker, edit, measure, change, words):
    tracker.implement("plant", measure, on="2020-01-01")
    with pytest.raises(RegisterError, match=words):
        edit(*change, figures="after-measures")


def test_a_measure_cannot_be_backdated_under_an_event_that_counts_it(tracker, edit):
    edit("0.02", "0.01", figures="after-measures")
    for measure in ("spare", "wall"):
        with pytest.raises(AlarpError, match="credited twice"):
            tracker.implement("plant", measure, on="2020-01-01")
    tracker.implement("plant", "seal", on="2020-01-01")


def test_a_measure_may_be_backdated_to_before_its_event_was_known(tracker, load):
    load()
    load(**TREES, remove_missing=True)
    tracker.implement("plant", "spare", on="2020-01-01")
    assert frequencies(tracker, "2021-01-01") == approx([1e-4])
    assert frequencies(tracker)[0] == approx(0.01 * 0.0519)


def test_a_missing_event_is_kept_and_reported(tracker, edit):
    result = edit("\nvalve,,0.05,,", "", "pump valve", "pump")
    assert [(d.id, d.action) for d in result.differences] == [("valve", "missing"), ("dry", "changed")]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("\nvalve,,0.05,,", "", "pump valve", "pump valve\nvalve,or,misread"), "both an event and a gate"),
        (("\ndry,or,pump valve", "", "dry", "pump", "valve,,0.05", "valve,1,"), "gate dry needs valve"),
        (("\ncheck,100", "", "\ncheck,misread,recovery,,0.3", "", ",,graph", ",0.1,"), "recovery of misread"),
    ],
)
def test_kept_rows_may_not_break_the_trees(tracker, edit, change, words):
    head = tracker.head()
    with pytest.raises(RegisterError, match=f"{words}.*--remove-missing"):
        edit(*change)
    assert tracker.head() == head
    assert edit(*change, remove_missing=True).events


def test_undoing_an_event_that_a_later_gate_needs_is_refused(tracker, edit):
    edit("leak,0.01,,,", "leak,0.01,,,\npower,,0.1,,")
    position = tracker.log().events[-1].position
    edit("leak,0.01,,,", "leak,0.01,,,\npower,,0.1,,", "pump valve", "pump power", on=date(2026, 2, 1))
    with pytest.raises(AlarpError, match="gate dry needs power"):
        tracker.correct([position], reason="Mistake")


def test_a_state_with_a_dangling_input_opens_and_errs_on_the_high_side(tmp_path):
    for name, text in (PLANT | TREES).items():
        (tmp_path / f"{name}.csv").write_text(text)
    definition = read_register(tmp_path).systems["plant"]
    del definition.assessment["events"]["pump"]
    system = build_system(definition)
    assert [scenario.sequence.conditions for scenario in system.scenarios] == [(), ()]
    assert (system.trees.gates, system.measures[0].effects) == ((), ())
