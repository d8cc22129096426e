"""Strongly connected components, and DeRemer and Pennello's digraph algorithm on top of them.

The edges [[1], [0, 2], []] have the components [2] and then [0, 1]. So `digraph` turns the sets
[0b001, 0b010, 0b100] into [0b111, 0b111, 0b100].
"""

from collections.abc import Iterator, Sequence


def components(edges: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """Tarjan's walk, without recursion. A component comes after all that it reaches."""
    finished = len(edges) + 1
    # 0 until a node is met, then the least stack depth that it is known to reach, and at last `finished`.
    lowlink = [0] * len(edges)
    stack: list[int] = []
    for root, successors in enumerate(edges):
        if lowlink[root]:
            continue
        stack.append(root)
        lowlink[root] = len(stack)
        path = [(root, len(stack), iter(successors))]
        while path:
            node, depth, unvisited = path[-1]
            for successor in unvisited:
                if not lowlink[successor]:
                    stack.append(successor)
                    lowlink[successor] = len(stack)
                    path.append((successor, len(stack), iter(edges[successor])))
                    break
                if lowlink[successor] < lowlink[node]:
                    lowlink[node] = lowlink[successor]
            else:
                path.pop()
                if lowlink[node] == depth:
                    component = stack[depth - 1 :]
                    del stack[depth - 1 :]
                    for member in component:
                        lowlink[member] = finished
                    yield component
                elif lowlink[node] < lowlink[path[-1][0]]:
                    lowlink[path[-1][0]] = lowlink[node]


def digraph(edges: Sequence[Sequence[int]], sets: list[int]) -> list[int]:
    """Grow each node's set, in place, by the sets of all the nodes that it reaches."""
    for component in components(edges):
        total = 0
        for node in component:
            total |= sets[node]
            for successor in edges[node]:
                total |= sets[successor]
        for node in component:
            sets[node] = total
    return sets


def cycles(edges: Sequence[Sequence[int]]) -> list[list[int]]:
    """The components in which a node reaches itself."""
    return sorted(sorted(c) for c in components(edges) if len(c) > 1 or c[0] in edges[c[0]])


def breadth_first(edges: Sequence[Sequence[int]], root: int) -> Iterator[int]:
    seen, queue = {root}, [root]
    for node in queue:
        yield node
        for successor in edges[node]:
            if successor not in seen:
                seen.add(successor)
                queue.append(successor)


def reachable(edges: Sequence[Sequence[int]], root: int) -> set[int]:
    return set(breadth_first(edges, root))
