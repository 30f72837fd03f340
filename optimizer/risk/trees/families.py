"""The minimal solutions of a diagram, as a zero-suppressed diagram of sets.

OxiDD's own has no operation that removes supersets.
"""

import sys

from optimizer.model import TreeError
from optimizer.risk.trees.formulas import FALSE, TRUE
from optimizer.risk.trees.nodes import Nodes

EMPTY, BASE = 0, 1  # no set at all, and the empty set alone


class Families:
    """A node (member, high, low) holds the sets of `low`, and those of `high` with the member added.

    A member is the complement (~) of an event's position, or a module's family, any one set of which is added.
    """

    def __init__(self, diagram: Nodes, node_limit: int, coherent: bool) -> None:
        self.nodes = [(0, 0, 0), (0, 0, 0)]
        self._diagram, self._limit = diagram, node_limit
        # Without negation a superset is always an equal set, and the plain difference is far less work.
        self._only_equal = coherent
        self._rank = [sys.maxsize, sys.maxsize]
        self._known: dict[tuple[int, int, int, int], int] = {}
        self._differences: dict[int, int] = {}

    def minimal(self, root: int) -> int:
        """The smallest sets of events that make the reference true when no other event happens."""
        diagram = self._diagram
        tests, highs, lows, ranks = (a.tolist() for a in (diagram.test, diagram.high, diagram.low, diagram.rank))
        found = {TRUE: BASE, FALSE: EMPTY}
        waiting = [root]
        while waiting:
            ref = waiting[-1]
            node, negated = ref >> 1, ref & 1
            if ref in found:
                waiting.pop()
                continue
            test, high, low = tests[node], highs[node] ^ negated, lows[node] ^ negated
            is_event = test >> 1 <= diagram.events
            if missing := [r for r in ((high, low) if is_event else (test, high, low)) if r not in found]:
                waiting += missing
                continue
            member = -(test >> 1) if is_event else found[test]
            found[ref] = self._node(ranks[node], member, self._without(found[high], found[low]), found[low])
        return found[root]

    def _node(self, rank: int, member: int, high: int, low: int) -> int:
        if high == EMPTY:
            return low
        node = self._known.setdefault((rank, member, high, low), len(self.nodes))
        if node == len(self.nodes):
            self.nodes.append((member, high, low))
            self._rank.append(rank)
        return node

    def _without(self, sets: int, subsets: int) -> int:
        """The sets that contain none of the subsets. A stack stands in for recursion, which would run too deep."""
        nodes, rank, known, only_equal = self.nodes, self._rank, self._differences, self._only_equal
        stack: list[tuple[int, int, int, int]] = []  # the next step, its two families, and the finished low branch
        while True:
            if sets == BASE:
                result = int(subsets != BASE)  # minimal sets include the empty one only if it is alone
            else:
                while rank[subsets] < rank[sets] and sets:
                    subsets = nodes[subsets][2]
                if subsets == EMPTY or sets == EMPTY:
                    result = sets
                elif subsets == BASE:
                    result = sets if only_equal else EMPTY
                elif subsets == sets:
                    result = EMPTY
                elif (result := known.get(sets << 32 | subsets, -1)) < 0:
                    stack.append((0, sets, subsets, 0))
                    sets, subsets = nodes[sets][2], nodes[subsets][2] if rank[sets] == rank[subsets] else subsets
                    continue
            while stack:
                step, sets, subsets, low = stack.pop()
                if step == 0:
                    shared = rank[sets] == rank[subsets]
                    if shared or not only_equal:
                        stack.append((1 if shared and not only_equal else 2, sets, subsets, result))
                        sets, subsets = nodes[sets][1], nodes[subsets][1] if shared else subsets
                        break
                    result, low = nodes[sets][1], result
                elif step == 1:
                    stack.append((2, sets, subsets, low))
                    sets, subsets = result, nodes[subsets][2]
                    break
                result = known[sets << 32 | subsets] = self._node(rank[sets], nodes[sets][0], result, low)
                if len(known) + 2 * len(nodes) > 2 * self._limit:
                    raise TreeError(
                        f"The cut sets need more than {self._limit:,} nodes. Ask for those of a gate lower in the tree."
                    )
            else:
                return result
