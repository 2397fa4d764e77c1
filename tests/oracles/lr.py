"""LR(1) items one lookahead at a time, merged by core for LALR(1); LL(k) from its definition."""

from itertools import product

from tests.oracles.grammars import Analysis

START = "Start"


def lr1_states(rules):
    """Each state as a set of (left, right, dot, lookahead), with its moves."""
    analysis = Analysis(rules)

    def first(symbols):
        found = set()
        for symbol in symbols:
            members = analysis.first.get(symbol, {symbol})
            found |= members - {"ε"}
            if "ε" not in members:
                break
        return found

    def close(items):
        while True:
            more = {
                (left, right, 0, ahead)
                for _, body, dot, after in items
                for left, right in rules
                if body[dot : dot + 1] == (left,)
                for ahead in first([*body[dot + 1 :], after])
            }
            if more <= items:
                return frozenset(items)
            items = items | more

    pending, moves = [close({(START, (rules[0][0],), 0, "$")})], {}
    for state in pending:
        if state not in moves:
            symbols = sorted({body[dot] for _, body, dot, _ in state if dot < len(body)})
            moves[state] = {
                x: close({(a, b, dot + 1, c) for a, b, dot, c in state if b[dot : dot + 1] == (x,)})
                for x in symbols
            }
            pending += moves[state].values()
    return moves


def states(rules, method):
    """As a list of (items, moves by number). LR(0) and SLR(1) keep the lookaheads that they reduce on."""
    moves = lr1_states(rules)

    def key(state):
        return state if method == "lr1" else frozenset(item[:3] for item in state)

    numbers = {name: number for number, name in enumerate(dict.fromkeys(map(key, moves)))}
    merged = [(set(), {}) for _ in numbers]
    follow = Analysis(rules).follow
    terminals = {symbol for _, right in rules for symbol in right if symbol not in follow} | {"$"}
    for state, row in moves.items():
        items, targets = merged[numbers[key(state)]]
        targets.update({x: numbers[key(target)] for x, target in row.items()})
        for left, right, dot, ahead in state:
            wide = {"lr0": terminals, "slr1": follow.get(left)}.get(method) if left != START else None
            items.update((left, right, dot, each) for each in wide or [ahead])
    return merged


def table(rules, method):
    rows = []
    for items, moves in states(rules, method):
        row = {x: {f"s{target}"} for x, target in moves.items()}
        for left, right, dot, ahead in items:
            if dot == len(right):
                row.setdefault(ahead, set()).add(
                    "acc" if left == START else f"r{rules.index((left, right)) + 1}"
                )
        rows.append(row)
    return rows


def is_ll(rules, k):
    """Aho and Ullman's test, with no shortcut for left recursion or for strong LL(k)."""
    first = {left: set() for left, _ in rules}

    def first_of(symbols, then=((),)):
        words = {()}
        for members in [*(first.get(symbol, {(symbol,)}) for symbol in symbols), then]:
            words = {(one + other)[:k] for one, other in product(words, members)}
        return frozenset(words)

    while any(not first_of(right) <= first[left] for left, right in rules):
        for left, right in rules:
            first[left] |= first_of(right)
    pending = [(rules[0][0], frozenset({()}))]
    for name, follow in pending:
        sides = [right for left, right in rules if left == name]
        predicted = [word for right in sides for word in first_of(right, follow)]
        if len(predicted) > len(set(predicted)):
            return False
        for right in sides:
            for at, symbol in enumerate(right):
                if (
                    symbol in first
                    and (context := (symbol, first_of(right[at + 1 :], follow))) not in pending
                ):
                    pending.append(context)
    return True
