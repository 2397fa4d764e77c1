"""Grammars as lists of (left, right) whose first rule starts, analysed the textbook's slow way."""

from hypothesis import strategies as st

NONTERMINALS = ["S", "A", "B'", "C"]
AWKWARD = [",", "{", "}", "'", "//", ";", "[", "]", "=", "#", "-", "e", "1", "(", ")", "+", "*", "id"]


@st.composite
def grammars(draw, terminals=None):
    """Any grammar: left-recursive, cyclic, with useless symbols, at times with its own end marker."""
    names = NONTERMINALS[: draw(st.integers(1, 4))]
    terminals = terminals or draw(
        st.lists(st.sampled_from(["a", *AWKWARD]), min_size=2, max_size=4, unique=True)
    )
    rights = st.lists(st.sampled_from([*terminals, *names]), max_size=3).map(tuple)
    rules = [
        (name, right)
        for name in names
        for right in draw(st.lists(rights, min_size=1, max_size=3, unique=True))
    ]
    return [("Z", ("S", "$")), *rules] if draw(st.integers(0, 4)) == 4 else rules


def rule_text(rule):
    return f"{rule[0]} -> {' '.join(rule[1]) or 'ε'}"


def grammar_text(rules):
    return "".join(rule_text(rule) + "\n" for rule in rules)


class Analysis:
    """Apply every rule again until nothing changes. FIRST holds ε."""

    def __init__(self, rules):
        self.rules, self.start = rules, rules[0][0]
        self.first = {left: set() for left, _ in rules}
        self.follow = {left: set() for left, _ in rules}
        used = {symbol for _, right in rules for symbol in right}
        self.terminals = sorted(used - set(self.first) - {"$"})
        self.has_end = "$" in used
        if not self.has_end:
            self.follow[self.start].add("$")
        before = None
        while before != (before := [len(found) for found in (*self.first.values(), *self.follow.values())]):
            for left, right in rules:
                self.first[left] |= self.first_of(right)
                for index, symbol in enumerate(right):
                    if symbol in self.follow:
                        self.follow[symbol] |= self.predict((left, right[index + 1 :]))
        self.nullable = {name for name in self.first if "ε" in self.first[name]}
        self.table = {}
        for rule in rules:
            for lookahead in sorted(self.predict(rule)):
                self.table.setdefault((rule[0], lookahead), []).append(rule)

    def first_of(self, symbols):
        if not symbols:
            return {"ε"}
        head = self.first.get(symbols[0], {symbols[0]})
        return head - {"ε"} | self.first_of(symbols[1:]) if "ε" in head else set(head)

    def predict(self, rule):
        first = self.first_of(rule[1])
        return first - {"ε"} | self.follow[rule[0]] if "ε" in first else first

    def trace(self, word):
        """Rows of (stack, input, action) as text."""
        stack, rest, rows = ["$"] * (not self.has_end) + [self.start], [*word, "$"], []
        while True:
            shown, top = (" ".join(stack), " ".join(rest)), stack.pop()
            if (top, rest[0]) in self.table:
                (rule,) = self.table[top, rest[0]]
                rows.append((*shown, rule_text(rule)))
                stack += reversed(rule[1])
            elif top == rest[0] != "$":
                rows.append((*shown, f"match {rest.pop(0)}"))
            else:
                return [*rows, (*shown, "accept" if top == rest[0] else "error")]


def ll1_part(rules):
    """Drop rules until no cell has two."""
    while clash := next((cell for cell in Analysis(rules).table.values() if len(cell) > 1), None):
        rules = [rule for rule in rules if rule != clash[-1]]
    return rules


def sentential_forms(rules, start, longest):
    """What `start` derives without passing through a longer form."""
    forms, seen = [start], {start}
    for form in forms:
        for index, symbol in enumerate(form):
            for left, right in rules:
                derived = form[:index] + right + form[index + 1 :]
                if left == symbol and len(derived) <= longest and derived not in seen:
                    seen.add(derived)
                    forms.append(derived)
    return forms


def derived_words(rules, longest):
    """All the words of the language up to a length, without the end marker."""
    found, count = {left: set() for left, _ in rules}, None
    while count != (count := sum(map(len, found.values()))):
        for left, right in rules:
            made = {()}
            for symbol in right:
                ends = found.get(symbol, {() if symbol == "$" else (symbol,)})
                made = {u + v for u in made for v in ends if len(u + v) <= longest}
            found[left] |= made
    return found[rules[0][0]]


def trace_text(rows):
    return "".join(" | ".join(row) + "\n" for row in [("stack", "input", "action"), *rows])
