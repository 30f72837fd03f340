"""The measures: as listed, done, planned and rejected."""

from collections.abc import Iterator, Sequence
from typing import Any

from optimizer.model import ALL_SCENARIOS, Effect, Measure, System
from tracker.common import formatting as show
from tracker.domain import events as ev
from tracker.presentation.report import digits
from tracker.presentation.report.content import Block, Facts, Notice, Text, notices, unit
from tracker.presentation.report.sources import Sources
from tracker.presentation.report.sums import Decision, left_out_sums, step_sums
from tracker.presentation.report.words import ENDED, group_name, listed
from tracker.presentation.report.worksheets import worksheets
from tracker.presentation.tables.layout import Kind, Table, k_dp_cell
from tracker.presentation.tables.plan import ARGUMENT, ARGUMENT_KEY, argument, left_out, notes, step_name, why
from tracker.presentation.tables.sensitivity import k_dp_range
from tracker.standing.history import verb_of
from tracker.standing.plan import PlannedStep, SystemPlan, solve

_TERMS_OF_METHOD_1 = [("Years n", "The measure's own life, or the service life left H if that is shorter.")]
_TERMS = [
    ("Horizon H", "The service life left, or the criteria's minimum horizon if they set one and it is longer."),
    (
        "Years n",
        "The years for which a measure will work: H less its lead time T, or its own life if that is shorter. T is "
        "shown where it is not 0. A measure that has been built has no lead time.",
    ),
    (
        "Capital K",
        "What is still to be paid. It is 0 for a built measure that a step replaces, since that money is sunk. For a "
        "retired measure that can be put back, it is the reinstatement cost.",
    ),
]
_METHOD = [
    ("Annuity factor A", "A(r, n) = (1 − (1 + r)^−n) / r, or n where r is 0."),
    ("Yearly cost C", "K / A + M, added up over the step's measures, less that of any measure that it replaces."),
    ("Loss avoided B", "The fall in expected loss a year, material and environmental."),
    ("Lives saved dN", "The fall in expected deaths a year, with injuries counted as parts of a life by their values."),
    ("Weight on health w", "A(rate for health, H) / A(r, H). It is 1 where the two rates are the same."),
    ("k_dp", "(C − B) / (w × L × dN). Below 0, the step pays for itself. It is undefined if no lives are saved."),
    (
        "Limit on k_dp",
        "k0 + (k1 − k0) × (R − R0) / (R1 − R0), held at k0 up to R0 and at k1 above R1. Where the criteria say log R, "
        "take the logarithms of R, R0 and R1. It is k1 if R is not fully assessed. Of several groups, the highest "
        "governs.",
    ),
]
_WITH_GROWTH = [
    (
        "Level yearly equivalent",
        "Where a frequency grows by g a year, B and dN count the day's figure times A(r′, H) / A(r, H), with "
        "1 + r′ = (1 + r) / (1 + g). For lives, r is the rate for health. R and the limit are those of the day.",
    )
]
_ON_A_SITE = [
    (
        "On a site",
        "Each system keeps its own H, rates and value of life, so k_dp is (sum of C − sum of B) / sum of (w × L × dN) "
        "over the systems that a step changes. R, which sets the limit, is that of the whole site.",
    )
]


def register(sources: Sources) -> Iterator[Block]:
    system, states = sources.system, {measure.id: measure.state for measure in sources.status.measures}
    if not system.measures:
        yield Text("The register lists none.")
        return
    rows, retires = [], sources.status.plan.retires if sources.status.plan else []
    owners = [
        (member, targets, m) for member in sources.systems for targets in [_targets(member)] for m in member.measures
    ]
    for m, (member, targets, own) in zip(system.measures, owners, strict=True):
        state = states[m.id].capitalize() + ", and owed" * (m.id in sources.status.owed)
        state += ", and to be replaced" * (m.id in retires)
        effects = listed([_effect(member, effect, targets) for effect in own.effects], 30, "\n")
        name = sources.within(member, own.name or own.id)
        rows.append((name, state, effects or "No effect is listed", _conditions(sources, m, own)))
    yield Table("The listed measures", dict.fromkeys(("Measure", "State", "What it does", "Notes"), "text"), rows)
    yield Text(
        "A factor is the share that remains: × 0.1 leaves a tenth. Factors multiply. Harm is deaths, injuries and "
        "vulnerability together.",
        small=True,
    )
    yield Text(
        "A step is reasonably practicable if its disproportion, k_dp, is at or below the limit. The next three "
        "sections give every term, with enough digits to repeat each line on a calculator to within its last digit. "
        "Every amount but the capital is per year."
    )
    on_site = bool(system.members or sources.state.site)
    terms = _TERMS_OF_METHOD_1 if system.method == 1 else _TERMS
    yield Facts([*terms, *_METHOD, *_WITH_GROWTH * sources.state.model.ages, *_ON_A_SITE * on_site])


def _targets(system: System) -> dict[str, str]:
    named: list[Any] = [*system.layout.zones, *system.layout.places, *system.trees.initiators, *system.trees.events]
    return {each.id: each.name or each.id for each in (*named, *system.scenarios)} | {ALL_SCENARIOS: "Every scenario"}


def _effect(system: System, effect: Effect, targets: dict[str, str]) -> str:
    whose = f" of {group_name(system, effect.group)}" if effect.group else ""
    becomes = targets.get(str(effect.becomes), effect.becomes) if effect.quantity == "position" else effect.becomes
    change = f"×\N{NO-BREAK SPACE}{digits.significant(effect.factor, 6)}" if becomes is None else f"becomes {becomes}"
    return f"{targets.get(effect.target, effect.target)}: {effect.quantity}{whose} {change}"


def _conditions(sources: Sources, m: Measure, own: Measure) -> str:
    """`own` is the measure as its own system knows it."""
    notes = {
        "Mandatory.": m.mandatory,
        f"Needs {listed([sources.state.name_of(needed) for needed in m.requires])}.": m.requires,
        f"One of the options “{own.option_group}”.": m.option_group,
        f"Shared: this system bears {digits.significant(m.cost_share * 100, 4)}% of its cost.": m.cost_share != 1,
        f"Owner: {m.owner}.": m.owner,
    }
    return " ".join(note for note, applies in notes.items() if applies)


def done(sources: Sources) -> Iterator[Block]:
    decisions = [decision for decision in sources.decisions if not isinstance(decision.body, ev.MeasureRejected)]
    if not decisions:
        yield Text(f"No listed measure had been implemented by {sources.on}.")
    yield from _decisions(sources, decisions, "What was built, renewed or retired")
    renewals = [
        (m.name, m.renewal_on, "Overdue" if m.renewal_on <= sources.on else "")
        for m in sources.status.measures
        if m.renewal_on
    ]
    yield Table("Renewals", {"Measure": "text", "Its life ends on": "date", "Note": "text"}, renewals)
    yield from worksheets([decision.sum for decision in decisions if decision.sum], "what was done, as judged then")


def _decisions(sources: Sources, decisions: Sequence[Decision], title: str) -> Iterator[Block]:
    columns: dict[str, Kind] = {"Ref.": "text", "Measure": "text", "Decision": "text", "Date": "date"}
    columns |= {unit("Cost", sources.status.currency): "money", "k_dp then": "ratio", "Limit then": "ratio"}
    rows = [_decision(decision, sources.status.currency) for decision in decisions]
    yield Table(title, columns | {"Recorded by": "text"}, rows)
    if rows:
        yield Text(
            "“Then” is as judged on the decision's date, from what the log held when it was recorded. Later changes do "
            "not alter it. A renewal or a retirement is judged as if the measure were bought on that day.",
            small=True,
        )


def _decision(decision: Decision, currency: str) -> tuple[Any, ...]:
    event, body = decision.event, decision.body
    words = verb_of(body) + " against the plan" * (isinstance(body, ev.MeasureRejected) and body.against_plan)
    cost: Any = None
    if not isinstance(body, ev.MeasureRetired):
        paid = ev.actual_cost_of(body)
        cost = decision.estimate if paid is None else paid
        estimate = "its reinstatement cost" if decision.reinstatable else "the register's estimate"
        words += f", at {estimate}" if paid is None else ", at its actual cost"
        if decision.sum and decision.sum.system.currency != currency:
            cost = show.money(cost, decision.sum.system.currency)
    elif body.reinstatement_cost is not None:
        words += f", and would cost {show.money(body.reinstatement_cost)} to put back"
    words += f". Reason: {body.reason}" if body.reason else "."
    judged = event.judged
    k_dp = k_dp_cell(judged.get("k_dp"))
    who = f"{event.actor}, {event.recorded_at[:10]}, event\N{NO-BREAK SPACE}{event.position}"
    return decision.label, decision.name, words, event.effective_on, cost, k_dp, judged.get("k_limit"), who


def planned(sources: Sources) -> Iterator[Block]:
    status, plan, name_of = sources.status, sources.status.plan, sources.name_of
    yield Text(plan.summary if plan else ENDED)
    if plan is None:
        return
    if blocked := [name_of(measure) for measure in status.owed if measure not in plan.selected]:
        yield Notice("warning", f"Mandatory and still owed, but ruled out by an alternative: {listed(blocked)}.")
    whole, prefix = sources.whole, sources.prefix
    appraiser, built, whole_plan = whole.state.appraiser(sources.on), whole.state.built, whole.status.plan or plan
    yield _steps(sources, plan, "The plan, in order", "P", plan.work)
    if plan.work:
        yield Text(
            "Each step is judged with those before it in place. Measures joined by + are one package."
            + " The site's steps in other systems count too, though they are not listed here." * bool(plan.elsewhere),
            small=True,
        )
    yield from notices(list(notes(plan, name_of)))
    yield from worksheets(step_sums("P", appraiser, built, whole_plan.work, prefix), "the planned steps")
    if steps := argument(plan):
        yield _steps(sources, plan, ARGUMENT, "S", steps)
        yield Text(ARGUMENT_KEY)
        yield from worksheets(
            step_sums("S", appraiser, built, whole_plan.steps, prefix), "the steps that reached the plan"
        )
    columns: dict[str, Kind]
    for programme in status.programmes[-1:]:
        columns = {"Measure": "text", "Progress": "text", "Due": "date", "Built": "date"}
        columns |= {unit("Planned cost", plan.currency): "money", unit("Cost when built", plan.currency): "money"}
        items = [
            (i.name, i.progress.capitalize(), i.due_on, i.implemented_on, i.planned_cost, i.actual_cost)
            for i in programme.items
        ]
        yield Table(f"Progress of the programme “{programme.name}”, saved on {programme.saved_on}", columns, items)


def _steps(sources: Sources, plan: SystemPlan, title: str, letter: str, steps: list[PlannedStep]) -> Table:
    ranged, partial, dated = "intervals" in sources.status.has, not sources.risks.fully_assessed[1], steps is plan.work
    columns: dict[str, Kind] = {"Ref.": "text", "Measures": "text", "Why": "text"}
    if dated:
        columns["Could work by"] = "date"
    columns |= {unit("Capital", plan.currency): "money", "k_dp": "ratio"}
    if ranged:
        columns["Its range"] = "ratio"
    rows = [
        (
            *(f"{letter}{number}", step_name(plan, step, sources.name_of), why(plan, step)),
            *(*[step.due_on] * dated, step.capital_cost, k_dp_cell(step.k_dp)),
            *(*[k_dp_range(step.bounds)] * ranged, step.k_limit, digits.risk(step.individual_risk, partial=partial)),
        )
        for number, step in enumerate(steps, 1)
    ]
    return Table(title, columns | {"Limit on k_dp": "ratio", "R a year, after": "risk"}, rows)


def rejected(sources: Sources) -> Iterator[Block]:
    plan, decisions = sources.status.plan, [d for d in sources.decisions if isinstance(d.body, ev.MeasureRejected)]
    if plan is None or not left_out(plan):
        yield Text("The plan leaves out no listed measure." if plan else ENDED)
    else:
        columns: dict[str, Kind] = {"Ref.": "text", "Measure": "text", "Why the plan leaves it out": "text"}
        columns |= {"k_dp": "ratio", unit("Break-even price", plan.currency): "money"}
        rows = [
            (
                f"X{n}",
                r.name,
                r.explanation,
                k_dp_cell(r.k_dp),
                "none" if r.break_even_cost is None else r.break_even_cost,
            )
            for n, r in enumerate(left_out(plan), 1)
        ]
        yield Table("Left out of the plan", columns, rows)
        yield Text(
            "Each is judged as if the plan were complete. The break-even price is the highest capital cost at which "
            "its k_dp would meet the limit; “none” means that no price would do. A measure that cannot be built, "
            "because an alternative rules it out or it would come too late, has no arithmetic.",
            small=True,
        )
        whole, shown = sources.whole.state, [sources.prefix + row.measure for row in left_out(plan)]
        sums = left_out_sums(whole.appraiser(sources.on), solve(whole, sources.on, sources.time_limit), shown)
        yield from worksheets(sums, "what is left out")
    if not decisions:
        yield Text("No decision to reject a measure has been recorded.")
    yield from _decisions(sources, decisions, "Recorded decisions to reject")
    yield from worksheets([decision.sum for decision in decisions if decision.sum], "those rejections, as judged then")
