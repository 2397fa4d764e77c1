"""Automata as a teacher draws them: a path from left to right, with a few loops and ways back."""

from typing import NamedTuple

from grader.automata.nfa import EPSILON, NFA
from grader.notation.automaton_text import show_automaton
from grader.variants.automaton_facts import AutomatonFacts
from grader.variants.family import Family

Edge = tuple[int, int, int]  # source, symbol, target
_STRIDES = (0, 0, 0, 1, 1, 1, 2, 2, -1, -1, -2, -3)  # near states are joined, so that few arrows cross


class Drawing(NamedTuple):
    size: int
    edges: frozenset[Edge]
    accepting: frozenset[int]


class Automata(Family[Drawing]):
    """Every state lies on a way from the start to an accepting state."""

    @property
    def alphabet(self) -> tuple[str, ...]:
        return tuple(self.wishes.options.get("alphabet") or "ab")

    def draw(self) -> Drawing:
        random, bounds = self.random, self.wishes.bounds
        size = bounds["states"].pick(random)
        edges = [(max(0, to - random.choice((1, 1, 1, 2))), self._letter(), to) for to in range(1, size)]
        sources = {source for source, _, _ in edges}
        edges += [self._edge(state, size) for state in range(size - 1) if state not in sources]
        edges += [self._edge(random.randrange(size), size) for _ in range(random.randint(2, size))]
        jumps = bounds["epsilon_moves"].pick(random) if "epsilon_moves" in bounds else 0
        for index in random.sample(range(len(edges)), min(jumps, len(edges))):
            source, _, target = edges[index]
            edges[index] = (source, EPSILON, target if target != source else (source + 1) % size)
        return Drawing(
            size, frozenset(edges), frozenset({size - 1, random.choice([size - 1, random.randrange(size)])})
        )

    def _letter(self) -> int:
        return self.random.randrange(len(self.alphabet))

    def _edge(self, source: int, size: int) -> Edge:
        return source, self._letter(), min(size - 1, max(0, source + self.random.choice(_STRIDES)))

    def vary(self, draft: Drawing) -> Drawing:
        random, (size, edges, accepting) = self.random, draft
        if random.random() < 0.12:
            return Drawing(size, edges, accepting ^ {random.randrange(size)})
        old = random.choice(sorted(edges))
        source, letter, target = self._edge(random.randrange(size), size)
        new = (source, EPSILON if old[1] == EPSILON else letter, target)
        changes = [{new}, {old}, {old, new}, {old, (old[0], letter, old[2])}]
        if "epsilon_moves" in self.wishes.bounds:
            changes.append({old, (old[0], EPSILON, old[2])})
        return Drawing(size, edges ^ random.choice(changes), accepting)

    def facts(self, draft: Drawing) -> AutomatonFacts | None:
        size, edges, accepting = draft
        self.budget.spend(16 * len(edges))
        letters = {symbol for _, symbol, _ in edges if symbol != EPSILON}
        if len(letters) < len(self.alphabet) or not 0 < len(accepting) <= (size + 1) // 2:
            return None
        if len(edges) > size * max(2, len(letters)) + 1:
            return None
        arrows = {(source, target) for source, symbol, target in edges if symbol != EPSILON}
        if any(x == EPSILON and (source == to or (source, to) in arrows) for source, x, to in edges):
            return None
        nfa = self._nfa(draft)
        if any(len(targets) > 2 for row in nfa.moves for targets in row.values()):
            return None
        if len(nfa.reachable() & nfa.reversed().reachable()) < size:
            return None
        facts = AutomatonFacts(nfa, self.budget)
        return facts if self.suits(facts) else None

    def suits(self, facts: AutomatonFacts) -> bool:
        return True

    def _nfa(self, draft: Drawing) -> NFA:
        """States are numbered as they are met from the start."""
        edges, order = sorted(draft.edges), [0]
        for state in order:
            order += dict.fromkeys(to for source, _, to in edges if source == state and to not in order)
        order += [state for state in range(draft.size) if state not in order]
        moves: list[dict[int, list[int]]] = [{} for _ in order]
        for source, symbol, target in sorted((order.index(p), x, order.index(q)) for p, x, q in edges):
            moves[source].setdefault(symbol, []).append(target)
        names = [str(state) for state in range(draft.size)]
        return NFA(self.alphabet, names, (0,), frozenset(map(order.index, draft.accepting)), moves)

    def inputs(self, facts: AutomatonFacts) -> dict[str, str]:
        return {"automaton": show_automaton(facts.nfa)}


class Nondeterministic(Automata):
    def suits(self, facts: AutomatonFacts) -> bool:
        return any(symbol != EPSILON for _, symbol in facts.nfa.choices())


class WithLoops(Automata):
    """The language is infinite, and no shorter automaton gives it away."""

    def suits(self, facts: AutomatonFacts) -> bool:
        return facts.minimal.size >= facts.states and not facts.minimal.is_finite()


class Redundant(Automata):
    """Complete DFAs, made from smaller ones by copying states."""

    def draw(self) -> Drawing:
        random, bounds, letters = self.random, self.wishes.bounds, range(len(self.alphabet))
        size = bounds["states"].pick(random)
        classes = max(2, size - bounds["merged_states"].pick(random) - self._strays)
        moves = [[self._edge(state, classes)[2] for _ in letters] for state in range(classes)]
        for state in range(1, classes):
            moves[state - 1][self._letter()] = state
        final = random.sample(range(classes), random.randint(1, classes // 2))
        class_of = [*range(classes), *(random.randrange(classes) for _ in range(size - classes))]
        members = [[state for state in range(size) if class_of[state] == n] for n in range(classes)]
        edges = [(p, x, random.choice(members[moves[class_of[p]][x]])) for p in range(size) for x in letters]
        return Drawing(size, frozenset(edges), frozenset(p for p in range(size) if class_of[p] in final))

    @property
    def _strays(self) -> int:
        return int("unreachable_state" in self.wishes.traps)

    def vary(self, draft: Drawing) -> Drawing:
        random, (size, edges, accepting) = self.random, draft
        if random.random() < 0.12:
            return Drawing(size, edges, accepting ^ {random.randrange(size)})
        old = random.choice(sorted(edges))
        return Drawing(size, edges - {old} | {(old[0], old[1], random.randrange(size))}, accepting)

    def facts(self, draft: Drawing) -> AutomatonFacts | None:
        self.budget.spend(16 * len(draft.edges))
        nfa = self._nfa(draft)
        if not 0 < len(nfa.accepting) < nfa.size - 1 or len(nfa.reachable()) < nfa.size - self._strays:
            return None
        return AutomatonFacts(nfa, self.budget)
