"""Strongly connected components, by Tarjan's algorithm."""

from collections.abc import Iterable, Mapping


def components(graph: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """Each comes after those that it leads to, with its members in the graph's order."""
    order = {node: place for place, node in enumerate(graph)}
    found: list[list[str]] = []
    low: dict[str, int] = {}  # a place on the stack, or len(graph) once the node's component is found
    stack: list[str] = []
    for root in graph:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(graph[root]))]
        while path:
            node, place, targets = path[-1]
            for target in targets:
                if target not in low:
                    low[target] = len(stack)
                    path.append((target, len(stack), iter(graph[target])))
                    stack.append(target)
                    break
                low[node] = min(low[node], low[target])
            else:
                path.pop()
                if low[node] < place:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                else:
                    found.append(sorted(stack[place:], key=order.__getitem__))
                    low.update(dict.fromkeys(stack[place:], len(graph)))
                    del stack[place:]
    return found
