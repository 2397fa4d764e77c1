"""Read and write the item sets of an LR automaton, with the transitions between them."""

import re
from dataclasses import dataclass, field

from grader.errors import ReadError
from grader.grammars.lr import Augmented, Automaton, Item, Items
from grader.limits import Budget
from grader.messages import say
from grader.notation.grammar import show_symbol
from grader.notation.lines import ARROW, fold, keywords
from grader.notation.lr_words import NAME, STATE, LrReader, state_name
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS

_GOTO = r"(?i:go ?to|transition|trans|succ\w{0,9}|aller(?:[ _-][àa])?|δ|Δ|delta|move)"
_CALL = rf"{_GOTO} ?[\[(] ?(?P<source>{NAME}) ?[,;] ?(?P<symbol>\S{{1,200}}?) ?[\])]"
_CALL += r"(?=\s|[=:,;{]|\)(?::|$)|->|→|$)"
_IS = r" {0,9}(?::=|=|:|->|→) {0,9}"
_ENDS = r"(?=\s*(?:[:={,;]|$))"
_MOVES = [
    re.compile(rf"{_CALL}{_IS}(?P<target>{NAME})(?![\w']| ?{ARROW})"),
    re.compile(rf"(?P<target>{NAME}) {{0,9}}[=:(]? {{0,9}}{_CALL}\)?"),
    re.compile(
        rf"(?P<source>{STATE}) *-{{1,3}} ?(?P<symbol>\S{{1,200}}?) ?(?:-{{1,3}}>|→)"
        rf" *(?P<target>{STATE}){_ENDS}"
    ),
    re.compile(
        rf"(?P<source>[A-Z]) -{{1,3}} ?(?P<symbol>\S{{1,200}}?) ?(?:-{{1,3}}>|→) *(?P<target>[A-Z]){_ENDS}"
    ),
    re.compile(rf"(?P<source>{NAME}) *[|\t] *(?P<symbol>\S{{1,200}}) *[|\t] *(?P<target>{NAME})$"),
    re.compile(rf"(?P<source>{STATE}) +(?P<symbol>[^\s=:]{{1,200}}) +(?P<target>{STATE})$"),
]
_MOVE_FROM_HERE = re.compile(
    rf"(?:(?i:on|sur|avec) |-{{1,2}} ?)(?P<symbol>\S{{1,200}}?),? ?(?:{ARROW}|:|{_GOTO}|(?i:vers))"
    rf" ?(?P<target>{NAME})$"
)
_UNNAMED = re.compile(_CALL)
_HEADER = re.compile(
    rf"\(?({NAME})\)?(?: ?\([^\W\d]{{4,20}}\))?"
    r"(?:\s*(?::=|:(?!:=)|=|\t|\||(?=\{)|$)|(?<=\d)\s+(?=\[?[^\W\d]))"
)
_CLOSURE = re.compile(r"(?i:closure|fermeture|ferm|cl[oô]ture) ?\(")
_LEFT = re.compile(rf"(?<![\w'])(?P<left><[^<>]{{1,60}}>|[^\W\d][\w']{{0,200}}) {{0,9}}{ARROW}")
_LABELS = keywords("kernel noyau closure fermeture cloture transitions transition goto items")
_DOTS = "•●·∘◦°."


@dataclass(slots=True)
class Collection:
    """Item sets as someone wrote them, in any numbering."""

    states: dict[str, Items] = field(default_factory=dict)
    moves: dict[tuple[str, str], list[str]] = field(default_factory=dict)


def collection_of(automaton: Automaton) -> Collection:
    return Collection(
        {str(state): items for state, items in enumerate(automaton.states)},
        {(str(state), x): [str(to)] for state, row in enumerate(automaton.moves) for x, to in row.items()},
    )


def show_state(name: str) -> str:
    return f"I{name}" if name[0].isdigit() else name


def show_item(item: Item, lookaheads: frozenset[str], augmented: Augmented) -> str:
    def shown(symbol: str) -> str:
        return f"'{symbol}'" if symbol in (",", "/", ";", "[", "]", "{", "}", *_DOTS) else show_symbol(symbol)

    grammar = augmented.grammar
    symbols = [shown(symbol) for symbol in item.rule.right]
    symbols.insert(item.dot, "•" if "." in grammar.terminals else ".")
    symbols += [grammar.end_marker] * (augmented.shows_marker and item.rule == augmented.start_rule)
    after = "/".join(shown(symbol) for symbol in augmented.symbols if symbol in lookaheads)
    return f"{item.rule.left} -> {' '.join(symbols)}" + (f", {after}" if after else "")


def show_move(source: str, symbol: str) -> str:
    return f"goto({show_state(source)}, {show_symbol(symbol)})"


def show_collection(collection: Collection, augmented: Augmented) -> str:
    lines = []
    for name, items in collection.states.items():
        lines += [f"{show_state(name)}:", *(f"  {show_item(*item, augmented)}" for item in items.items())]
    for move, targets in collection.moves.items():
        lines += [f"{show_move(*move)} = {show_state(target)}" for target in targets]
    return "".join(line + "\n" for line in lines)


def read_collection(lines: list[Span], reader: LrReader, budget: Budget, *, lookaheads: bool) -> Collection:
    """Empty if the lines are only titles and rules. Without `lookaheads`, those written are dropped."""
    reading = _Reading(reader, lookaheads, budget)
    for line in lines:
        budget.spend(600 + 30 * len(line.text))
        reading.line(line.cut(0))
    return reading.finish()


class _Reading:
    def __init__(self, reader: LrReader, has_lookaheads: bool, budget: Budget) -> None:
        self.reader, self.has_lookaheads, self.budget = reader, has_lookaheads, budget
        self.vocabulary = reader.vocabulary
        self.separators = {",", *(sign for sign in ";|{[" if sign not in self.vocabulary)}  # of lookaheads
        self.states: dict[str, dict[Item, frozenset[str]]] = {}
        self.moves: dict[tuple[str, str], list[str]] = {}
        self.mentions: dict[str, Span] = {}
        self.current: str | None = None

    def line(self, line: Span) -> None:
        if line.text[:2] in ("- ", "* ", "• ", "+ ", "| "):
            line = line.cut(2)
        while (rest := self._opening(line)) is not None:
            line = rest.cut(len(rest.text) - len(rest.text.lstrip(" \t=:,;")))
        if not line.text.strip("{}[]|()") or line.text in EMPTY_SETS:
            return
        if not any(dot in line.text.lstrip("0123456789.") for dot in _DOTS) or not _LEFT.search(line.text):
            if self.reader.is_aside(line) and not (self.states and _LEFT.search(line.text)):
                return
            if not _LEFT.search(line.text):
                raise line.error("lr.not_an_item")
        elif not self.states and self.reader.is_aside(line):
            return
        self._items(line)

    def _opening(self, line: Span) -> Span | None:
        """Take in a state's name or a transition, and give what follows it."""
        text = line.text[:1000]
        label, colon, _ = text.partition(":")
        if colon and fold(label.strip()) in _LABELS:
            return line.cut(len(label) + 1)
        if _CLOSURE.match(text):  # `closure({…}) = {…}` says no more than its right side
            equals = re.search(r"\) *=(?= *(?:\{|$))", line.text)
            return (
                line.cut(equals.end())
                if equals
                else line.cut(text.index("(") + 1, len(line.text.removesuffix(")")))
            )
        for pattern in (*_MOVES, _MOVE_FROM_HERE):
            if (move := pattern.match(text)) and self._move(line, move):
                return line.cut(move.end())
        if move := _UNNAMED.match(text):
            return self._unnamed(line, move)
        if header := _HEADER.match(text):
            name = state_name(header[1])
            if self.states.get(name) and self.current != name:
                raise line.group(header, 1).error("lr.state_twice")
            self.current = name
            self.states.setdefault(name, {})
            return line.cut(header.end())
        return None

    def _move(self, line: Span, move: re.Match[str]) -> bool:
        source = state_name(move["source"]) if "source" in move.re.groupindex else self.current
        if source is None:
            return False
        symbol = self.vocabulary.get(move["symbol"])
        if not symbol:
            raise self.vocabulary.unknown(line.group(move, "symbol"))
        target = state_name(move["target"])
        if target not in self.moves.setdefault((source, symbol), []):
            self.moves[source, symbol].append(target)
        self.budget.spend(len(self.moves[source, symbol]))
        self.mentions.setdefault(source, line.group(move))
        rest = line.cut(move.end()).text
        if move.re is _MOVES[1] or rest[:1] in (":", "=", "{"):
            self.current = target
        return True

    def _unnamed(self, line: Span, move: re.Match[str]) -> Span:
        """`goto(I0, E) = {…} = I1` names its state last."""
        last = re.search(rf"= ?({NAME})$", line.text[-40:])
        symbol = self.vocabulary.get(move["symbol"])
        if line.cut(move.end()).text.lstrip("= ") in EMPTY_SETS:
            return line.cut(0, 0)
        if not last or not symbol:
            raise line.error("lr.not_an_item")
        self.current = state_name(last[1])
        self.moves.setdefault((state_name(move["source"]), symbol), []).append(self.current)
        self.mentions.setdefault(state_name(move["source"]), line.group(move))
        return line.cut(move.end(), len(line.text) - len(last[0]))

    def _items(self, line: Span) -> None:
        starts = list(_LEFT.finditer(line.text))
        if "->" in self.vocabulary.symbols:
            starts = starts[:1]
        before = line.cut(0, starts[0].start())
        if before.text.strip("{[( "):
            raise before.error("lr.not_an_item")
        if self.current is None:
            raise line.error("lr.no_state")
        state = self.states.setdefault(self.current, {})
        opened = before.text
        for start, following in zip(starts, [*starts[1:], None], strict=True):
            body = line.cut(start.end(), following.start() if following else None)
            bracket = {"[": "]", "(": ")"}.get(opened[-1:], "")
            if following and re.search(r"[\s,;\]][\[(]$", body.text) and bracket:
                opened, body = body.text[-1], body.cut(0, len(body.text) - 1)
            closes = following is None and ("{" in before.text or "}" not in self.vocabulary.symbols)
            sides = self._alternatives(self._bare(body, bracket, closes))
            items = [self._item(line.group(start, "left"), side, goes_on=bool(following)) for side in sides]
            for item, lookaheads in items:
                state[item] = (lookaheads or items[-1][1]).union(state.get(item, ()))

    def _alternatives(self, body: Span) -> list[Span]:
        """`A -> . a | . b` is two items."""
        sides = body.split(re.compile(r"\|"))
        has_dots = all(any(dot in side.text for dot in _DOTS if dot not in self.vocabulary) for side in sides)
        return sides if has_dots and "|" not in self.vocabulary else [body]

    def _bare(self, body: Span, bracket: str, closes: bool) -> Span:
        """Without the brace that closes the set, and the bracket that closes the item."""
        text = body.text
        if closes and text.endswith("}") and (text.count("}") > text.count("{") or "{" in self.vocabulary):
            text = text[:-1].rstrip()
        if bracket and text.rstrip(" ,;|").endswith(bracket):
            text = text.rstrip(" ,;|")[:-1]
        return body.cut(0, len(text))

    def _item(self, left: Span, body: Span, *, goes_on: bool) -> tuple[Item, frozenset[str]]:
        """`.` and `,` may be terminals, so the reading that gives a rule of the grammar is the one meant."""
        bodies = [body]
        if body.text[-1:] in (",", ";", "|"):
            bodies.insert(0 if goes_on else 1, body.cut(0, len(body.text) - 1))
        found: list[tuple[Item, frozenset[str]]] = []
        errors: list[ReadError] = []
        for text in bodies:
            bare = re.sub(r"'[^\w\s']'", "___", text.text)
            dots = next((places for dot in _DOTS if (places := _places(bare, dot))), [])
            for dot in dots:
                commas = [at for at, sign in enumerate(bare) if sign in self.separators and at > dot]
                commas.sort(key=lambda at: bare[at - 1] == " " or bare[at + 1 : at + 2] != " ")
                for comma in [*commas, len(bare)]:
                    self.budget.spend(50 + 10 * len(bare))
                    try:
                        found.append(self._cut(left, text, dot, comma))
                    except ReadError as error:
                        errors.append(error)
        if not found:
            raise errors[0] if errors else body.error("lr.no_dot")
        rules = self.reader.augmented.grammar.rules_of
        own = [pair for pair in found if pair[0].rule in rules[pair[0].rule.left]]
        own = [pair for pair in own if bool(pair[1]) == self.has_lookaheads] or own
        if len({item.dot for item, _ in own if item.rule == own[0][0].rule}) > 1:
            raise body.error("lr.which_dot")
        item, lookaheads = (own or found)[0]
        return item, lookaheads if self.has_lookaheads else frozenset()

    def _cut(self, left: Span, text: Span, dot: int, comma: int) -> tuple[Item, frozenset[str]]:
        read, unread = (
            self.vocabulary.split(text.cut(0, dot)),
            self.vocabulary.split(text.cut(dot + 1, comma)),
        )
        rule = self.reader.rule(left, read + unread)
        after = text.cut(comma + (text.text[comma : comma + 1] in ",;|"))
        augmented = self.reader.augmented
        if comma < len(text.text) and not after.text:
            raise text.error("lr.not_an_item")
        if rule == augmented.start_rule and after.text.strip("{}?-∅ε ") == "":
            return Item(rule, len(read)), frozenset([augmented.grammar.end_marker] * self.has_lookaheads)
        return Item(rule, len(read)), self._lookaheads(after)

    def _lookaheads(self, text: Span) -> frozenset[str]:
        if len(text.text) > 2 and text.text[0] + text.text[-1] in ("{}", "[]"):
            text = text.cut(1, len(text.text) - 1)
        # A sign that is a terminal too separates only where it stands between each two others.
        for sign in "/,|":
            parts = text.find_all(re.compile(rf"'\S'|[^\s{sign}]+|[{sign}]"))
            are_apart = len(parts) % 2 and all(part.text == sign for part in parts[1::2])
            if are_apart and all(self.vocabulary.get(part.text) for part in parts[::2]):
                parts = parts[::2]
                break
        else:
            signs = "".join(sign for sign in "/,|;" if sign not in self.vocabulary)
            parts = text.find_all(re.compile(rf"'\S'|[^\s{signs}]+"))
        symbols = frozenset(symbol for part in parts for symbol in self.vocabulary.split_word(part))
        if not symbols.isdisjoint(self.reader.augmented.grammar.rules_of):
            raise text.error("lr.not_lookaheads")
        return symbols

    def finish(self) -> Collection:
        """The state after the end marker, which some courses add, is left out."""
        augmented = self.reader.augmented
        past = Item(augmented.start_rule, len(augmented.start_rule.right) + 1)
        gone = {name for name, items in self.states.items() if list(items) == [past]}
        for name, text in self.mentions.items():
            if self.states and name not in self.states:
                raise ReadError(say("lr.unknown_state", name=show_state(name)), text.at)
        end = augmented.grammar.end_marker
        return Collection(
            {name: items for name, items in self.states.items() if name not in gone},
            {move: to for move, to in self.moves.items() if move[1] != end or not gone.issuperset(to)},
        )


def _places(text: str, sign: str) -> list[int]:
    return [at for at, character in enumerate(text) if character == sign]
