"""Whether a practicable step is left, on one date or on all that are to come, without making the whole plan."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from optimizer.model import TOLERANCE, System
from optimizer.planning.disproportion import Appraiser, Move
from optimizer.planning.options import Choice
from optimizer.planning.packages import best_package
from optimizer.planning.singles import appraised, best_move
from optimizer.planning.solver import Deadline

AppraiserOn = Callable[[date], Appraiser]


@dataclass(frozen=True)
class Outlook:
    owed_until: date
    """A step is practicable on every day before this."""
    clear: bool
    """It is proven that none is on any day after that. Otherwise nothing is known of those days."""


def practicable_moves(
    appraiser: Appraiser, built: Choice, k_limit: float, among: Iterable[int] | None = None
) -> dict[int, Move]:
    """By measure: its move, with its missing prerequisites, where that is practicable and leaves the risk tolerable."""
    wanted = list(appraiser.options.all if among is None else among)
    moves = appraised(appraiser, built, appraiser.options.locked_in(built), wanted)
    return {m: move for m, move in moves if move.allowed(k_limit)}


def practicable_package(appraiser: Appraiser, built: Choice, k_limit: float, deadline: Deadline) -> Move | None:
    """The best package under this limit, if one is found in time."""
    found = best_package(appraiser, built, appraiser.options.locked_in(built), deadline, k_limit).choice
    return None if found is None else appraiser.appraise(built, [found])[0]


def practicable_step(appraiser: Appraiser, built: Choice, deadline: Deadline) -> tuple[Move | None, bool]:
    """A practicable move or package from a state with a duty, and whether the answer is certain.

    Nothing is planned yet, so there is nothing to exchange.
    """
    locked, k_limit = appraiser.options.locked_in(built), appraiser.risks(built).k_limit()
    if move := best_move(appraiser, built, locked, Deadline(np.inf), k_limit=k_limit)[0]:
        return move, True
    found = best_package(appraiser, built, locked, deadline)
    if found.choice is None:
        return None, found.doubt is None
    return appraiser.appraise(built, [found.choice])[0], True


def outlook(appraiser_on: AppraiserOn, built: Choice, since: date, solve_until: date, seconds: float) -> Outlook:
    """As the service life shortens every k_dp rises, unless something ages or lives are discounted faster than money.

    The solver is not started for days after `solve_until`.
    """
    model, on, deadline = appraiser_on(since).model, since, Deadline(seconds)
    if model.ages or not k_dp_only_rises(model.system):
        return Outlook(since, clear=False)
    k_limit = model.risk_of(built).k_limit()
    while on < model.system.end_of_life:
        move, certain = practicable_step(appraiser_on(on), built, deadline if on <= solve_until else Deadline(0))
        if move is None:
            return Outlook(on, clear=certain)
        on = lapses_on(appraiser_on, built, move, k_limit, on)
    return Outlook(on, clear=True)


def k_dp_only_rises(system: System) -> bool:
    """It knows nothing of a system's neighbours, whose ageing moves the limit: `RiskModel.ages` does."""
    members = system.members or [system]
    return not system.ages and all((each.health_discount_rate or 0.0) <= each.discount_rate for each in members)


def lapses_on(
    appraiser_on: AppraiserOn, before: Choice, move: Move, k_limit: float, since: date, last: date = date.max
) -> date:
    """The first day after `since` on which the move is no longer practicable.

    It is the end of life if no day up to `last` is one.
    """
    added, dropped, saved = list(move.after - before), list(before - move.after), move.appraisal
    model = appraiser_on(since).model
    end = model.system.end_of_life
    if last <= since:
        return end
    # Only ageing and a site weigh one scenario's lives differently from another's.
    alike = not (model.ages or model.system.members)
    lives_saved = None if alike else -np.diff(model.risk_of(before, move.after).lives_by_scenario, axis=0)[0]

    def lapsed(day: int) -> bool:
        then = appraiser_on(date.fromordinal(day))
        net_cost = float(then.yearly_cost[added].sum() - then.yearly_cost[dropped].sum()) - saved.loss_avoided
        weighted = saved.lives_saved if lives_saved is None else float(lives_saved @ then.lives_weights)
        worth = k_limit * (1 + TOLERANCE) * then.life_value * weighted
        return net_cost > worth or not then.options.barred.isdisjoint(added)

    if last < end and not lapsed(last.toordinal()):
        return end
    days = range(since.toordinal() + 1, min(last, end).toordinal())
    return date.fromordinal(days.start + bisect_left(days, True, key=lapsed))
