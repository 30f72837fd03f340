import math

import pytest

from tests.tracker.openpsa.models import event, fault_tree, read, tag
from tracker import AlarpError

TIME = "<system-mission-time/>"
RATE = tag("parameter", name="rate")


def value(expression, *others, **options):
    return read(tag("model-data", event("e", expression), *others), **options).trees.events[0].probability


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (tag("add", 0.1, 0.2, 0.3), 0.6),
        (tag("sub", 1, 0.2, 0.3), 0.5),
        (tag("mul", 0.5, tag("int", value=3), 0.1), 0.15),
        (tag("div", 1, 4, 5), 0.05),
        (tag("pow", 10, tag("neg", 3)), 0.001),
        (tag("div", tag("sqrt", 9), tag("pi")), 0.954930),
        (tag("exp", tag("log", tag("abs", -0.25))), 0.25),
        (tag("div", tag("floor", 1.7), tag("ceil", tag("log10", 500))), 1 / 3),
        (tag("mean", tag("min", 0.1, 0.2), tag("max", 0.3, 0.5)), 0.3),
        (tag("ite", tag("and", tag("lt", 1, 2), tag("not", tag("bool", value="false"))), 0.4, 0.6), 0.4),
        (tag("exponential", 1e-3, 100), 0.0951626),
        (tag("exponential", 1e-20, 1), 1e-20),
        (tag("exponential", 1e-5, TIME), 0.0838727),
        (tag("uniform-deviate", 0.1, 0.4), 0.25),
        (tag("normal-deviate", 0.2, 0.01), 0.2),
        (tag("lognormal-deviate", 1e-3, 3, 0.95), 1e-3),
        (tag("lognormal-deviate", -5, 2), math.exp(-3)),
        (tag("gamma-deviate", 2, 0.01), 0.02),
        (tag("beta-deviate", 2, 8), 0.2),
        (tag("histogram", 0, tag("bin", 0.1, 3), tag("bin", 0.5, 1)), (0.05 * 3 + 0.3) / 4),
    ],
)
def test_values(expression, expected):
    assert value(expression) == pytest.approx(expected, rel=1e-6, abs=0)


def test_mission_time_reaches_through_parameters_defined_later():
    rate = tag("define-parameter", tag("div", tag("parameter", name="yearly"), 8760), name="rate", unit="hours-1")
    yearly = tag("define-parameter", 8.76, name="yearly", unit="years-1")
    assert value(tag("exponential", RATE, TIME), rate, yearly, mission_time=100) == pytest.approx(0.0951626)


@pytest.mark.parametrize("unit", ["years-1", "fit"])
def test_a_rate_in_another_unit_is_not_taken_as_hourly(unit):
    with pytest.raises(AlarpError, match="Units are not converted"):
        value(tag("exponential", RATE, TIME), tag("define-parameter", 1e-5, name="rate", unit=unit))


def test_private_parameters():
    own = fault_tree(tag("define-parameter", 0.3, name="rate", role="private"), event("e", RATE))
    model = read(own, tag("model-data", tag("define-parameter", 0.1, name="rate"), event("f", RATE)))
    assert [e.probability for e in model.trees.events] == [0.3, 0.1]


def test_means_and_a_doubtful_lognormal_are_pointed_out():
    model = read(tag("model-data", event("e", tag("exponential", tag("lognormal-deviate", 1e-5, 3), TIME))))
    assert "replaced by its mean" in model.warnings[0]
    assert "mu and sigma" in model.warnings[1]
