"""The soonest way out of the intolerable region, where the cheapest one takes longer."""

from copy import copy
from dataclasses import dataclass

from optimizer.planning.disproportion import Appraiser
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.planning.tolerability import cheapest_tolerable


@dataclass(frozen=True)
class Fastest:
    after: Choice
    years: float
    """Until the risk is tolerable, if all work starts at once."""
    extra_capital: float
    """Over the cheapest way. Mandatory measures count in neither."""
    proven: bool
    """No other way is sooner, or as soon and cheaper."""


def years_to_tolerable(appraiser: Appraiser, built: Choice, target: Choice) -> float:
    """Until the risk is tolerable for good, if all that leads to the tolerable `target` starts at once."""
    leads = appraiser.lead_times(target - built, built)
    times = sorted({0.0, *leads.values()})
    states = (appraiser.options.in_place_of((m for m in leads if leads[m] <= time), built) for time in times)
    breaches = appraiser.model.risk_of(*states).intolerable
    return next(time for n, time in enumerate(times) if not breaches[n:].any())


def fastest_way(
    appraiser: Appraiser, built: Choice, mandatory: Choice, cheapest: Choice, planned: Choice, deadline: Deadline
) -> Fastest | None:
    """None unless some set works sooner than the `cheapest` tolerable one, or than the `planned` one."""
    to_beat = max(years_to_tolerable(appraiser, built, target) for target in (cheapest, planned))
    leads = appraiser.lead_times((m for m in appraiser.options.all if m not in built), built)
    times = sorted(time for time in set(leads.values()) if time < to_beat)
    best, proven = None, True
    while times:  # a bisection, since what works by one time also works by any later one
        if not deadline.allows(appraiser.work(len(leads))):
            proven = False
            break
        middle = len(times) // 2
        hurried = copy(appraiser)
        hurried.options = appraiser.options.barring(m for m, lead in leads.items() if lead > times[middle])
        start = appraiser.options.in_place_of(mandatory - hurried.options.barred, built)
        after: Choice | None = start
        if appraiser.model.risk_of(start).intolerable[0]:
            found = cheapest_tolerable(hurried, start, mandatory, deadline)
            after, proven = found.choice, proven and not found.doubt
        best, times = (best, times[middle + 1 :]) if after is None else (after, times[:middle])
    if best is None:
        return None
    extra = appraiser.capital[list(best - mandatory)].sum() - appraiser.capital[list(cheapest - mandatory)].sum()
    return Fastest(best, years_to_tolerable(appraiser, built, best), float(extra), proven)
