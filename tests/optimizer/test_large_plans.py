"""Large systems: the sparse short cuts change no result, and a time limit is kept. The clock here is work done."""

import random
import threading
from dataclasses import replace
from types import SimpleNamespace

import highspy
import numpy as np
import pytest

from benchmarks.instances import ON, instance
from optimizer.planning import Appraiser, Deadline, plan_system, singles, solver
from optimizer.planning.needs import Needs
from optimizer.planning.search import Search
from optimizer.risk import RiskModel, evaluation
from tests.optimizer.audit import audit
from tests.optimizer.barriers import with_trees
from tests.optimizer.groups import with_groups, with_placed_groups
from tests.optimizer.location import with_location
from tests.optimizer.outcomes import with_outcomes
from tests.optimizer.systems import measure, plan_of, plant_with_a_past, scenario, system_of


@pytest.fixture
def clock(monkeypatch):
    """A second passes for every 5,000 sets that are evaluated, and each call counts as 10 more."""
    clock, evaluate = SimpleNamespace(now=0.0), RiskModel.evaluate

    def counted(model, chosen, *arguments, **options):
        clock.now += (10 + len(chosen)) / 5000
        return evaluate(model, chosen, *arguments, **options)

    monkeypatch.setattr(RiskModel, "evaluate", counted)
    monkeypatch.setattr(solver, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def plain(_, system):
    return system


def independent(count, total=5e-5, prices=(1e-3, 2e-3)):
    """Each measure removes its own scenario."""
    rng = random.Random(count)
    scenarios = [scenario(f"s{n}", total / count) for n in range(count)]
    return system_of(scenarios, [measure(f"m{n}", rng.uniform(*prices), f"s{n}", 0.0) for n in range(count)])


def with_duty_to_the_end(system):
    return replace(system, criteria=replace(system.criteria, duty_when_negligible=True))


@pytest.mark.slow
@pytest.mark.parametrize("kind", [plain, with_trees, with_location, with_groups, with_placed_groups, with_outcomes])
def test_plans_by_the_short_cuts_pass_the_audit(monkeypatch, kind):
    monkeypatch.setattr(singles, "FEW", 0)
    monkeypatch.setattr(singles, "_FIRST_BATCH", 1)
    monkeypatch.setattr(evaluation, "_LARGE", 0)
    monkeypatch.setattr(evaluation, "_THIN", 1.0)
    for seed in range(60 if kind is plain else 15):
        system, in_place, retired = plant_with_a_past(seed, kind)
        audit(system, in_place, plan_of(system, in_place, retired, time_limit=300), retired)


@pytest.mark.parametrize("seed", range(3))
def test_the_leaders_give_the_steps_that_appraising_every_move_gives(monkeypatch, seed):
    appraiser = Appraiser(RiskModel(instance("ordinary", 80, 120, seed)), ON)
    quick = plan_system(appraiser, (), 0)
    monkeypatch.setattr(singles, "FEW", 1000)
    assert len(quick.steps) > 5
    assert [s.measures for s in quick.steps] == [s.measures for s in plan_system(appraiser, (), 0).steps]


def test_sparse_figures_are_the_product_of_the_factors():
    model = RiskModel(instance("ordinary", 80, 120, 0))
    chosen = np.random.default_rng(0).random((6, 80)) < 0.7
    assert model.figures(chosen) == pytest.approx(np.array([model.base * model.factors[row].prod(0) for row in chosen]))


@pytest.mark.parametrize("seed", range(5))
def test_totals_count_each_prerequisite_once(seed):
    rng = random.Random(seed)
    requires = [frozenset(rng.sample(range(m), min(m, rng.randint(0, 2)))) for m in range(20)]

    def closure(m):
        return {m}.union(*map(closure, requires[m]))

    totals = Needs.of(requires).totals(np.array([[2.0**m for m in range(20)]]))
    assert totals[0].tolist() == [sum(2**p for p in closure(m)) for m in range(20)]


@pytest.mark.parametrize("limit", [0, 2])
def test_a_plan_that_is_cut_short_keeps_its_limit_and_still_names_what_is_owed(clock, limit):
    plan = plan_of(with_duty_to_the_end(independent(1000)), time_limit=limit)
    assert clock.now <= 1.2 * limit + 1
    assert len(plan.selected) == 1000 and "single steps" in plan.doubts[0]


def test_a_practicable_measure_that_was_not_reached_is_not_called_disproportionate(clock):
    measures = [measure(f"m{n}", 1e-3, "s", 0.999) for n in range(600)]
    plan = plan_of(system_of([scenario("s", 5e-5)], measures), time_limit=0)
    assert plan.selected and not plan.proven
    assert {rejection.reason for rejection in plan.rejected} == {"unfinished"}


def test_with_no_time_a_large_system_is_still_made_tolerable(clock):
    plan = plan_of(independent(600, total=3e-4, prices=(1e6, 2e6)), time_limit=0)
    assert (plan.outcome, plan.proven) == ("alarp", False)
    assert len(plan.selected) == 400  # a third of the risk may stay
    assert clock.now < 2


def test_with_no_time_every_mandatory_measure_is_still_planned(clock):
    system = independent(600, prices=(1e6, 2e6))
    plan = plan_of(replace(system, measures=tuple(replace(m, mandatory=True) for m in system.measures)), time_limit=0)
    assert len(plan.selected) == 600 and {step.reason for step in plan.steps} == {"mandatory"}
    assert len(plan.steps) < 600 and not plan.proven


@pytest.mark.slow
def test_a_long_chain_of_prerequisites_keeps_its_limit(clock):
    chain = [measure(f"m{n}", 1e6, "s", 0.999, requires=(f"m{n - 1}",) if n else ()) for n in range(1000)]
    plan = plan_of(system_of([scenario("s", 5e-5)], chain), time_limit=1)
    assert clock.now <= 2.2 and not plan.selected
    assert plan.rejected[-1].with_prerequisites == tuple(f"m{n}" for n in range(999))
    assert plan.rejected[-1].after == frozenset(range(1000))


def test_building_a_programme_looks_at_the_clock(clock):
    appraiser = Appraiser(RiskModel(independent(600)), ON)
    with pytest.raises(solver.OutOfTimeError):
        Search(appraiser, frozenset(), range(600), deadline=Deadline(0.5))
    assert clock.now < 0.5


def test_the_solver_is_not_started_on_a_chain_that_it_could_not_follow_in_time(clock):
    chain = [measure(f"m{n}", 1e6, "s", 0.999, requires=(f"m{n - 1}",) if n else ()) for n in range(1500)]
    appraiser = Appraiser(RiskModel(system_of([scenario("s", 3e-4)], chain)), ON)
    with pytest.raises(solver.OutOfTimeError):
        Search(appraiser, frozenset(), range(1500), deadline=Deadline(1))
    assert Search(appraiser, frozenset(), range(1500), deadline=Deadline(60)).x


def test_sets_that_differ_in_many_measures_have_the_product_of_their_factors():
    model = RiskModel(system_of([scenario("s", 1e-5)], [measure(f"m{n}", 1, "s", 0.9) for n in range(100)]))
    risks = model.risk_of(range(2), range(60), range(99))
    assert risks.expected_fatalities == pytest.approx([1e-5 * 0.9**2, 1e-5 * 0.9**60, 1e-5 * 0.9**99], rel=1e-12, abs=0)


def test_a_thread_that_solves_releases_the_solvers_workers(monkeypatch):
    released, programme = [], solver.Programme()
    for name in {"resetThreadScheduler", "resetGlobalScheduler"}.intersection(dir(highspy.Highs)):
        monkeypatch.setattr(highspy.Highs, name, lambda _: released.append(threading.current_thread()))
    thread = threading.Thread(target=programme.minimise, args=(programme.binary(), Deadline(60)))
    thread.start()
    thread.join()
    assert released == [thread]
