"""From the rows that the log stores to the optimizer's model of a system."""

from collections.abc import Container
from datetime import date

from optimizer.model import (
    ALL_SCENARIOS,
    MOST_EXPOSED,
    SEVERITIES,
    Criteria,
    Effect,
    Group,
    Measure,
    Scenario,
    System,
)
from tracker.definition import Definition, Row

ALREADY_COUNTED = "already_counted"
"""In a row: by column, the factor of the measures in place that the typed figure already counts."""


def before_measures(row: Row) -> Row:
    """The row with its figures as they would be without any listed measure."""
    counted = row.get(ALREADY_COUNTED)
    if not counted:
        return row
    return {name: v / counted[name] if name in counted else v for name, v in row.items() if name != ALREADY_COUNTED}


def own_part(measure: Row, cost: str) -> float:
    """A shared measure's row gives the whole price, of which its system bears a part."""
    return float(measure.get(cost, 0.0) * measure.get("cost_share", 1.0))


def build_system(definition: Definition) -> System:
    """A backdated state may hold effects on scenarios, or scenarios of measures, that came later."""
    row, tables = definition.system, definition.assessment
    exposure: dict[str, dict[str, float]] = {}
    for link in map(before_measures, tables.get("exposure", {}).values()):
        exposure.setdefault(link["scenario"], {})[link["group"]] = link["vulnerability"]
    scenarios = tuple(
        _scenario(before_measures(scenario), exposure.get(id_, {}))
        for id_, scenario in tables.get("scenarios", {}).items()
        if "introduced_by" not in scenario or scenario["introduced_by"] in definition.measures
    )
    targets = {ALL_SCENARIOS, *(scenario.id for scenario in scenarios)}
    return System(
        id=row["id"],
        value_of_life=row["value_of_life"],
        discount_rate=row["discount_rate"],
        end_of_life=date.fromisoformat(row["end_of_life"]),
        commissioned=date.fromisoformat(row["commissioned"]) if "commissioned" in row else None,
        value_of_injury={s: row[column] for s in SEVERITIES if (column := f"value_of_{s}_injury") in row},
        criteria=Criteria(**definition.criteria),
        groups=tuple(
            Group(**_pick(group, "id", "name", "kind", "people", "presence", "beta"))
            for group in tables.get("groups", {}).values()
        ),
        scenarios=scenarios,
        measures=tuple(_measure(measure, targets) for measure in definition.measures.values()),
        **_pick(row, "name", "currency", "health_discount_rate", "review_interval_years"),
    )


def _pick(row: Row, *columns: str) -> Row:
    return {column: row[column] for column in columns if column in row}


def _scenario(row: Row, exposure: dict[str, float]) -> Scenario:
    return Scenario(
        injuries={s: row[column] for s in SEVERITIES if (column := f"{s}_injuries") in row},
        vulnerability={MOST_EXPOSED: row["vulnerability"], **exposure} if "vulnerability" in row else exposure,
        **_pick(row, "id", "name", "frequency", "fatalities", "loss", "environmental_loss", "introduced_by"),
    )


def _measure(row: Row, targets: Container[str]) -> Measure:
    return Measure(
        requires=tuple(row.get("requires", ())),
        effects=tuple(
            Effect(effect["target"], effect["quantity"], effect["factor"], effect.get("group"))
            for effect in row.get("effects", ())
            if effect["target"] in targets
        ),
        capital_cost=own_part(row, "capital_cost"),
        annual_cost=own_part(row, "annual_cost"),
        **_pick(row, "id", "name", "life_years", "lead_time_years", "option_group", "mandatory", "owner"),
        **_pick(row, "shared_as", "cost_share"),
    )
