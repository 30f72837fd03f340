"""The integer programme that the searches share: which measures, and what risk they leave."""

from collections.abc import Callable, Collection, Iterable, Iterator

import numpy as np

from optimizer.planning.disproportion import Appraiser
from optimizer.planning.linearise import Bounded, Chained, Tabulated
from optimizer.planning.options import Choice
from optimizer.planning.solver import ONE, SLACK, Deadline, Linear, OutOfTimeError, Programme, Solution, total
from optimizer.risk import Floats, Risks

TABLE_LIMIT = 6
"""A scenario touched by more measures than this is chained, not tabulated."""
COUPLED_TABLE_LIMIT = 11
"""The same where effects do not multiply, beyond which the scenario is only bounded."""

Part = Tabulated | Chained | Bounded
Limit = tuple[str, float, float]
"""("group", its position, the limit on its risk) or ("fn", n, the limit on F(n))."""

TIME_OUT = "the solver's time limit was reached"
_TOO_WIDE = "a scenario with many measures is over a million times its limit, beyond the solver's precision"
_WIDEST = 1e6
# An F-N row is placed this far before its corner, so that the solver can tell N from n.
_CORNER_MARGIN = 1e-4
_CORNERS_A_ROUND = 6
# Of the time left. Stating the limits and handing all to the solver take as long again, and cannot be stopped.
_BUILDING_SHARE = 0.3
# The solver follows each measure to all that it needs, and does not look at the clock meanwhile.
_SECONDS_A_NEED = 3e-6


class Search:
    """A programme over the `free` measures, with the `fixed` ones in place and all others out."""

    def __init__(
        self,
        appraiser: Appraiser,
        fixed: Choice,
        free: Collection[int],
        within: Programme | None = None,
        deadline: Deadline | None = None,
    ) -> None:
        """Raises `OutOfTimeError` if building takes so long that solving could not end by the `deadline`."""
        building = Deadline(deadline.left * _BUILDING_SHARE if deadline and appraiser.work(1) else np.inf)
        needs = sum(min(appraiser.options.needs.sizes[m], len(free)) - 1 for m in free)
        if deadline and appraiser.work(1) and needs * _SECONDS_A_NEED > deadline.left:
            raise OutOfTimeError
        self.appraiser, self.fixed = appraiser, fixed
        self.programme = within or Programme()
        self.x = {m: self.programme.binary() for m in sorted(free)}
        self.doubt: str | None = None
        """Why even a finished search would prove nothing."""
        self._limited: set[Limit] = set()
        model, members = appraiser.model, np.array(list(self.x), dtype=np.intp)
        touched = model.touches[members]
        self._untouched = ~touched.any(axis=0)
        self._rest = model.risk_of(fixed)
        self._parts: list[Part] = []
        for scenario in np.flatnonzero(~self._untouched).tolist():
            if building.left <= 0:
                raise OutOfTimeError
            x = {m: self.x[m] for m in members[touched[:, scenario]].tolist()}
            kind: type[Part] = Tabulated if len(x) <= TABLE_LIMIT else Chained
            if model.couples[list(x), scenario].any():
                kind = Tabulated if len(x) <= COUPLED_TABLE_LIMIT else Bounded
            self._parts.append(kind(self.programme, model, scenario, fixed, x))
        self._columns = {c for part in self._parts if isinstance(part, Tabulated) for c in part.columns}
        self._require_buildable()

    @classmethod
    def onward(
        cls,
        appraiser: Appraiser,
        state: Choice,
        locked: Choice,
        members: Collection[int],
        within: Programme | None = None,
        deadline: Deadline | None = None,
    ) -> "Search":
        """Over `members`, from a state whose measures stay unless one of those replaces them."""
        rivals = appraiser.options.rivals
        replaceable = appraiser.options.replaceable(state, locked, members)
        search = cls(appraiser, state - replaceable, {*members, *replaceable}, within, deadline)
        for m in replaceable:
            search.programme.equal(total(map(search.flag, rivals[m] | {m})), 1.0)
        return search

    def flag(self, measure: int) -> Linear:
        return self.x.get(measure, Linear(constant=float(measure in self.fixed)))

    def priced(self, prices: Floats) -> Linear:
        return total(flag * float(prices[m]) for m, flag in self.x.items())

    def lives(self, weights: Floats | None = None) -> Linear:
        """With these weights by scenario, or else as the appraiser weighs them."""
        weights = self.appraiser.lives_weights if weights is None else weights
        return self._sum(lambda part: part.lives(), self._rest.lives_by_scenario[0], weights)

    def loss(self, weights: Floats | None = None) -> Linear:
        weights = self.appraiser.loss_levels if weights is None else weights
        return self._sum(lambda part: part.loss(), self._rest.loss_by_scenario[0], weights)

    def choice(self, solution: Solution) -> Choice:
        return self.fixed.union(m for m, flag in self.x.items() if solution.is_set(flag))

    def exclude(self, choice: Choice, among: Iterable[int] | None = None) -> None:
        """At least one of the measures `among` must differ from `choice`."""
        members = self.x.keys() if among is None else self.x.keys() & set(among)
        self.programme.at_least(total(ONE - self.x[m] if m in choice else self.x[m] for m in members), 1.0)

    def rule_out_breaches(self, choice: Choice, ceiling: float = 1.0) -> None:
        """Add the limits, times `ceiling`, that `choice` breaks. F-N has too many to state beforehand."""
        for kind, where, limit in breached_limits(self.appraiser.model.risk_of(choice), ceiling):
            if kind == "group":
                self._limit_group(int(where), limit)
            else:
                self._limit_fn(where, limit)

    def _require_buildable(self) -> None:
        """x <= x of each prerequisite, and the sum of x over an option group <= 1."""
        options = self.appraiser.options
        for m in (*self.x, *self.fixed):
            for prerequisite in options.requires[m]:
                if m in self.x or prerequisite in self.x:
                    self.programme.at_most(self.flag(m) - self.flag(prerequisite), 0.0)
        for group in options.groups:
            if not group.isdisjoint(self.x):
                self.programme.at_most(total(map(self.flag, group)), 1.0)

    def _limit_group(self, group: int, limit: float) -> None:
        if self._is_new("group", group, limit):
            rest = self._rest.group_risk_by_scenario[0, group]
            self._keep_under(self._sum(lambda part: part.group_risk(group), rest), limit)

    def _limit_fn(self, n: float, limit: float) -> None:
        if self._is_new("fn", n, limit):
            rest = self._rest.frequency_of_at_least(n)[0]
            self._keep_under(self._sum(lambda part: part.frequency_of_at_least(n), rest), limit)

    def _is_new(self, kind: str, where: float, limit: float) -> bool:
        known = len(self._limited)
        self._limited.add((kind, where, limit))
        return len(self._limited) > known

    def _keep_under(self, risk: Linear, limit: float) -> None:
        """risk / limit <= 1, less the combinations that break it alone and would spoil its scale."""
        row = risk * (1 / limit)
        for column in row.terms.keys() & self._columns:
            if row.terms[column] + row.constant > 1 + SLACK:
                self.programme.forbid(column)
                del row.terms[column]
        if row.size > _WIDEST:
            self.doubt = _TOO_WIDE
        self.programme.at_most(row, 1 + SLACK)

    def _sum(self, term: Callable[[Part], Linear], rest: Floats, weights: Floats | None = None) -> Linear:
        terms = list(map(term, self._parts))
        if weights is not None:
            terms = [each * weight for each, weight in zip(terms, weights[~self._untouched].tolist(), strict=True)]
            rest = rest * weights
        return total([*terms, Linear(constant=float(rest[self._untouched].sum()))])


def breached_limits(risks: Risks, ceiling: float, share: float = 1.0) -> Iterator[Limit]:
    """The tolerable limits, times `ceiling`, of which the first set takes up this share or more."""
    criteria = risks.criteria
    for group, band in enumerate(risks.people.bands):
        if risks.group_risk[0, group] > band.tolerable * ceiling * share:
            yield "group", group, band.tolerable * ceiling
    n, frequency = (column[0] for column in risks.corners)
    least = max(criteria.fn_least, 1.0)
    ratio = frequency * n**criteria.fn_slope / (criteria.fn_tolerable * ceiling) * (n >= least)
    # The worst corner in each doubling of n: its neighbours would say much the same.
    worst = np.flatnonzero(ratio >= share - SLACK)
    worst = worst[np.argsort(-ratio[worst])]
    firsts = np.unique(np.log2(n[worst]).astype(int), return_index=True)[1]
    for j in worst[np.sort(firsts)[:_CORNERS_A_ROUND]].tolist():
        at = max(float(n[j]) * (1 - _CORNER_MARGIN), least)
        yield "fn", at, ceiling * criteria.fn_tolerable / at**criteria.fn_slope
