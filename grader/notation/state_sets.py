"""Sets of the states of a given automaton: `{0,2}`, `[0, 2]`, `0,2`, `02`, `q0q2`."""

import re
from collections import Counter
from collections.abc import Iterable

from grader.automata.closures import States
from grader.automata.nfa import NFA
from grader.errors import ReadError
from grader.limits import Budget
from grader.messages import say
from grader.notation.automaton_text import table_names
from grader.notation.lines import fold, keywords
from grader.notation.span import Span, excerpt
from grader.notation.states import identity, is_one_group, state_list
from grader.notation.symbols import EMPTY_SETS, suggestion

# Patterns that find a set in a line. A state's own name may be in braces.
BRACES = r"\{(?:[^{}\n]++|\{[^{}\n]*+\})*+\}"
SQUARE = r"\[[^\[\]\n]*+\]"
ROUND = r"\([^()\n]*+\)"
GROUP = f"(?:{BRACES}|{SQUARE}|{ROUND})"

_NOTHING = keywords("vide empty none aucun rien / _")
_DEAD = re.compile(r"(?:etat )?(?:puits?|poubelle|mort|rebut|dead|trap|sink|err|error|erreur|⊥)(?: state)?")
_UNION = re.compile(r"∪|(?<=\}) ?[Uu+] ?(?=\{)")
_PLAIN_SET = re.compile(r"\{[^{}()\n]*+\}|\[[^\[\]()\n]*+\]")
_JOINT = re.compile(r"[-+/._]")
_NUMBERED = re.compile(r"([^\W\d_]+)_?(\d+)")
_LONGEST_RUN = 100  # characters, of names with nothing between them


def without_inner_commas(text: Span) -> Span:
    """So that the commas within a set do not part the cells of a table."""
    return Span(_PLAIN_SET.sub(lambda match: re.sub("[,;]", " ", match[0]), text.text), text.at)


def is_dead_name(text: str) -> bool:
    return text in EMPTY_SETS or _DEAD.fullmatch(fold(text[:30])) is not None


class StateNames:
    """How the states of one automaton are shown, and the ways to write each."""

    def __init__(self, nfa: NFA) -> None:
        counts = Counter(map(identity, nfa.names))
        self.names = [
            own if own == "∅" and counts["{}"] == 1 else plain
            for own, plain in zip(nfa.names, table_names(nfa), strict=True)
        ]
        parts = [_NUMBERED.fullmatch(name) for name in self.names]
        stems = {part[1] if part else "" for part in parts}
        stem = stems.pop() if len(stems) == 1 else ""  # `q`, if the states are q0, q1…
        self.spellings = {part[2]: state for state, part in enumerate(parts) if part and stem}
        self.spellings |= {identity(own): n for n, own in enumerate(nfa.names) if counts[identity(own)] == 1}
        self.spellings |= {identity(name): state for state, name in enumerate(self.names)}
        self.spellings |= {name: state for state, name in enumerate(self.names)}
        self.spellings.pop("", None)
        self.lengths = sorted({len(spelling) for spelling in self.spellings})
        order = sorted(range(nfa.size), key=lambda state: (len(self.names[state]), self.names[state]))
        self._ranks = {state: rank for rank, state in enumerate(order)}

    def find(self, text: str) -> int | None:
        return self.spellings[text] if text in self.spellings else self.spellings.get(identity(text))

    def ordered(self, states: Iterable[int]) -> list[int]:
        return sorted(states, key=self._ranks.__getitem__)

    def listed(self, states: Iterable[int]) -> list[str]:
        return [self.names[state] for state in self.ordered(states)]

    def show(self, states: Iterable[int], separator: str = ",") -> str:
        names = self.listed(states)
        return "{" + separator.join(names) + "}" if names else "∅"

    def quote(self, states: Iterable[int]) -> str:
        """Short enough for a message."""
        return excerpt(self.show(states), 200)


class SetReader:
    """Reads the sets of one answer."""

    def __init__(self, names: StateNames, budget: Budget) -> None:
        self.names = names
        self.budget = budget
        self._known: dict[str, States] = {}

    def read(self, text: Span) -> States:
        states = self._known.get(text.text)
        if states is None:
            states = frozenset(state for word in self.words(text) for state in self.states(word))
            self._known[text.text] = states
        self.budget.spend(10 + len(states) // 4)
        return states

    def try_read(self, text: Span) -> States | None:
        try:
            return self.read(text)
        except ReadError:
            return None

    def words(self, text: Span) -> list[Span]:
        """The members as they are written."""
        self.budget.spend(60 + 15 * len(text.text))
        if self.names.find(text.text) is not None:
            return [text]
        words = []
        for part in text.split(_UNION):
            if is_one_group(part.text):
                part = part.cut(1, len(part.text) - 1)
            is_state = self.names.find(part.text) is not None and "," not in part.text
            words += [part] if is_state or part.text == "∅" else state_list(Span(f"{part.text} ", part.at))
        return words

    def states(self, word: Span) -> list[int]:
        """One state, or several run together."""
        names, text = self.names, word.text
        if (state := names.find(text)) is not None:
            return [state]
        if text in EMPTY_SETS or fold(text) in _NOTHING:
            return []
        parts = [names.find(part) for part in _JOINT.split(text)]
        if None not in parts:
            return [state for state in parts if state is not None]
        readings = self._readings(text)
        if len(readings) > 1:
            raise word.error(
                "reading.two_readings", first=names.quote(readings[0]), second=names.quote(readings[1])
            )
        if not readings:
            raise self.unknown(word)
        return list(readings[0])

    def unknown(self, word: Span) -> ReadError:
        names = self.names.names
        shown = [*map(excerpt, names[:20]), *["…"] * (len(names) > 20)]
        if word.text in ("{", "}"):
            return word.error("closures.unbalanced")
        return ReadError(
            lambda: say(
                "closures.unknown_state",
                text=excerpt(word.text),
                suggestion=suggestion(word.text, names),
                states=shown,
            ),
            word.at,
            "unknown_symbol",
        )

    def _readings(self, text: str) -> list[tuple[int, ...]]:
        """A few of the ways to cut a text into different states."""
        if len(text) > _LONGEST_RUN:
            return []
        spellings = self.names.spellings
        ways: list[list[tuple[int, ...]]] = [[()], *([] for _ in text)]
        for start, before in enumerate(ways):
            for length in self.names.lengths if before else ():
                if start + length > len(text):
                    break
                self.budget.spend(12)
                state = spellings.get(text[start : start + length])
                if state is not None and len(ways[start + length]) < 8:
                    ways[start + length] += [(*way, state) for way in before if state not in way]
        return list(dict.fromkeys(ways[-1]))
