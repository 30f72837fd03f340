"""The probabilities of paths before a move, and their fall, where the events are intervals."""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from optimizer.model import Condition, Conjunction, Gate, TreeError, Trees
from optimizer.risk.evaluation import RiskModel
from optimizer.risk.intervals.spans import Corners, Span
from optimizer.risk.results import Flags, Floats
from optimizer.risk.trees import compiled

BOTH, BEFORE, AFTER = range(3)


def side_of(measure: int, before: Set[int], after: Set[int]) -> int:
    return BEFORE if measure not in after else AFTER if measure not in before else BOTH


class PathChange:
    """An event's probability is the product of what both states share and what one of them has alone, capped at 1."""

    def __init__(self, model: RiskModel, before: Set[int], after: Set[int], scenarios: Flags) -> None:
        assert model.barriers
        system, self._barriers = model.system, model.barriers
        self._trees, self._paths = system.trees, np.flatnonzero(scenarios[model.barriers.scenarios]).tolist()
        self._queries = [
            s.sequence.conditions
            for s, wanted in zip(system.scenarios, scenarios, strict=True)
            if wanted and s.sequence
        ]
        ends = {(u.owner, u.id, u.part): (u.low, u.high) for u in system.intervals if u.owner in ("event", "effect")}
        position = {event.id: e for e, event in enumerate(system.trees.events)}
        parts = np.ones((3, len(position), 2))
        tasks = model.barriers.before_factors(model.flags([before, after]))
        for e, event in enumerate(system.trees.events):
            if tasks[0, e] == tasks[1, e]:
                parts[BOTH, e] = ends.get(("event", event.id, None), tasks[0, e])
            else:
                parts[[BEFORE, AFTER], e] = tasks[:, e, None]
        for m in before | after:
            for n, effect in enumerate((measure := system.measures[m]).effects):
                if effect.quantity == "probability":
                    factor = ends.get(("effect", measure.id, n), effect.factor)
                    parts[side_of(m, before, after), position[effect.target]] *= factor
        used = np.asarray(model.barriers.diagram.support[self._paths].any(axis=0))
        self._parts, self._uncertain = parts, np.argwhere((parts[..., 0] < parts[..., 1]) & used).tolist()
        self._changed = np.flatnonzero(used & (parts[[BEFORE, AFTER]] != 1).any(axis=(0, 2))).tolist()
        self._capped = parts[BOTH, :, 1] * parts[[BEFORE, AFTER], :, 1].max(axis=0) > 1
        self.variables = len(self._uncertain)

    def spans(self, corners: Corners) -> tuple[Span, Span]:
        """Corners by paths. Where a cap is met, an extreme may lie between the corners."""
        kinked = any(self._capped[e] and e in self._changed for _, e in self._uncertain)
        if kinked or self.variables > corners.left:
            corners.tight = False
            return self._enclosed()
        parts = self._parts[None, :, :, 0].repeat(1 << corners.size if self.variables else 1, axis=0)
        for side, e in self._uncertain:
            parts[:, side, e] = corners.take(*self._parts[side, e].tolist()).low[:, 0]
        before, after = (
            self._barriers.diagram.probabilities(np.minimum(parts[:, BOTH] * parts[:, side], 1.0), self._paths)
            for side in (BEFORE, AFTER)
        )
        return Span.of(before), Span.of(before - after)

    def _enclosed(self) -> tuple[Span, Span]:
        """The fall is the sum, over changed events, of the event's own fall times its Birnbaum importance."""
        both, *own = (Span.of(*side.T) for side in self._parts)
        p = [Span(np.minimum((both * side).low, 1.0), np.minimum((both * side).high, 1.0)) for side in own]
        before, after = (Span(*self._barriers.diagram.bounds(x.low[None], x.high[None], self._paths)) for x in p)
        plain, shared, hull = p[0] - p[1], both * (own[0] - own[1]), p[0] | p[1]
        fall = Span.of(np.zeros_like(before.low))
        try:
            for e in self._changed:
                step = plain if self._capped[e] else shared
                fall += Span.of(step.low[e], step.high[e]) * self._birnbaum(e, hull.low[None], hull.high[None])
        except TreeError:
            return before, before - after
        return before, fall & (before - after)

    def _birnbaum(self, event: int, low: Floats, high: Floats) -> Span:
        """P(the path holds with the event and not without) - P(the reverse): small terms, so their bounds are close."""
        trees, queries = _cofactors(self._trees, self._trees.events[event].id, self._queries)
        least, most = compiled(trees, queries).bounds(low, high)
        return Span(least[:, 0::2], most[:, 0::2]) - Span(least[:, 1::2], most[:, 1::2])


def _cofactors(trees: Trees, event: str, paths: list[Conjunction]) -> tuple[Trees, tuple[Conjunction, ...]]:
    """Two copies of the gates, with the event certain in one and impossible in the other."""
    copied, gates = {event, *(gate.id for gate in trees.gates)}, list[Gate]()
    for copy, constant in enumerate((Gate(event, "or", ()), Gate(event, "and", ()))):

        def name(id_: str, copy: int = copy) -> str:
            return f"&{copy} {id_}" if id_ in copied else id_

        gates += [replace(g, id=name(g.id), inputs=tuple(map(name, g.inputs))) for g in (constant, *trees.gates)]
        for n, path in enumerate(paths):
            terms = [Gate(f"&{copy}&{n}&{i}", "and" if c.happens else "not", (name(c.id),)) for i, c in enumerate(path)]
            gates += [*terms, Gate(f"&{copy}&{n}", "and", tuple(term.id for term in terms))]
    pairs = ((Condition(f"&{a}&{n}"), Condition(f"&{1 - a}&{n}", False)) for n in range(len(paths)) for a in (1, 0))
    return replace(trees, gates=tuple(gates)), tuple(pairs)
