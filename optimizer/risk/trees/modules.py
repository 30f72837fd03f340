"""Independent parts of a graph. Each gets a small diagram of its own, and is one variable to the gates above."""

from collections import Counter, defaultdict

from optimizer.risk.trees.formulas import Formula, Graph

WIDTH = 16  # of a group, so that a gate with thousands of events becomes a shallow tree


def split(graph: Graph) -> set[int]:
    """Rewrite the graph to expose modules, and return them: the gates that share nothing beneath them."""
    _merge_nested(graph)
    _group_companions(graph)
    return _modules(graph)


def _merge_nested(graph: Graph) -> None:
    gates = graph.inputs_first()
    uses = Counter(ref >> 1 for node in gates for ref in graph.nodes[node].inputs)
    uses.update(ref >> 1 for ref in graph.roots)
    merged = set()
    for node in reversed(gates):
        if graph.nodes[node].type != "and" or node in merged:
            continue
        inputs, waiting = [], list(reversed(graph.nodes[node].inputs))
        while waiting:
            ref = waiting.pop()
            if not ref & 1 and uses[ref >> 1] == 1 and graph.nodes[ref >> 1].type == "and":
                merged.add(ref >> 1)
                waiting.extend(reversed(graph.nodes[ref >> 1].inputs))
            else:
                inputs.append(ref)
        graph.nodes[node] = Formula("and", tuple(dict.fromkeys(inputs)))


def _group_companions(graph: Graph) -> None:
    """Events and modules that only ever appear together become one module."""
    modules = _modules(graph)
    gates = graph.inputs_first()
    parents = defaultdict(list)
    barred = {ref >> 1 for ref in graph.roots}
    for node in gates:
        for ref in graph.nodes[node].inputs:
            parents[ref].append(node)
            if graph.nodes[node].type != "and":
                barred.add(ref >> 1)
    companions = defaultdict(list)
    for ref, above in parents.items():
        if (ref >> 1 <= graph.events or ref >> 1 in modules) and ref >> 1 not in barred and ref ^ 1 not in parents:
            companions[tuple(above)].append(ref)
    group_of = {}
    for together, refs in companions.items():
        if len(refs) > WIDTH or (len(refs) > 1 and any(len(graph.nodes[n].inputs) > len(refs) for n in together)):
            level = refs
            while len(level) > 1:
                level = [graph.add(Formula("and", tuple(level[i : i + WIDTH]))) for i in range(0, len(level), WIDTH)]
            group_of.update(dict.fromkeys(refs, level[0]))
    for node in gates:
        if graph.nodes[node].type == "and":
            inputs = dict.fromkeys(group_of.get(ref, ref) for ref in graph.nodes[node].inputs)
            graph.nodes[node] = Formula("and", tuple(inputs))


def _modules(graph: Graph) -> set[int]:
    """In a depth-first walk, all that lies beneath a module is met only between entering and leaving it."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    trail, clock = [(-1, iter(graph.roots))], 0
    while trail:
        for ref in trail[-1][1]:
            node = ref >> 1
            last[node] = clock = clock + 1
            if first.setdefault(node, clock) == clock and node > graph.events:
                trail.append((node, iter(graph.nodes[node].inputs)))
                break
        else:
            left[trail.pop()[0]] = clock
    del left[-1]
    modules = set()
    for node, leaving in left.items():
        below = [ref >> 1 for ref in graph.nodes[node].inputs]
        earliest, latest = min(first[n] for n in below), max(last[n] for n in below)
        if first[node] < earliest and latest <= leaving:
            modules.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return modules
