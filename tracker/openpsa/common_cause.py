"""The beta-factor model: a member fails by itself, or with all the others."""

from optimizer.model import BasicEvent
from tracker.openpsa.expressions import Expressions
from tracker.openpsa.formulas import Formulas
from tracker.openpsa.model import MARK
from tracker.openpsa.names import Definition


def lower_group(
    group: Definition, members: list[Definition], formulas: Formulas, expressions: Expressions
) -> list[BasicEvent]:
    """Each member becomes a gate over two of the events returned."""
    id, _, element, scope = group
    if element["model"] != "beta-factor":
        raise element.error(f"the common-cause model '{element['model']}' is not supported. Use beta-factor.")
    parts = {part.tag: part for part in element.parts(3, 3)}
    if len(members) < 2 or "distribution" not in parts or not parts.keys() & {"factor", "factors"}:
        raise element.error(f"the group '{id}' needs two or more <members>, a <distribution> and a <factor>.")
    factor = parts["factors"].only() if "factors" in parts else parts["factor"]
    if factor.tag != "factor":
        raise factor.misplaced("a <factor>")
    if "level" in factor.attributes and factor.whole("level") not in (2, len(members)):
        raise factor.error(f"level='{factor['level']}' does not fit a beta factor. Write {len(members)}, or no level.")
    total = expressions.probability(parts["distribution"].only(), scope, f"the probability of the group '{id}'")
    beta = expressions.probability(factor.only(), scope, f"the beta factor of '{id}'")
    events = [BasicEvent(f"{id}{MARK}common", beta * total, element.label)]
    for member in members:
        events.append(BasicEvent(f"{member.id}{MARK}independent", (1 - beta) * total))
        formulas.add(member.id, ("or", (events[-1].id, events[0].id), None))
    return events
