"""Each system's menu: the few sets of measures that could be part of a best allocation."""

from collections.abc import Callable, Generator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from optimizer.budgets.candidates import Candidate
from optimizer.budgets.grid import Grid, Indices, grid_of
from optimizer.budgets.ledger import CAPITAL, COST, INTOLERABLE, MANDATORY_UNMET, Ledger
from optimizer.budgets.offers import Offers
from optimizer.budgets.pareto import front, staircase
from optimizer.budgets.portable import Portable
from optimizer.budgets.ranking import Step, ratio_chain
from optimizer.cores import map_on_cores
from optimizer.planning.options import Choice
from optimizer.planning.solver import SLACK, Deadline
from optimizer.planning.tolerability import way_to_tolerability
from optimizer.risk import Flags, Floats

AT_A_GLANCE = 8
"""The subsets of this many measures take no longer to value than a ranking, so they are valued even out of time."""
_CUTTING_ROUNDS, _LONGEST_CHAIN = 12, 128
# Each measure is charged this share of the largest figure, so that rounding never buys a useless one.
_NOISE = 1e-14


@dataclass(frozen=True)
class Menu:
    added: Flags
    """Sets of new measures."""
    rows: Floats
    """What each adds to the ledger."""
    exact: bool
    """True if every set that could be best is here. False if the sets were picked by ranking."""
    doubt: str | None = None
    hurried: bool = False
    """Time ran out while it was made, so it is worth making again."""

    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        priced = self.rows @ prices
        floor = float(priced.min())
        order = np.argsort(priced, kind="stable")
        order = order[(priced[order] <= floor + slack) & (room is None or (self.rows[order] <= room).all(axis=1))]
        cutoff = float(priced[order[most]]) if len(order) > most else floor + slack
        return Offers(self.added[order[:most]].astype(np.int8) - 1, self.rows[order[:most]], floor, cutoff)


def duty_menus(
    candidates: Sequence[Candidate], ledger: Ledger, share: Deadline, deadline: Deadline
) -> Generator[Menu, None, None]:
    """On all cores. Each candidate is also told its duty level."""
    jobs = (Portable((candidate, ledger.uses(candidate)[:, 0], share, deadline)) for candidate in candidates)
    for (menu, level), candidate in zip(map_on_cores(_with_level, jobs, len(candidates)), candidates, strict=True):
        candidate.curable, candidate.allowed_exceedance = level
        yield menu


def full_menus(
    systems: Sequence[tuple[Candidate, Menu]], ledger: Ledger, by_running: bool, deadline: Deadline
) -> Generator[Menu, None, None]:
    """On all cores, from each candidate and its duty menu."""
    jobs = (Portable((c, ledger.uses(c)[:, 0], duties, by_running, deadline)) for c, duties in systems)
    return map_on_cores(_unpacked_full_menu, jobs, len(systems))


def _with_level(job: Portable[tuple[Candidate, Floats, Deadline, Deadline]]) -> tuple[Menu, tuple[bool, float]]:
    menu, candidate = _duty_menu(*job.value), job.value[0]
    return menu, (candidate.curable, candidate.allowed_exceedance)


def _unpacked_full_menu(job: Portable[tuple[Candidate, Floats, Menu, bool, Deadline]]) -> Menu:
    return _full_menu(*job.value)


def _menu_of(candidate: Candidate, uses: Floats, added: Flags, exact: bool) -> Menu:
    """`uses` is what each measure adds to the ledger."""
    rows = added @ uses
    value, rows[:, INTOLERABLE] = candidate.assess(added)
    rows[:, COST], rows[:, MANDATORY_UNMET] = -value, (~added[:, list(candidate.mandatory)]).sum(axis=1)
    return Menu(added, rows, exact)


def _duty_menu(candidate: Candidate, uses: Floats, share: Deadline, deadline: Deadline) -> Menu:
    """The sets that meet the duties, by rising capital. This also finds out whether the system is curable.

    A large system has only the `share` of the time. After the `deadline`, a small one is searched only for its duties.
    """
    candidate.curable, candidate.allowed_exceedance = True, 1.0
    fixed = candidate.lawful
    if candidate.enumerable(fixed) and (
        deadline.left > 0 or candidate.enumerable(fixed, AT_A_GLANCE) or candidate.model.risk_of(fixed).intolerable[0]
    ):
        menu = _meeting_the_duties(candidate, uses)
    else:
        start, doubt = _least_capital(candidate, fixed, share)
        menu = _along(candidate, uses, start, ratio_chain(candidate, start, candidate.locked, share))
        menu = replace(menu, doubt=doubt, hurried=share.left <= 0)
    order = staircase(menu.rows[:, CAPITAL], -menu.rows[:, COST])
    return replace(menu, added=menu.added[order], rows=menu.rows[order])


def _full_menu(candidate: Candidate, uses: Floats, duties: Menu, by_running: bool, deadline: Deadline) -> Menu:
    """Also the sets that leave duties unmet, take other shared measures or cost less to run. The first is empty."""
    nothing = candidate.model.flags([()])
    if candidate.enumerable() and (deadline.left > 0 or candidate.enumerable(most=AT_A_GLANCE)):
        added = _fronts(grid_of(candidate, candidate.built), by_running)
        return _menu_of(candidate, uses, np.vstack([nothing, added]), exact=True)
    starts = dict.fromkeys([candidate.built, candidate.lawful])
    locked_in = candidate.options.locked_in
    chains = [_sets(candidate, start, ratio_chain(candidate, start, locked_in(start), deadline)) for start in starts]
    few = [sets[:: len(sets) // _LONGEST_CHAIN + 1] for sets in chains]
    menu = _menu_of(candidate, uses, np.vstack([nothing, *few]), exact=False)
    added, rows = np.vstack([menu.added, duties.added]), np.vstack([menu.rows, duties.rows])
    return Menu(added, rows, exact=False, hurried=deadline.left <= 0)


def _along(candidate: Candidate, uses: Floats, start: Choice, chain: list[Step]) -> Menu:
    """From a state that meets the duties. No step of a chain undoes that, and each knows its gain."""
    added = _sets(candidate, start, chain)
    first, rows = _menu_of(candidate, uses, added[:1], exact=False).rows[0], added @ uses
    rows[:, :COST], rows[:, COST] = first[:COST], first[COST] - np.cumsum([0.0, *(step.gain for step in chain)])
    return Menu(added, rows, exact=False)


def _sets(candidate: Candidate, start: Choice, chain: list[Step]) -> Flags:
    """The new measures at the start, and after each step."""
    flags = candidate.model.flags
    return np.logical_xor.accumulate(flags([start, *(step.change for step in chain)])) & ~flags([candidate.built])


def _least_capital(candidate: Candidate, fixed: Choice, deadline: Deadline) -> tuple[Choice, str | None]:
    if (tied := candidate.tied) is not candidate.options:
        rest = frozenset[int]().union(*(tied.needs[m] for m in candidate.mandatory)) - fixed
        fixed = tied.with_added(fixed, rest, candidate.locked) or fixed
    if not candidate.model.risk_of(fixed).intolerable[0]:
        return fixed, None
    by_capital = copy(candidate.appraiser)
    by_capital.yearly_cost, by_capital.options = by_capital.capital, tied
    state, doubt = way_to_tolerability(by_capital, fixed, candidate.locked | (fixed - candidate.lawful), deadline)
    if (risks := candidate.model.risk_of(state)).intolerable[0]:
        candidate.curable, candidate.allowed_exceedance = False, float(risks.exceedance[0])
        if fixed != candidate.lawful:
            doubt = doubt or "the other parts of a mandatory shared measure may stand in the way"
    return state, doubt


def _meeting_the_duties(candidate: Candidate, uses: Floats) -> Menu:
    """The sets that meet the duties, and that no other such set beats on both cost and value."""
    grid, mandatory = grid_of(candidate, candidate.lawful), candidate.model.flags([candidate.mandatory])
    worth, charged = _worth(grid)
    risks = candidate.risks_with(mandatory) if candidate.mandatory else candidate.risks_as_built
    best = partial(front, capital=grid.total(candidate.appraiser.capital), value=charged)
    alive, too_high = grid.buildable.copy(), risks.individually_intolerable[-1]
    if too_high:
        alive &= grid.individual_exceedance <= 1 + SLACK
    # Where no purchase raises a risk, a limit that the mandatory measures keep needs no further look.
    settled = candidate.only_lowers and not risks.societally_intolerable[-1]
    index = best(np.flatnonzero(alive)) if settled else _meeting_the_level(grid, alive, best)
    if settled and too_high and (grid.individual_exceedance[index] > 1 - SLACK).any():
        index = _meeting_the_level(grid, alive, best)
    if not len(index):
        candidate.curable, candidate.allowed_exceedance = False, float(grid.exceedance[grid.buildable].min())
        index = _meeting_the_level(grid, grid.buildable.copy(), best)
    added = grid.added(index)
    rows = added @ uses
    gain = worth[0] - worth[index] - (added & ~mandatory) @ candidate.weighted_cost
    rows[:, COST] = -gain - (candidate.value(risks, mandatory) if candidate.mandatory else 0.0)
    return Menu(added, rows, exact=True)


def _worth(grid: Grid) -> tuple[Floats, Floats]:
    """By subset: what the harm that it leaves takes off the objective, and its value for comparing with others."""
    per_life, per_money = grid.candidate.weights
    worth = grid.lives(per_life) + grid.loss(per_money) if per_money.any() else grid.lives(per_life)
    charged = grid.total(-grid.candidate.weighted_cost - _NOISE * worth.max())
    charged -= worth
    return worth, charged


def _fronts(grid: Grid, by_running: bool) -> Flags:
    """The sets that no other beats on both cost and value.

    Sets compete only with those that have the same shared measures and as many mandatory ones, and the best that meet
    the duty level are kept as well.
    """
    candidate = grid.candidate
    running = grid.total(candidate.running) if by_running else None
    best = partial(front, capital=grid.total(candidate.appraiser.capital), value=_worth(grid)[1], running=running)
    kind_of = np.zeros(len(candidate.measures))
    kind_of[grid.free] = [
        (m in candidate.mandatory) + (64 << b) * (m in candidate.shared) for b, m in enumerate(grid.free)
    ]
    kinds = grid.total(kind_of)
    found = []
    for kind in np.unique(kinds[grid.buildable]):
        alive = grid.buildable & (kinds == kind)
        found += [best(np.flatnonzero(alive)), _meeting_the_level(grid, alive, best)]
    return grid.added(np.unique(np.concatenate(found)))


def _meeting_the_level(grid: Grid, alive: Flags, best: Callable[[Indices], Indices]) -> Indices:
    """The best sets that meet the duty level.

    Most risk limits exclude none of the best sets, so a limit is worked out for all subsets only after one of the best
    breaks it.
    """
    level = grid.candidate.allowed_exceedance * (1 + SLACK)
    for _ in range(_CUTTING_ROUNDS):
        index = best(np.flatnonzero(alive))
        risks = grid.risks(index)
        bad = np.flatnonzero(grid.candidate.breaks(risks))
        if not bad.size:
            return index
        alive[index[bad]] = False
        if risks.individually_intolerable.any():
            alive &= grid.individual_exceedance <= level
        n, height = (each[bad[risks.societally_intolerable[bad]]] for each in (risks.corners[0], risks.corner_heights))
        corners = np.unique(n[np.arange(len(n)), height.argmax(axis=1)])
        for corner in corners[:: len(corners) // 4 + 1].tolist():
            alive &= grid.societal_exceedance(corner) <= level
    return best(np.flatnonzero(alive & ~grid.breaks()))
