"""The searches of all packages, and of all exchanges, for the practicable one with the lowest k_dp."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optimizer.planning.branching import Branching
from optimizer.planning.disproportion import Appraiser, Move
from optimizer.planning.guided import GuidedSearch
from optimizer.planning.options import Choice
from optimizer.planning.screening import contenders, exchange_contenders, life_savers
from optimizer.planning.search import TIME_OUT, Limit, Search, breached_limits
from optimizer.planning.set_search import SetSearch, Space
from optimizer.planning.solver import ONE, SLACK, Deadline, Linear, OutOfTimeError, total
from optimizer.planning.tolerability import Found
from optimizer.risk import Floats

# After this many answers that only tie, with the best or in lives with the state, ask for a clear improvement.
_TIES = 6
# A limit that the state is this near to is likely to matter.
_NEARLY_BREACHED = 0.8
# An exchange may raise individual risk a little, and with it the limit on k_dp.
_HEADROOM = 1.01
# With so few members, and no limit near, branching mostly ends within this many nodes, and then is the quicker search.
_QUICK_MEMBERS, _QUICK_NODES = 64, 5000


@dataclass(frozen=True)
class _Question:
    """Which move from `state` has the lowest k_dp, up to `k_limit`? It keeps `kept` but for what `members` replace."""

    appraiser: Appraiser
    state: Choice
    kept: Choice
    locked: Choice
    members: set[int]
    k_limit: float
    deadline: Deadline

    @cached_property
    def totals(self) -> Floats:
        """The state's yearly cost, level loss and weighted lives."""
        appraiser, now = self.appraiser, self.appraiser.risks(self.state)
        cost = appraiser.yearly_cost[list(self.state)].sum()
        return np.array([cost, appraiser.level_loss(now).sum(), appraiser.weighted_lives(now).sum()])

    @cached_property
    def savers(self) -> set[int]:
        return self.members & life_savers(self.appraiser, self.kept, self.locked)

    @cached_property
    def wanted(self) -> set[int]:
        """The members that need not be passengers."""
        options, useful = self.appraiser.options, self.savers | self.state
        return {m for m in self.members if m in useful or options.dependants[m] or options.rivals[m] & self.kept}

    @cached_property
    def space(self) -> Space:
        return Space(self.appraiser, self.kept, self.locked, self.wanted)

    def ask(self, search: SetSearch, k: float) -> None:
        """For no more lives lost than now, at a k_dp of k or less."""
        price = (max(k, 0.0) if isinstance(search, Branching) else k) * self.appraiser.life_value
        search.prices = np.array([[1.0, 1.0, price], [0.0, 0.0, 1.0]])
        search.allowed = search.prices @ self.totals

    def passengers(self, after: Choice) -> list[int]:
        """The new measures that nothing requires, and without which the move would save as many lives."""
        options, added = self.appraiser.options, after - self.state - self.kept
        rests = {m: rest for m in added if (rest := options.without(m, self.kept, after)) is not None}
        moves = self.appraiser.appraise(after, list(rests.values()))
        return [m for m, move in zip(rests, moves, strict=True) if move.appraisal.lives_saved >= 0]


class ExchangeMemory:
    """Carries the guided search from one exchange of a plan to the next, with all that it has ruled out.

    A set that is a practicable exchange for a later state is one for an earlier state too, provided that the later
    state is, and that the limit on k_dp has not risen.
    """

    def __init__(self) -> None:
        self._last: tuple[_Question, GuidedSearch] | None = None

    @property
    def is_in_use(self) -> bool:
        return self._last is not None

    def search_for(self, question: _Question, limits: Iterable[Limit] = ()) -> GuidedSearch | None:
        search: GuidedSearch | None
        if self._last and _lies_within(question, self._last[0]):
            k_limit, search = min(self._last[0].k_limit, question.k_limit * _HEADROOM), self._last[1]
        else:
            k_limit, search = question.k_limit * _HEADROOM, GuidedSearch.if_suited(question.space, question.state)
        if search:
            self._last = replace(question, k_limit=k_limit), search
            question.ask(search, k_limit)
            search.add_limits(limits)
            search.narrow(question.deadline)
        return search


def _lies_within(later: _Question, earlier: _Question) -> bool:
    if (later.appraiser, later.kept, later.locked) != (earlier.appraiser, earlier.kept, earlier.locked):
        return False
    cost, loss, lives = later.totals - earlier.totals
    practicable = lives <= 0 and cost + loss + earlier.k_limit * later.appraiser.life_value * lives <= 0
    return bool(practicable) and later.k_limit <= earlier.k_limit and later.wanted <= earlier.wanted


def best_package(
    appraiser: Appraiser, state: Choice, locked: Choice, deadline: Deadline, k_limit: float | None = None
) -> Found:
    """A package adds measures, and gives up only the alternatives that they replace.

    `k_limit` takes the place of the limit that the criteria set.
    """
    k_limit = k_limit or appraiser.risks(state).k_limit()
    members = contenders(appraiser, state, locked, k_limit, deadline)
    return _best(_Question(appraiser, state, state, locked, members, k_limit, deadline))


def best_exchange(
    appraiser: Appraiser, state: Choice, kept: Choice, locked: Choice, deadline: Deadline, memory: ExchangeMemory
) -> Found:
    """An exchange may also give up any measure of `state` that is not in `kept`: what is built or mandatory."""
    k_limit = appraiser.risks(state).k_limit()
    members = exchange_contenders(appraiser, state, kept, locked, k_limit)
    return _best(_Question(appraiser, state, kept, locked, members, k_limit, deadline), memory)


def _best(question: _Question, memory: ExchangeMemory | None = None) -> Found:
    if not question.members:
        return Found(None)
    if question.deadline.left <= 0:
        return Found(None, TIME_OUT)
    best, finished = None, False
    for search in _own_searches(question, memory):
        best, finished = _by_own_search(question, search, best)
        if finished:
            break
    if not finished:
        with suppress(OutOfTimeError):
            return _by_solver(question, best)
    return Found(best.after if best else None, None if finished else TIME_OUT)


def _own_searches(question: _Question, memory: ExchangeMemory | None) -> Iterator[SetSearch]:
    """Those to try in turn, before the solver."""
    if question.appraiser.model.mechanisms:
        return
    near = list(breached_limits(question.appraiser.risks(question.state), 1.0, _NEARLY_BREACHED))
    if memory and not memory.is_in_use and not near and len(question.wanted) <= _QUICK_MEMBERS:
        yield Branching(question.space, _QUICK_NODES)
    search = (memory.search_for(question, near) if memory else None) or Branching(question.space)
    search.add_limits(near)
    yield search


def _by_own_search(question: _Question, search: SetSearch, best: Move | None) -> tuple[Move | None, bool]:
    """The best move found, and whether the search ran to its end."""
    appraiser = question.appraiser
    question.ask(search, _k_dp(best) if best else question.k_limit)
    for offers in search.offers(question.deadline):
        moves = appraiser.appraise(question.state, offers)
        for move in sorted((move for move in moves if move.appraisal.practicable(question.k_limit)), key=_k_dp):
            if not question.deadline.allows(appraiser.work(len(move.after - question.kept))):
                return best, False
            if best and _k_dp(move) >= _k_dp(best):
                break
            if move.intolerable:
                search.rule_out_breaches(move.after)
            elif not question.passengers(move.after):
                question.ask(search, _k_dp(best := move))
    return best, search.finished


def _k_dp(move: Move) -> float:
    return np.inf if move.appraisal.k_dp is None else move.appraisal.k_dp


def _by_solver(question: _Question, to_beat: Move | None) -> Found:
    """Dinkelbach's method: minimise C - B_e - k * w * L * dN, and lower k to each answer's own k_dp."""
    appraiser, state, kept = question.appraiser, question.state, question.kept
    best, k = (to_beat.after, _k_dp(to_beat)) if to_beat else (None, question.k_limit)
    search = _without_plain_passengers(question)
    _, loss, lives = question.totals.tolist()
    saved = Linear(constant=lives) - search.lives()
    before = float(appraiser.yearly_cost[list(state - search.fixed)].sum() + loss)
    net_cost = search.priced(appraiser.yearly_cost) + search.loss() - Linear(constant=before)
    search.programme.at_least(saved * (1 / saved.size), -SLACK)
    search.exclude(state)
    ties = no_gains = 0
    while True:
        value = saved * (k * appraiser.life_value)
        objective = (net_cost - value) * (1 / max(net_cost.size, value.size if k else 0.0))
        search.programme.at_most(objective, SLACK if ties < _TIES else -SLACK)
        solution = search.programme.minimise(objective, question.deadline)
        if solution.values is None:
            return Found(best, TIME_OUT if solution.status == "unfinished" else search.doubt)
        after = search.choice(solution)
        search.exclude(after)
        [move] = appraiser.appraise(state, [after])
        if move.intolerable:
            search.rule_out_breaches(after)
        passengers = question.passengers(after)
        for passenger in passengers:
            search.exclude(after, _bearing_on(appraiser, passenger, kept))
        k_dp = move.appraisal.k_dp
        if k_dp is None and kept != state and (no_gains := no_gains + 1) == _TIES:
            # Measures that are alike can be swapped for one another in very many ways, none of which saves a life.
            search.programme.at_least(saved * (1 / saved.size), SLACK)
        if passengers or k_dp is None or not move.allowed(question.k_limit):
            continue
        if best is None or k_dp < k:
            best, k = after, k_dp
        else:
            ties += 1


def _without_plain_passengers(question: _Question) -> Search:
    """A measure that can save no life is added only if another needs it."""
    options, kept = question.appraiser.options, question.kept
    search = Search.onward(question.appraiser, kept, question.locked, question.members, deadline=question.deadline)
    if kept == question.state:
        search.programme.at_least(total(search.x[m] for m in question.savers), 1.0)
    for m in question.members - question.savers - question.state:
        released = (p for rival in options.rivals[m] & kept for p in options.requires[rival])
        reasons = [*map(search.flag, options.dependants[m]), *(ONE - search.flag(p) for p in released)]
        search.programme.at_most(search.x[m] - total(reasons), 0.0)
    return search


def _bearing_on(appraiser: Appraiser, member: int, state: Choice) -> set[int]:
    """The measures that decide whether this one is a passenger."""
    options, touches = appraiser.options, appraiser.model.touches
    swapped = (options.rivals[member] & state) | {member}
    overlapping = np.flatnonzero(touches[:, touches[list(swapped)].any(axis=0)].any(axis=1)).tolist()
    restored_needs = (options.requires[m] for m in swapped - {member})
    return set(overlapping).union(swapped, options.dependants[member], *restored_needs)
