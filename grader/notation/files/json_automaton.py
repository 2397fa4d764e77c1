"""Automata in the shape that automata-lib gives them, as JSON or as a Python mapping."""

import json
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from grader.automata.nfa import EPSILON, NFA
from grader.errors import ReadError
from grader.messages import Argument, say
from grader.notation.automaton_text import table_names
from grader.notation.data import read_json
from grader.notation.files.drawing import label_words
from grader.notation.files.xml_sorts import wrong_format
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import excerpt
from grader.notation.symbols import EMPTY_WORDS, suggestion
from grader.notation.tidy import place

_KEYS = ("states", "input_symbols", "transitions", "initial_state", "final_states")
_ASIDES = ("allow_partial", "name", "title", "type", "description", "comment")
_OTHER_MACHINES = {"stack_symbols": "pushdown", "tape_symbols": "turing"}
_COLLECTIONS = (list, tuple, set, frozenset)
_NAME_DEPTH = 8
# Comments and trailing commas are not JSON, but people type them. The first branch steps over strings.
_LENIENCY = re.compile(r'("(?:[^"\\]++|\\.)*+"?)|(?://|#)[^\r\n]*+|,(?=\s*+[\]}])', re.DOTALL)


def read_json_automaton(document: str | Mapping[str, Any], sketch: Sketch) -> ReadAutomaton:
    if not isinstance(document, str):
        return _Reader(sketch).read(document)
    text = document.replace("\u00a0", " ").removeprefix("\ufeff")
    text = _LENIENCY.sub(lambda match: match[1] or " " * len(match[0]), text)
    reader = _Reader(sketch)
    try:
        return reader.read(read_json(text))
    except ReadError as error:
        if error.line is not None or error.code == "unsupported_format":
            raise
        at = 0  # parsed JSON has no offsets, so the way to the fault is followed through the text
        for step in reader.trail:
            at = max(at, text.find(json.dumps(step, ensure_ascii=False), at))
        raise error.placed(*place(text, at)) from None


def _error(key: str, /, **arguments: Argument) -> ReadError:
    return ReadError(say(f"files.json_{key}", **arguments))


class _Reader:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.trail: list[str] = []  # the keys that lead to what is being read
        self.compound: set[str] = set()  # the states that are themselves sets or tuples
        self.closed = False

    def read(self, fields: Mapping[str, Any]) -> ReadAutomaton:
        self._check_keys(fields)
        sketch = self.sketch
        self.trail = ["transitions"]
        rows = self._mapping(fields["transitions"])
        self.trail = ["states"]
        for state in self._listed(fields.get("states", list(rows))):
            name = self._name(state)
            sketch.state(name, excerpt(name, 200))
            if isinstance(state, _COLLECTIONS):
                self.compound.add(name)
        self.closed = "states" in fields
        self.trail = ["input_symbols"]
        symbols = fields.get("input_symbols", ())
        declared = {self._name(s) for s in self._listed(list(symbols) if type(symbols) is str else symbols)}
        sketch.symbols |= declared - {"ε"}
        for state, row in rows.items():
            self.trail = ["transitions"]
            source = self._state(state)
            self.trail = ["transitions", self._name(state)]
            for key, targets in self._mapping(row).items():
                self.trail[2:] = [self._name(key)]
                self._moves(source, self._name(key), self._states(targets))
        self.trail = ["initial_state"]
        sketch.starts += self._states(fields["initial_state"])
        self.trail = ["final_states"]
        sketch.accepting.update(self._states(fields["final_states"], may_be_one=False))
        if sketch.names and not sketch.starts:
            raise ReadError(say("files.no_start"))
        return sketch.finish()

    def _check_keys(self, fields: Mapping[str, Any]) -> None:
        for key, machine in _OTHER_MACHINES.items():
            if key in fields:
                raise wrong_format(machine)
        for key in fields:
            if key not in _KEYS and key not in _ASIDES:
                self.trail = [self._name(key)]
                typed = excerpt(self.trail[0])
                raise _error("unknown_key", key=typed, suggestion=suggestion(typed, _KEYS), keys=_KEYS)
        for key in _KEYS[2:]:
            if key not in fields:
                raise _error("missing_key", key=key, keys=_KEYS)

    def _moves(self, source: int, symbol: str, targets: list[int]) -> None:
        sketch = self.sketch
        is_own = sketch.vocabulary is None and (symbol in sketch.symbols or symbol not in EMPTY_WORDS)
        is_whole = not symbol or (is_own and (symbol in sketch.symbols or "," not in symbol))
        words = [[symbol]] if is_whole or not targets else label_words(sketch, symbol)
        for target in targets:
            for word in words:
                sketch.path(source, word, target)

    def _states(self, value: object, *, may_be_one: bool = True) -> list[int]:
        if value is None or (value in ("", "-", "null", "~") and value not in self.sketch.numbers):
            return []
        if not isinstance(value, _COLLECTIONS):
            return [self._state(value)]
        if may_be_one and self.compound and self._name(value) in self.compound:
            return [self._state(value)]
        return [self._state(member) for member in self._listed(value)]

    def _state(self, value: object) -> int:
        name = self._name(value)
        if self.closed and name not in self.sketch.numbers:
            self.trail.append(name)
            near = suggestion(name, self.sketch.names)
            raise ReadError(say("automaton.not_listed", text=excerpt(name), suggestion=near))
        return self.sketch.state(name, name[:200])

    def _mapping(self, value: object) -> Mapping[Any, Any]:
        if not isinstance(value, Mapping):
            raise _error("wants_object", place=self._place())
        return value

    def _listed(self, value: object) -> list[Any]:
        if not isinstance(value, _COLLECTIONS):
            raise _error("wants_list", place=self._place())
        return sorted(value, key=self._name) if isinstance(value, set | frozenset) else list(value)

    def _name(self, value: object, depth: int = 0) -> str:
        if isinstance(value, str):
            return unicodedata.normalize("NFC", value)
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e100:
            return str(int(value) if value == int(value) else value)
        if not isinstance(value, _COLLECTIONS) or depth == _NAME_DEPTH:
            raise _error("wants_name", place=self._place())
        members = [self._name(member, depth + 1) for member in value]
        is_set = isinstance(value, set | frozenset)
        return "{" + ",".join(sorted(members)) + "}" if is_set else "(" + ",".join(members) + ")"

    def _place(self) -> str:
        return excerpt(".".join(self.trail)) or "{…}"


def show_json(nfa: NFA) -> str:
    """In the DFA form if the automaton is deterministic. Several starts are given as a list."""
    names = nfa.names if len(set(nfa.names)) == nfa.size else table_names(nfa)
    is_dfa = nfa.is_deterministic()
    rows = [
        {
            "" if symbol == EPSILON else nfa.alphabet[symbol]: (
                names[targets[0]] if is_dfa else [names[target] for target in targets]
            )
            for symbol, targets in sorted(row.items())
        }
        for row in nfa.moves
    ]
    starts = [names[state] for state in nfa.starts]
    moves = ",\n".join(f"    {_dumped(name)}: {_dumped(row)}" for name, row in zip(names, rows, strict=True))
    values = (
        _dumped(list(names)),
        _dumped(nfa.alphabet),
        f"{{\n{moves}\n  }}",
        _dumped(starts[0] if len(starts) == 1 else starts),
        _dumped([names[state] for state in sorted(nfa.accepting)]),
    )
    return (
        "{\n" + ",\n".join(f'  "{key}": {value}' for key, value in zip(_KEYS, values, strict=True)) + "\n}\n"
    )


def _dumped(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
