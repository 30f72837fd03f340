"""Holds every system's purchases against its duties, on all cores. A worker imports this, so it imports little."""

from collections.abc import Callable, Mapping
from contextlib import closing

from optimizer.budgets.portable import Portable
from optimizer.budgets.results import Progress
from optimizer.cores import map_on_cores
from optimizer.planning import Deadline
from tracker.analyses.duties import Duties, Judgement, Memory

# One hard system may take this many times an equal part of the time that is left.
_LEEWAY = 4
_TASK = "Finding what is still owed"


def judge_all(
    bought: Mapping[Duties, list[str]], deadline: Deadline, progress: Progress, meanwhile: Callable[[], None] | None
) -> dict[Duties, Judgement]:
    new = [duties for duties, measures in bought.items() if not duties.has_judged(measures)]
    shares = (min(1.0, _LEEWAY / left) for left in range(len(new), 0, -1))
    jobs = (Portable((duties, bought[duties], deadline, share)) for duties, share in zip(new, shares, strict=True))
    if new:
        progress(_TASK, 0, len(new))
    with closing(map_on_cores(_judged, jobs, len(new), meanwhile)) as judged:
        for done, (memory, duties) in enumerate(zip(judged, new, strict=True), 1):
            duties.memory = memory
            progress(_TASK, done, len(new))
    return {duties: duties.judge(measures, 0.0) for duties, measures in bought.items()}


def _judged(job: Portable[tuple[Duties, list[str], Deadline, float]]) -> Memory:
    duties, bought, deadline, share = job.value
    duties.judge(bought, deadline.left * share)
    return duties.memory
