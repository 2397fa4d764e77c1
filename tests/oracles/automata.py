"""Automata as sets of edges, run and compared by simulation."""

from dataclasses import dataclass

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA
from hypothesis import strategies as st


@dataclass(frozen=True)
class Machine:
    """State 0 starts. An edge is (source, symbol or ε, target)."""

    alphabet: tuple
    size: int
    accepting: frozenset
    edges: frozenset

    def targets(self, states, symbol):
        return frozenset(q for p, read, q in self.edges if p in states and read == symbol)

    def closure(self, states):
        states = frozenset(states)
        while more := self.targets(states, "ε") - states:
            states |= more
        return states

    def step(self, states, symbol):
        return self.closure(self.targets(states, symbol))

    def accepts(self, word):
        states = self.closure({0})
        for symbol in word:
            states = self.step(states, symbol)
        return bool(states & self.accepting)

    def reachable(self, state=0):
        states = {state}
        while more := {q for p, _, q in self.edges if p in states} - states:
            states |= more
        return states

    def is_complete(self):
        return all(self.targets({state}, symbol) for state in range(self.size) for symbol in self.alphabet)

    def has_epsilon(self):
        return any(symbol == "ε" for _, symbol, _ in self.edges)

    def is_deterministic(self):
        return not self.has_epsilon() and len({edge[:2] for edge in self.edges}) == len(self.edges)

    def table(self, random=None):
        """In plain notation; with `random`, under other names and in another order."""
        rows, columns = list(range(self.size)), [*self.alphabet, *"ε" * self.has_epsilon()]
        names = [f"q{state}" for state in rows]
        for items in (rows, columns, names) if random else ():
            random.shuffle(items)
        lines = [" ".join(["state", *columns])]
        for state in rows:
            cells = [",".join(names[q] for q in sorted(self.targets({state}, x))) or "-" for x in columns]
            marks = "->" * (state == 0) + "*" * (state in self.accepting)
            lines.append(" ".join([marks + names[state], *cells]))
        return "\n".join(lines) + "\n"

    def minimal_size(self):
        """States of the complete minimal DFA, by automata-lib."""
        moves = {state: {} for state in range(self.size)}
        for p, symbol, q in self.edges:
            moves[p].setdefault(symbol.replace("ε", ""), set()).add(q)
        nfa = NFA(
            states=set(moves),
            input_symbols=set(self.alphabet),
            transitions=moves,
            initial_state=0,
            final_states=self.accepting,
        )
        return len(DFA.from_nfa(nfa, minify=False).to_complete().minify().states)


def differences(reference, answer, starts=(0, 0)):
    """The first word that `answer` misses and the first that it wrongly accepts, or None for each."""
    queue = [((), reference.closure({starts[0]}), answer.closure({starts[1]}))]
    seen, first = set(), {}
    for word, ours, theirs in queue:
        if (ours, theirs) not in seen:
            seen.add((ours, theirs))
            first.setdefault((bool(ours & reference.accepting), bool(theirs & answer.accepting)), word)
            queue += [
                ((*word, x), reference.step(ours, x), answer.step(theirs, x)) for x in reference.alphabet
            ]
    return first.get((True, False)), first.get((False, True))


@st.composite
def machines(draw, alphabet, *, deterministic, most=5):
    """Partial DFAs, or ε-NFAs."""
    size = draw(st.integers(1, most))
    states = st.integers(0, size - 1)
    if deterministic:
        targets = st.sampled_from([*range(size), *range(size), None])
        edges = {(p, x, q) for p in range(size) for x in alphabet if (q := draw(targets)) is not None}
    else:
        edge = st.tuples(states, st.sampled_from([*alphabet, "ε"]), states)
        edges = draw(st.lists(edge, min_size=size, max_size=4 * size))
    accepting = frozenset(state for state in range(size) if draw(st.booleans()))
    return Machine(alphabet, size, accepting, frozenset(edges))
