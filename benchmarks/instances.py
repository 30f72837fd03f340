"""Seeded, invented systems of any size."""

import random
from dataclasses import replace
from datetime import date
from typing import Literal, get_args

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, Effect, Measure, Scenario, System
from optimizer.planning import Appraiser
from optimizer.risk import RiskModel

ON = date(2026, 1, 1)

Kind = Literal["ordinary", "close-calls", "intolerable", "societal"]
KINDS: tuple[Kind, ...] = get_args(Kind)

# Individual risk and the F-N curve at the start, as multiples of their limits.
_START = {"ordinary": (0.8, 0.5), "close-calls": (0.8, 0.5), "intolerable": (3.0, 0.9), "societal": (1.5, 3.0)}


def instance(kind: Kind, measures: int, scenarios: int, seed: int) -> System:
    """Each measure acts on several scenarios; some act on all, need an enabler or have alternatives."""
    rng = random.Random(seed)
    accidents = tuple(_scenario(rng, j) for j in range(scenarios))
    enablers = [Measure(f"enabler{m}") for m in range(measures // 10)]
    others = [_measure(rng, m, accidents, enablers) for m in range(measures - len(enablers))]
    system = System(f"{kind}-{seed}", 2e6, 0.035, date(2051, 1, 1), scenarios=accidents, measures=(*enablers, *others))
    return _priced(rng, _starting_at(system, *_START[kind]), close_calls=kind == "close-calls")


def portfolio(systems: int, measures: int = 16, scenarios: int = 30) -> list[System]:
    """Every fifth system starts at 1.5 times the individual limit, and every fourth has a mandatory measure."""
    members = []
    for seed in range(systems):
        system, rng = instance("ordinary", measures, scenarios, seed), random.Random(seed)
        required = rng.choice(system.measures).id if seed % 4 == 3 else None
        timed = (
            replace(m, mandatory=m.id == required, lead_time_years=rng.choice([0.0, 0.25, 0.5, 1.0, 2.0]))
            for m in system.measures
        )
        system = replace(system, measures=tuple(timed))
        members.append(_starting_at(system, 1.5, 0.9) if seed % 5 == 4 else system)
    return members


def _scenario(rng: random.Random, j: int) -> Scenario:
    fatalities = round(10 ** rng.uniform(0, 1.7))
    return Scenario(
        f"s{j}",
        frequency=10 ** rng.uniform(-6, -4) / fatalities,
        fatalities=fatalities,
        loss=fatalities * 10 ** rng.uniform(4, 6),
        vulnerability={MOST_EXPOSED: rng.uniform(0.05, 0.5)},
    )


def _measure(rng: random.Random, m: int, scenarios: tuple[Scenario, ...], enablers: list[Measure]) -> Measure:
    quantity = rng.choice(["frequency", "frequency", "harm"])
    targets = rng.sample(scenarios, rng.randint(2, 6 + len(scenarios) // 40))
    effects = tuple(Effect(s.id, quantity, rng.choice([0.1, 0.2, 0.3, 0.5, 0.7])) for s in targets)
    return Measure(
        f"m{m}",
        life_years=rng.choice([None, 15]),
        requires=(rng.choice(enablers).id,) if rng.random() < 0.35 else (),
        option_group=f"choice{m // 3}" if m // 3 % 4 == 1 else None,
        effects=(Effect(ALL_SCENARIOS, "frequency", rng.uniform(0.8, 0.95)),) if m < 2 else effects,
    )


def _starting_at(system: System, individual: float, societal: float) -> System:
    risks = RiskModel(system).risk_of(())
    factor = individual / float(risks.individual_exceedance[0])
    scenarios = tuple(replace(s, frequency=s.frequency * factor) for s in system.scenarios)
    line = float(risks.fn_peak[0]) * factor / societal
    criteria = replace(system.criteria, fn_tolerable=line, fn_negligible=line / 100)
    return replace(system, scenarios=scenarios, criteria=criteria)


def _priced(rng: random.Random, system: System, close_calls: bool) -> System:
    """Give each measure, alone, a k_dp of about 1 to 100; or, for close calls, of about 2 to 8."""
    appraiser = Appraiser(RiskModel(system), ON)
    moves = appraiser.appraise(frozenset(), [frozenset([m]) for m in appraiser.options.all])
    worths = [move.appraisal.value_of_lives_saved for move in moves]
    typical = sum(worths) / len(worths)
    measures = []
    for measure, worth, years in zip(system.measures, worths, appraiser.annuities.tolist(), strict=True):
        k_dp = rng.uniform(2, 8) if close_calls else 10 ** rng.uniform(0, 2)
        measures.append(replace(measure, capital_cost=k_dp * (worth or typical) * years))
    return replace(system, measures=tuple(measures))
