"""Grammars like a textbook's: a few short rules, and recursion that has a base case."""

from grader.grammars.components import components
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.reduction import only_epsilon
from grader.grammars.shortest import Shortest, shortest_words
from grader.notation.grammar import show_grammar
from grader.variants.family import Family
from grader.variants.grammar_facts import GrammarFacts, LrFacts, Run

NONTERMINALS, TERMINALS = "SABCDEF", "abcdefgh"
Rules = tuple[tuple[str, ...], ...]  # the right sides of each nonterminal, a letter for each symbol

# Right sides: `t` is a terminal, `N` a later nonterminal, `R` the left side, `P` it or an earlier one.
_OPENINGS = ("NN", "NN", "NtN", "tNN", "NNt", "Nt", "tN", "tNt", "NNN", "tNtN")
_BASES = ("t", "t", "t", "tt", "tN", "Nt", "N", "NN", "tNt")
_OTHERS = ("tR", "tR", "tRt", "tNR", "NR", "tPt", "tP", "tN", "Nt", "tNt", "NtR", "t", "tt")
_LEFT_RECURSIVE = ("Rt", "RtN", "RN", "Rtt")
# Chance all but never sets these traps, so drafts start from a small grammar that has one.
_MOTIFS: dict[str, tuple[Rules, ...]] = {
    "lalr1_not_slr1": (
        (("Aa", "bAc", "dc"), ("d",)),
        (("AaB", "B"), ("bB", "c"), ("A",)),
        (("AaAb", "BbBa"), ("",), ("",)),
        (("aAb", "Ac", "acc"), ("c",)),
    ),
    "ll2_not_ll1": (
        (("aA", "aB"), ("bA", "c"), ("d",)),
        (("AaB",), ("ab", ""), ("cB", "d")),
        (("Ab", "B"), ("ac",), ("adB", "e")),
        (("AB",), ("aAb", "ac"), ("d",)),
    ),
    "reduce_reduce_conflict": (
        (("Aa", "Bab"), ("c",), ("c",)),
        (("AB", "Bb"), ("aA", "c"), ("c",)),
        (("aA", "aBb"), ("c", "Ab"), ("c",)),
    ),
    "lr1_not_lalr1": (
        (("aAc", "aBd", "bAd", "bBc"), ("e",), ("e",)),
        (("Aa", "Bc", "bAc", "bBa"), ("d",), ("d",)),
    ),
}
_TRIES = 8  # inputs for one grammar


class Grammars(Family[Rules]):
    late = ("trace_length", "epsilon_step", "rejected_input")
    others: tuple[str, ...] = _OTHERS

    def draw(self) -> Rules:
        random, bounds = self.random, self.wishes.bounds
        count, self._letters = (
            bounds["nonterminals"].pick(random),
            TERMINALS[: bounds["terminals"].pick(random)],
        )
        rules: list[tuple[str, ...]] = []
        total = bounds["rules"].pick(random) if "rules" in bounds else 2 * count
        # Each nonterminal gets a second rule, the start symbol last, before any gets a third.
        turns = [*random.sample(range(1, count), count - 1), 0]
        owners = (turns * 3)[: max(0, total - count)]
        for index, base in enumerate(self._bases(count)):
            shapes = [base, *(self._other_shape() for _ in range(owners.count(index)))]
            rights: tuple[str, ...] = ()
            for shape in shapes:
                rights += (self._right(shape, index, count, (*rules, rights)),)
            rules.append(rights)
        return tuple(rules)

    def _bases(self, count: int) -> list[str]:
        """The shape of each nonterminal's first rule, which ends the recursion."""
        random, traps = self.random, self.wishes.traps
        bases = [random.choice(_BASES if index or count == 1 else _OPENINGS) for index in range(count)]
        nullable = self.wishes.bounds["nullable"].pick(random)
        erased = random.sample(range(count > 1, count), min(nullable, max(1, count - 1)))
        for index in erased:
            bases[index] = ""
        if "indirect_nullable" in traps and count > 2:
            bases[-2:] = ["N", ""]
        return bases

    def _other_shape(self) -> str:
        is_left = "left_recursion" in self.wishes.traps and self.random.random() < 0.3
        return self.random.choice(_LEFT_RECURSIVE if is_left else self.others)

    def _right(self, shape: str, index: int, count: int, draft: Rules = ()) -> str:
        """New symbols mostly come first, so that every nonterminal is reached and few rules start alike."""
        later = NONTERMINALS[index + 1 : count] or self._letters
        pools = {"t": self._letters, "N": later, "R": NONTERMINALS[index], "P": NONTERMINALS[: index + 1]}
        used = "".join(right for rights in draft for right in rights)
        starts = "".join(right[:1] for rights in draft for right in rights)
        right = ""
        for role in shape:
            pool = [x for x in pools[role] if x not in right] or list(self._letters)
            new = [x for x in pool if x not in (used if x.isupper() else starts)]
            right += self.random.choice(new if new and self.random.random() < 0.85 else pool)
        return right

    def vary(self, draft: Rules) -> Rules:
        random, count = self.random, len(draft)
        index = random.randrange(count)
        rights = list(draft[index])
        place, change = random.randrange(len(rights)), random.random()
        if change < 0.25 and (right := rights[place]):
            at = random.randrange(len(right))
            pool = self._letters if right[at].islower() else NONTERMINALS[:count]
            rights[place] = right[:at] + random.choice(pool) + right[at + 1 :]
        elif change < 0.4 and len(rights) > 1:
            del rights[place]
        elif change < 0.6:
            rights.append(self._right(self._other_shape(), index, count, draft))
        else:
            shape = self._other_shape() if place else random.choice((*_BASES, "", "") if index else _OPENINGS)
            rights[place] = self._right(shape, index, count, (*draft[:index], *draft[index + 1 :]))
        return (*draft[:index], tuple(rights), *draft[index + 1 :])

    def facts(self, draft: Rules) -> GrammarFacts | None:
        self.budget.spend(10 * sum(map(len, draft)))
        for index, rights in enumerate(draft):
            if len(set(rights)) < len(rights) or len(rights) > 4 or not self._earns_a_name(rights, index):
                return None
        grammar = _lettered(draft, self.wishes.options.get("end_marker", "$"))
        if len(grammar.nonterminals) < len(draft):
            return None
        self.budget.spend(40 * len(grammar.rules))
        if len(grammar.productive) < len(draft) or only_epsilon(grammar):
            return None
        if not _has_cycle(grammar, alone=False) or _has_cycle(grammar, alone=True):
            return None
        return self._facts_of(grammar)

    def _earns_a_name(self, rights: tuple[str, ...], index: int) -> bool:
        return len(rights) > 1 or len(rights[0]) > 1

    def _facts_of(self, grammar: Grammar) -> GrammarFacts | None:
        return GrammarFacts(grammar, self.budget, self._run)

    def _run(self, facts: GrammarFacts) -> Run:
        """The best of a few inputs. A good one calls on most of the rules."""
        traps, length = self.wishes.traps, self.wishes.bounds["trace_length"]
        self.budget.spend(30 * facts.rules)
        shortest = shortest_words(facts.grammar)
        runs = []
        for _ in range(_TRIES):
            word = self._word(facts.grammar, shortest, length.pick(self.random))
            runs.append(facts.parse(self._spoilt(word, facts.grammar) if "rejected_input" in traps else word))

        def faults(run: Run) -> tuple[bool, int, bool, int]:
            lacks_epsilon = "epsilon_step" in traps and all(rule.right for rule in run.rules)
            return (
                run.is_accepted == ("rejected_input" in traps),
                length.miss(run.steps),
                lacks_epsilon,
                -len(run.rules),
            )

        return min(runs, key=faults)

    def _word(self, grammar: Grammar, shortest: Shortest, steps: int) -> tuple[str, ...]:
        """Derive at random; a parser takes a step for each rule and each terminal."""
        word: list[str] = []
        pending = [grammar.start]
        while pending:
            self.budget.spend(15)
            symbol, steps = pending.pop(), steps - 1
            if symbol not in grammar.rules_of:
                word.append(symbol)
                continue
            rules = grammar.rules_of[symbol]
            if steps > 2 + sum(1 + shortest.length[x] for x in (symbol, *pending)):
                (rule,) = self.random.choices(rules, [1 + 3 * any(map(str.isupper, r.right)) for r in rules])
            else:
                rule = shortest.rule[symbol]
            pending += reversed(rule.right)
        return tuple(word) or grammar.terminals[:1]

    def _spoilt(self, word: tuple[str, ...], grammar: Grammar) -> tuple[str, ...]:
        """Near its end, so that most of the input is read before the error."""
        at = self.random.randrange(max(0, len(word) - 2), len(word))
        return (*word[:at], self.random.choice(grammar.terminals), *word[at + self.random.randrange(2) :])

    def inputs(self, facts: GrammarFacts) -> dict[str, str]:
        traced = {"input": " ".join(facts.run.word)} if "trace_length" in self.wishes.bounds else {}
        return {"grammar": show_grammar(facts.grammar), **traced}


class LrGrammars(Grammars):
    others = _OTHERS + _LEFT_RECURSIVE

    def draw(self) -> Rules:
        starts = [rules for trap in self.wishes.traps for rules in _MOTIFS.get(trap, ())]
        if not starts:
            return super().draw()
        random, self._letters = self.random, TERMINALS[: max(5, self.wishes.bounds["terminals"].least)]
        draft = [list(rights) for rights in random.choice(starts)]
        if len(draft) < self.wishes.bounds["nonterminals"].pick(random):
            draft[-1].append(random.choice(self._letters) + NONTERMINALS[len(draft)])
            draft.append([self._right(shape, len(draft), len(draft) + 1) for shape in ("t", "tR")])
        for _ in range(random.randint(1, 2)):
            index = random.randrange(len(draft))
            draft[index].append(self._right(self._other_shape(), index, len(draft)))
        return tuple(tuple(random.sample(rights, len(rights))) for rights in draft)

    def _earns_a_name(self, rights: tuple[str, ...], index: int) -> bool:
        is_needed = index > 0 and not _MOTIFS.keys().isdisjoint(self.wishes.traps)
        return is_needed or super()._earns_a_name(rights, index)

    def _facts_of(self, grammar: Grammar) -> LrFacts | None:
        options = self.wishes.options
        classes = options.get("classes", ())
        facts = LrFacts(grammar, self.budget, self._run, options.get("method", "slr1"), classes)
        return None if "lr0" in classes and facts.is_lr0_disputed else facts


def _lettered(draft: Rules, end_marker: str) -> Grammar:
    """The reachable rules, with letters in order of appearance, and the base cases last."""
    order, rules = ["S"], []
    letters: dict[str, str] = {}
    for name in order:
        for right in sorted(draft[NONTERMINALS.index(name)], key=lambda right: (not right, right.islower())):
            for symbol in right:
                if symbol.islower():
                    letters.setdefault(symbol, TERMINALS[len(letters) % len(TERMINALS)])
                elif symbol not in order:
                    order.append(symbol)
            spelt = tuple(letters.get(x) or NONTERMINALS[order.index(x)] for x in right)
            rules.append(Rule(NONTERMINALS[order.index(name)], spelt))
    return Grammar(tuple(rules), "S", end_marker)


def _has_cycle(grammar: Grammar, *, alone: bool) -> bool:
    """Whether A ⇒⁺ α A β for some A; with `alone`, whether A ⇒⁺ A."""
    graph: dict[str, list[str]] = {name: [] for name in grammar.nonterminals}
    for left, right in grammar.rules:
        for at, symbol in enumerate(right):
            if symbol in graph and (not alone or grammar.nullable.issuperset(right[:at] + right[at + 1 :])):
                graph[left].append(symbol)
    return any(len(group) > 1 or group[0] in graph[group[0]] for group in components(graph))
