"""From the rows that the log stores to the optimizer's model of a system."""

from collections.abc import Container
from dataclasses import replace
from datetime import date

from optimizer.model import (
    MOST_EXPOSED,
    SEVERITIES,
    Criteria,
    Effect,
    Group,
    Measure,
    Path,
    Scenario,
    System,
    TreeError,
    Trees,
)
from tracker.definition import Definition, Row, Table
from tracker.tree_rows import above, build_trees, path_of, takers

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
    """A backdated state may hold effects on scenarios and events, or scenarios of measures, that came later."""
    row, tables = definition.system, definition.assessment
    exposure: dict[str, dict[str, float]] = {}
    for link in map(before_measures, tables.get("exposure", {}).values()):
        exposure.setdefault(link["scenario"], {})[link["group"]] = link["vulnerability"]
    events = tables.get("events", {})
    trees = _whole_trees(events, tables.get("gates", {}))
    scenarios = tuple(
        _scenario(before_measures(scenario), exposure.get(id_, {}), trees)
        for id_, scenario in tables.get("scenarios", {}).items()
        if "introduced_by" not in scenario or scenario["introduced_by"] in definition.measures
    )
    targets = {scenario.id for scenario in scenarios}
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
        measures=tuple(_measure(measure, targets, events) for measure in definition.measures.values()),
        trees=trees,
        **_pick(row, "name", "currency", "health_discount_rate", "review_interval_years"),
    )


def _pick(row: Row, *columns: str) -> Row:
    return {column: row[column] for column in columns if column in row}


def _whole_trees(events: Table, gates: Table) -> Trees:
    """Without the gates that rest on an id that is not there."""
    absent = {id_ for row in gates.values() for id_ in row.get("inputs", ()) if id_ not in events and id_ not in gates}
    broken = above(absent, gates) if absent else ()
    return build_trees(map(before_measures, events.values()), (row for id_, row in gates.items() if id_ not in broken))


def _path(scenario: Row, trees: Trees) -> Path:
    """A condition that is not there counts as met, which can only overstate the frequency."""
    path = path_of(scenario["sequence"])
    if all(initiator.id != path.initiator for initiator in trees.initiators):
        raise TreeError(f"{scenario['id']} has no frequency without its initiator {path.initiator}. Import that event.")
    known = {event.id for event in trees.events} | {gate.id for gate in trees.gates}
    return replace(path, conditions=tuple(condition for condition in path.conditions if condition.id in known))


def _scenario(row: Row, exposure: dict[str, float], trees: Trees) -> Scenario:
    return Scenario(
        frequency=1.0 if "sequence" in row else row["frequency"],
        sequence=_path(row, trees) if "sequence" in row else None,
        injuries={s: row[column] for s in SEVERITIES if (column := f"{s}_injuries") in row},
        vulnerability={MOST_EXPOSED: row["vulnerability"], **exposure} if "vulnerability" in row else exposure,
        **_pick(row, "id", "name", "fatalities", "loss", "environmental_loss", "introduced_by"),
    )


def build_effect(row: Row) -> Effect:
    return Effect(row["target"], row["quantity"], row.get("factor", 1.0), row.get("group"), row.get("becomes"))


def _measure(row: Row, scenarios: Container[str], events: Table) -> Measure:
    return Measure(
        requires=tuple(row.get("requires", ())),
        effects=tuple(build_effect(effect) for effect in row.get("effects", ()) if takers(effect, scenarios, events)),
        capital_cost=own_part(row, "capital_cost"),
        annual_cost=own_part(row, "annual_cost"),
        **_pick(row, "id", "name", "life_years", "lead_time_years", "option_group", "mandatory", "owner"),
        **_pick(row, "shared_as", "cost_share"),
    )
