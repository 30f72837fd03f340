"""The cheapest way out of the intolerable region, or failing that the safest programme."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from optimizer.model import TOLERANCE
from optimizer.planning import guided
from optimizer.planning.branching import Branching
from optimizer.planning.by_cost import clearly_cheapest
from optimizer.planning.disproportion import Appraiser, Move
from optimizer.planning.options import Choice
from optimizer.planning.search import TIME_OUT, Search, breached_limits
from optimizer.planning.set_search import SetSearch, Space
from optimizer.planning.singles import most_gained
from optimizer.planning.solver import Deadline, OutOfTimeError

# Costs are scaled up to this, so that small ones stay far above the solver's tolerances.
_DEAREST = 1e4
_WORTHWHILE_GAIN = 1e-3
_LEAP_BATCH = 64
# A set must be cheaper by this share to count as better, or sets that tie would all be tried.
_CHEAPER = 1e-8
BRANCHED = range(24, 65)
"""With this many open measures, branching is tried where the guided search is not suited."""
# The less a search allows, the sooner it ends. So it first allows only these shares above the least cost conceivable.
_GUESSES = (0.005, 0.015, 0.04, 0.1)


@dataclass(frozen=True)
class Found:
    choice: Choice | None
    doubt: str | None = None
    """Why the search proves nothing, if it does not."""
    near_miss: Choice | None = None
    """The solver's last answer, where that broke a limit."""


def way_to_tolerability(
    appraiser: Appraiser, state: Choice, locked: Choice, deadline: Deadline
) -> tuple[Choice, str | None]:
    """The set to reach from an intolerable `state`, and any doubt about it. Alternatives replace what is not locked."""
    found = cheapest_tolerable(appraiser, state, locked, deadline)
    if found.choice is not None:
        return found.choice, found.doubt
    return _safest(appraiser, state, locked, _descend(appraiser, locked, state, deadline), deadline), found.doubt


def cheapest_tolerable(appraiser: Appraiser, state: Choice, locked: Choice, deadline: Deadline) -> Found:
    own = _by_own_search(appraiser, state, locked, deadline)
    found = _cheapest_under(appraiser, state, locked, 1.0, deadline) if own.doubt else own
    candidates = [choice for choice in dict.fromkeys([found.choice, own.choice]) if choice is not None]
    if found.doubt or not candidates:
        # The descent ignores cost, so it does best from a cheap set that nearly sufficed.
        fallbacks = [
            _descend(appraiser, locked, start, deadline) for start in dict.fromkeys([state, found.near_miss or state])
        ]
        if found.doubt and not candidates and appraiser.work(1) and not deadline.overrun:
            # The descent may take a whole chain of prerequisites in one move, with no time left to trim it.
            fallbacks.append(_leap(appraiser, locked, state))
        breaches = appraiser.model.risk_of(*fallbacks).intolerable
        candidates += [fallback for fallback, breach in zip(fallbacks, breaches, strict=True) if not breach]
    trimmed = (_trim(appraiser, state, choice, deadline) for choice in candidates)
    cheapest = min(trimmed, key=lambda choice: appraiser.yearly_cost[list(choice)].sum(), default=None)
    return Found(cheapest, found.doubt or (TIME_OUT if appraiser.work(1) and deadline.overrun else None))


def _by_own_search(appraiser: Appraiser, state: Choice, locked: Choice, deadline: Deadline) -> Found:
    """With a doubt, and the best set that it saw, unless that settles it."""
    free = appraiser.options.open_to(state, locked)
    if (len(free) not in guided.SIZES and len(free) not in BRANCHED) or appraiser.model.mechanisms or not deadline.left:
        return Found(None, TIME_OUT)
    space, everything = Space(appraiser, state, locked, free), float(np.abs(appraiser.yearly_cost).sum() + 1)
    leap = _leap(appraiser, locked, state)
    search: SetSearch | None = guided.GuidedSearch.if_suited(space, leap)
    if search is None:
        # Its bound on F(n) is weak, so a breach of the F-N line is left to the solver.
        if len(free) not in BRANCHED or appraiser.model.risk_of(state).societally_intolerable[0]:
            return Found(None, TIME_OUT)
        search = Branching(space)
    search.prices, search.allowed = np.array([[1.0, 0.0, 0.0]]), np.array([everything])
    search.rule_out_breaches(state)
    best, guesses = _cheapest_offered(search, [[leap]]), []
    if isinstance(search, guided.GuidedSearch):
        least, rounded = search.first_look(deadline)
        best = _cheapest_offered(search, [rounded], best)
        guesses = [least + share * abs(least - space.fixed_cost) for share in _GUESSES]
    most = float(search.allowed[0])
    for ceiling in (*(guess for guess in guesses if guess < most), most):
        search.allowed, before = np.array([ceiling]), best
        best = _cheapest_offered(search, search.offers(deadline), best)
        if best is not before or not search.finished:
            break
    return Found(best, None if search.finished else TIME_OUT)


def _cheapest_offered(search: SetSearch, batches: Iterable[list[Choice]], best: Choice | None = None) -> Choice | None:
    """Of the tolerable sets that the search allows. From each on, it allows only cheaper ones."""
    appraiser = search.space.appraiser
    for offers in batches:
        costs = (appraiser.model.flags(offers) @ appraiser.yearly_cost).tolist()
        for cost, offer in sorted(zip(costs, offers, strict=True), key=lambda pair: pair[0]):
            if cost >= search.allowed[0]:
                break
            if (risks := appraiser.model.risk_of(offer)).intolerable[0]:
                search.add_limits(breached_limits(risks, 1.0))
            else:
                best, search.allowed = offer, np.array([cost - _CHEAPER * abs(cost)])
    return best


def _cheapest_under(appraiser: Appraiser, state: Choice, locked: Choice, ceiling: float, deadline: Deadline) -> Found:
    """Minimise the yearly cost, with every risk under `ceiling` times its limit."""
    free = appraiser.options.open_to(state, locked)
    if not free:
        return Found(None)
    if ceiling == 1 and deadline.left > 0 and (quick := clearly_cheapest(appraiser, state, free)) is not None:
        return Found(quick)
    try:
        search = Search.onward(appraiser, state, locked, free, deadline=deadline)
    except OutOfTimeError:
        return Found(None, TIME_OUT)
    cost = search.priced(appraiser.yearly_cost)
    objective = cost * (_DEAREST / cost.size)
    bearing_on_risk = np.flatnonzero(appraiser.model.touches.any(axis=1)).tolist()
    choice = state
    while True:
        search.rule_out_breaches(choice, ceiling)
        search.exclude(choice, bearing_on_risk)
        solution = search.programme.minimise(objective, deadline)
        doubt = TIME_OUT if solution.status == "unfinished" else search.doubt
        if solution.values is None:
            return Found(None, doubt, near_miss=choice)
        choice = search.choice(solution)
        risks = appraiser.model.risk_of(choice)
        if not risks.intolerable[0] or (ceiling > 1 and risks.exceedance[0] < ceiling):
            return Found(choice, doubt)


def _descend(appraiser: Appraiser, locked: Choice, state: Choice, deadline: Deadline) -> Choice:
    """Take the move that most lowers the worst risk, or else saves most lives, until tolerable or stuck."""
    seen = {state}
    while (risks := appraiser.model.risk_of(state)).intolerable[0]:
        if not deadline.allows(appraiser.work(len(appraiser.measures) - len(state))):
            return _leap(appraiser, locked, state)
        now = float(risks.exceedance[0])
        afters = [after for after in appraiser.options.moves(state, locked).values() if after not in seen]
        moves = [move for move in appraiser.appraise(state, afters) if _is_safer(move, now)]
        if not moves:
            break
        state = min(moves, key=lambda move: (move.exceedance, -move.appraisal.lives_saved)).after
        seen.add(state)
    return state


def _leap(appraiser: Appraiser, locked: Choice, state: Choice) -> Choice:
    """For when time has run out: add measures in one order, most lives for the money first, until tolerable."""
    lives, cost = most_gained(appraiser, state)[0], np.maximum(appraiser.yearly_cost, 0.0)
    helpful = [m for m in appraiser.options.all if appraiser.model.touches[m].any()]
    order = sorted(helpful, key=lambda m: cost[m] / lives[m] if lives[m] else np.inf)
    way, best = appraiser.options.with_each(state, locked, order), state
    least = float(appraiser.model.risk_of(state).exceedance[0])
    while afters := list(islice(way, _LEAP_BATCH)):
        risks = appraiser.model.risk_of(*afters)
        if not risks.intolerable.all():
            return afters[risks.intolerable.argmin()]
        if risks.exceedance.min() < least:
            best, least = afters[risks.exceedance.argmin()], float(risks.exceedance.min())
    return best


def _is_safer(move: Move, exceedance: float) -> bool:
    no_worse = move.exceedance <= exceedance * (1 + TOLERANCE) and move.appraisal.lives_saved > 0
    return no_worse or move.exceedance < exceedance * (1 - TOLERANCE)


def _safest(appraiser: Appraiser, state: Choice, locked: Choice, best: Choice, deadline: Deadline) -> Choice:
    """Lower the ceiling for as long as the solver finds a set beneath it."""
    while (ceiling := float(appraiser.model.risk_of(best).exceedance[0]) * (1 - _WORTHWHILE_GAIN)) > 1:
        safer = _cheapest_under(appraiser, state, locked, ceiling, deadline).choice
        if safer is None:
            break
        best = _descend(appraiser, locked, safer, deadline)
    return best


def _trim(appraiser: Appraiser, state: Choice, choice: Choice, deadline: Deadline) -> Choice:
    """Drop, dearest first, what tolerability does not need: free measures tie for the solver.

    Putting a weaker alternative in place of a built one may save money, but tolerability never calls for it.
    """
    while deadline.allows(appraiser.work(len(choice - state))):
        dearest_first = sorted(choice - state, key=lambda m: (-appraiser.yearly_cost[m], m))
        rests = [rest for m in dearest_first if (rest := appraiser.options.without(m, state, choice)) is not None]
        tolerable = (move for move in appraiser.appraise(choice, rests) if not move.intolerable)
        lesser = next((m for m in tolerable if m.appraisal.yearly_cost <= 0 or m.appraisal.lives_saved > 0), None)
        if lesser is None:
            return choice
        choice = lesser.after
    return choice
