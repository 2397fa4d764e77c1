"""Second opinions on sets of k-words, on derivations and on a parser that any table drives."""

from itertools import pairwise

from tests.oracles.grammars import rule_text


class KAnalysis:
    """Apply every rule again until nothing changes."""

    def __init__(self, rules, k):
        self.k = k
        self.first = {left: set() for left, _ in rules}
        self.follow = {left: set() for left, _ in rules}
        self.follow[rules[0][0]].add(() if any("$" in right for _, right in rules) else ("$",))
        before = None
        while before != (before := [len(found) for found in (*self.first.values(), *self.follow.values())]):
            for left, right in rules:
                self.first[left] |= self.starts(right)
                for index, symbol in enumerate(right):
                    if symbol in self.follow:
                        self.follow[symbol] |= self.starts(right[index + 1 :], self.follow[left])

    def starts(self, symbols, then=((),)):
        words = {()}
        for ends in [*(self.first.get(symbol, {(symbol,)}) for symbol in symbols), then]:
            whole = {word for word in words if len(word) == self.k}
            words = whole | {(word + end)[: self.k] for word in words - whole for end in ends}
        return words


def rewritings(rules, before, after):
    """Each place and rule that turns one form into the other."""
    return [
        (index, (left, right))
        for index, symbol in enumerate(before)
        for left, right in rules
        if left == symbol and [*before[:index], *right, *before[index + 1 :]] == after
    ]


def check_derivation(rules, at, word, proof, k=1):
    """The proof derives what puts `word` in the set named by `at`."""
    forms, word = proof["forms"], list(word)
    steps = [rewritings(rules, before, after) for before, after in pairwise(forms)]
    assert proof["type"] == "derivation"
    assert all(steps), proof
    if "rule" in proof:
        assert any(rule_text(rule) == proof["rule"] for step in steps for _, rule in step), proof
    last = forms[-1]
    if at[0] == "NULLABLE":
        assert (forms[0], last) == (word, [])
    elif at[0] == "FIRST":
        assert (" ".join(forms[0]), last[:k]) == (at[1], word)
    elif at[0] == "FOLLOW":
        assert any(last[n : n + k + 1] == [at[1], *word] for n in range(len(last))), proof
    else:
        places = [index for step in steps for index, rule in step if rule_text(rule) == at[1]]
        assert any(last[index : index + k] == word for index in places), proof


def run_table(table, start, word, has_end=False):
    """The rows of the trace, and how it ends: accept, error, conflict or loop."""
    stack, rest, rows = ["$"] * (not has_end) + [start], [*word, "$"], []
    while len(rows) < 400:
        shown, top = (" ".join(stack), " ".join(rest)), stack.pop() if stack else None
        held = table.get((top, rest[0]), [])
        if len(held) > 1:
            return [*rows, (*shown, "error")], "conflict"
        if held:
            rows.append((*shown, rule_text(held[0])))
            stack += reversed(held[0][1])
        elif top == rest[0] != "$":
            rows.append((*shown, f"match {rest.pop(0)}"))
        else:
            end = "accept" if top == rest[0] else "error"
            return [*rows, (*shown, end)], end
    return rows, "loop"


def table_text(table):
    return "".join(f"M[{a}, {b}] = {rule_text(rule)}\n" for (a, b), held in table.items() for rule in held)


def parsed(text):
    """Rules from `A -> a B | ε; B -> b`."""
    lines = (line.split(" -> ") for line in text.split("; "))
    return [
        (left, tuple(side.replace("ε", "").split())) for left, sides in lines for side in sides.split(" | ")
    ]
