"""Derivations and parse trees, checked by their definitions. The first rule starts."""

import re


def is_step(rules, before, after, order="any"):
    places = [index for index, symbol in enumerate(before) if any(symbol == left for left, _ in rules)]
    places = {"leftmost": places[:1], "rightmost": places[-1:], "any": places}[order]
    return any(
        before[index] == left and (*before[:index], *right, *before[index + 1 :]) == tuple(after)
        for index in places
        for left, right in rules
    )


def is_tree_of(rules, brackets, word):
    """For a tree whose labels need no quotes."""
    lefts, leaves, path = {left for left, _ in rules}, [], [[]]
    for token in re.findall(r"\[?[^\s\[\]]+|\]", brackets):
        if token == "]":
            left, *right = path.pop()
            if (left, tuple(right)) not in rules:
                return False
            path[-1].append(left)
        elif token[0] == "[":
            path.append([token[1:]])
        elif token != "ε":
            path[-1].append(token)
            leaves.append(token)
    return path == [[rules[0][0]]] and tuple(leaves) == word and lefts.isdisjoint(leaves)


def count_trees(rules, word):
    """0, 1, or 2 for more: count for each factor of the word again until nothing changes."""
    lefts, counts = {left for left, _ in rules}, {}

    def ways(symbols, factor):
        if not symbols:
            return int(not factor)
        if symbols[0] not in lefts:
            return ways(symbols[1:], factor[1:]) if factor[:1] == symbols[:1] else 0
        heads = [(counts.get((symbols[0], factor[:cut]), 0), cut) for cut in range(len(factor) + 1)]
        return sum(head * ways(symbols[1:], factor[cut:]) for head, cut in heads if head)

    for factor in sorted({word[i:j] for j in range(len(word) + 1) for i in range(j + 1)}, key=len):
        before = None
        while before != (before := [counts.get((name, factor)) for name in lefts]):
            for name in lefts:
                counts[name, factor] = min(
                    2, sum(ways(right, factor) for left, right in rules if left == name)
                )
    return counts[rules[0][0], word]
