"""The matrix of severity by likelihood, and the rule that grades a scenario from its figures."""

from optimizer.context.scales import reaches

SEVERITIES = {1: "death or loss of the system", 2: "serious injury or major damage", 3: "minor", 4: "trivial"}
LIKELIHOODS = {
    "A": "almost certain",
    "B": "several times in the service life",
    "C": "once or twice",
    "D": "unlikely",
    "E": "almost never",
}
_CELLS = {
    "excessive": "1A 1B 1C 2A 2B 3A",
    "at the limit": "1D 2C 2D 3B 3C",
    "acceptable": "1E 2E 3D 3E 4A 4B",
    "negligible": "4C 4D 4E",
}
_TIMES_IN_THE_SERVICE_LIFE = {"A": 10.0, "B": 2.0, "C": 0.1, "D": 1e-4, "E": 0.0}
_LOSS_IN_LIVES = {1: 1.0, 2: 0.1, 3: 0.001, 4: 0.0}


def rating(severity: int, likelihood: str) -> str:
    return next(name for name, cells in _CELLS.items() if f"{severity}{likelihood}" in cells)


def likelihood_of(frequency: float, service_life: float) -> str:
    times = frequency * service_life
    return next(grade for grade, least in _TIMES_IN_THE_SERVICE_LIFE.items() if reaches(times, least))


def severity_of(*, kills: bool, injuries: set[str], loss_in_lives: float) -> int:
    """The worse of the harm to people and the loss, which is measured in values of life."""
    harm = 1 if kills else 2 if injuries - {"slight"} else 3 if injuries else 4
    return min(harm, next(grade for grade, least in _LOSS_IN_LIVES.items() if reaches(loss_in_lives, least)))
