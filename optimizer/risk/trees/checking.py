"""What must hold before trees can be solved."""

from collections import Counter
from collections.abc import Iterable, Sequence

from optimizer.model import Conjunction, Gate, TreeError, Trees

DEPTH_LIMIT = 10_000
TYPES = ("and", "or", "atleast", "not", "xor")


def checked_gates(trees: Trees, queries: Sequence[Conjunction] = ()) -> list[Gate]:
    """Every gate, after its inputs. Raises TreeError for the first fault."""
    initiators = {initiator.id for initiator in trees.initiators}
    ids = Counter([e.id for e in trees.events] + [g.id for g in trees.gates] + [i.id for i in trees.initiators])
    for name, uses in ids.items():
        if uses > 1:
            raise TreeError(f"The id {name!r} is defined {uses} times. Give each event and gate an id of its own.")

    def check_known(place: str, names: Iterable[str]) -> None:
        for name in names:
            if name in initiators:
                raise TreeError(f"{place} uses the initiator {name!r}. Use an event with a probability, or a gate.")
            if name not in ids:
                raise TreeError(f"{place} uses {name!r}, which is no event or gate. Define it, or correct the id.")

    for gate in trees.gates:
        _check_shape(gate)
        check_known(f"Gate {gate.id!r}", gate.inputs)
    check_known("A sequence", (condition.id for query in queries for condition in query))
    return _inputs_first(trees)


def _check_shape(gate: Gate) -> None:
    count = len(gate.inputs)
    if gate.type not in TYPES:
        raise TreeError(f"Gate {gate.id!r} has the type {gate.type!r}. Use one of {', '.join(TYPES)}.")
    if gate.type == "not" and count != 1:
        raise TreeError(f"Gate {gate.id!r} is a 'not' with {count} inputs. Give it exactly one.")
    if gate.type == "atleast" and not (isinstance(gate.k, int) and 1 <= gate.k <= count):
        found = "no k" if gate.k is None else f"k = {gate.k}"
        raise TreeError(f"Gate {gate.id!r} has {found}. Give a whole k from 1 to its number of inputs, {count}.")


def _inputs_first(trees: Trees) -> list[Gate]:
    gates = {gate.id: gate for gate in trees.gates}
    depth = {event.id: 0 for event in trees.events}
    ordered = []
    for top in trees.gates:
        trail = {} if top.id in depth else {top.id: iter(top.inputs)}
        while trail:
            gate = gates[next(reversed(trail))]
            below = next((name for name in trail[gate.id] if name not in depth), None)
            if below is None:
                trail.popitem()
                ordered.append(gate)
                depth[gate.id] = 1 + max((depth[name] for name in gate.inputs), default=0)
                if depth[gate.id] > DEPTH_LIMIT:
                    raise TreeError(
                        f"Gate {gate.id!r} is more than {DEPTH_LIMIT:,} gates deep. Merge nested gates of one type."
                    )
            elif below in trail:
                loop = [*list(trail)[list(trail).index(below) :], below]
                shown = loop if len(loop) <= 12 else [*loop[:6], "...", *loop[-5:]]
                raise TreeError(f"Gate {below!r} is in a cycle: {' -> '.join(shown)}. Remove one of these inputs.")
            else:
                trail[below] = iter(gates[below].inputs)
    return ordered
