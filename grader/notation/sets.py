"""Read NULLABLE, FIRST, FOLLOW and PREDICT sets."""

import re
from dataclasses import dataclass, field

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.messages import say
from grader.notation.lines import ARROW, fold, is_prose, lines_of
from grader.notation.members import Member, MemberReader
from grader.notation.rules import RuleReader
from grader.notation.set_names import NULLABLE, SORT_WORD, SORTS, SetName, Sort, sort_of
from grader.notation.set_tables import heading, is_row, open_table, table_entries
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary, read_truth, suggestion
from grader.notation.tables import Table

_NAME = re.compile(rf"(?:[-*•] +|\d{{1,3}}[.)] +)?{SORT_WORD} {{0,3}}(?:(?P<open>[(\[])|[=:])")
_CLOSE = re.compile(r"[)\]]\s{0,40}(?::=|=|:|->|→)")
_NEXT_SET = re.compile(r"(?<=[}∅])(?:[\s,;|]{0,40}| et | and )(?=[^\W\d_]{2,14}_?\d? ?\()")
_REMARK = re.compile(r"(?<=\}),? {1,40}(?:// |# |% |\(?(?:car|puisque|because|since|d'après|règle|rule)\b)")
_PLAIN = re.compile(r"(FIRST|FOLLOW)\(([\w']+)\) = \{(.*)\}")
_UNDER_HEADING = re.compile(r"(?P<subject>\S+)\s*(?:=|:|->|→|\t)(?P<value>.*)")


def read_sets(text: Span, grammar: Grammar, vocabulary: Vocabulary, k: int = 1) -> dict[SetName, set[Member]]:
    if k == 1 and (plain := _read_plain(text.text, grammar, vocabulary)):
        return plain
    reader = _Reader(grammar, vocabulary, k, frozenset(grammar.rules))
    lines = lines_of(text, vocabulary.symbols)
    if not any(heading(line.cut(0)) for line in lines[:2]):  # under `FIRST`, the line `A -> a` is a set
        lines = RuleReader(grammar, vocabulary).after_grammar(lines)
    lines = _joined(lines) if "{" not in vocabulary.symbols else lines
    table: Table | None = None
    for line, below in zip(lines, [*lines[1:], None], strict=True):
        if states_a_set(line):
            reader.read_line(line)
        elif opened := open_table(line, below, grammar):
            table, reader.heading = opened, None
        elif sort := heading(line.cut(0)):
            table, reader.heading = None, sort
        elif table is None:
            reader.read_line(line)
        elif is_row(table, line, grammar) or not reader.is_title(line):
            for entry in table_entries(table, line):
                reader.add_cell(*entry)
    if not reader.entries and not reader.truths:
        raise ReadError(say("sets.none"), text.at)
    return reader.finish()


def _read_plain(text: str, grammar: Grammar, vocabulary: Vocabulary) -> dict[SetName, set[Member]] | None:
    """The quick way, for nothing but lines `FIRST(A) = {a, ε}`. None leaves all else to the full reader."""
    sets: dict[SetName, set[Member]] = {}
    for line in text.strip().split("\n"):
        match = _PLAIN.fullmatch(line)
        if match is None or match[2] not in grammar.rules_of:
            return None
        name, members = (
            SetName("FIRST" if match[1] == "FIRST" else "FOLLOW", (match[2],)),
            match[3].split(", "),
        )
        if name in sets or "," in vocabulary.symbols or not vocabulary.symbols >= set(members) - {"ε"}:
            return None
        sets[name] = {() if member == "ε" else (member,) for member in members}
    return sets


def _joined(lines: list[Span]) -> list[Span]:
    """A set whose brace is still open after a comma goes on in the next line."""
    groups: list[list[Span]] = []
    is_open = False
    for line in lines:
        if is_open:
            groups[-1].append(line)
        else:
            groups.append([line])
        opened, closed = line.text.rfind("{"), line.text.rfind("}")
        is_open = (opened > closed or (is_open and closed < 0)) and line.text.rstrip().endswith((",", ";"))
    return [Span("\n".join(line.text for line in group), group[0].at) for group in groups]


def states_a_set(line: Span) -> bool:
    named = _NAME.match(line.text.lstrip(' \t|"'))
    return bool(named and sort_of(named["word"]) and (not named["open"] or _CLOSE.search(line.text)))


@dataclass(slots=True)
class _Entry:
    name: SetName
    place: Span
    value: Span | SetName
    is_working: bool = False  # met on the way to another sort of set, so it yields to a line of its own


@dataclass(slots=True)
class _Reader:
    grammar: Grammar
    vocabulary: Vocabulary
    k: int
    rules: frozenset[Rule]
    heading: Sort | None = None
    entries: list[_Entry] = field(default_factory=list)
    truths: dict[str, bool] = field(default_factory=dict)  # NULLABLE, given one nonterminal at a time

    def is_title(self, line: Span) -> bool:
        """A line that begins with a nonterminal, or with a name applied to one, is meant as a set."""
        start = re.match(r"""[\s|;,"]*([\w']*)(?: ?\(([^()]*)\))?""", line.text)
        if start and not self.grammar.rules_of.keys().isdisjoint(start.groups()):
            return False
        return is_prose(line.text, self.vocabulary, "=→{}>")

    def read_line(self, line: Span) -> None:
        padding = "".join(sign for sign in " \t|;," if sign not in self.vocabulary.symbols)
        line = line.cut(len(line.text) - len(line.text.lstrip(" \t|")), len(line.text.rstrip(padding)))
        if line.text[:1] == line.text[-1:] == '"':
            line = line.cut(1, len(line.text) - 1)
        remark = _REMARK.search(line.text) if "}" not in self.vocabulary.symbols else None
        line = line.cut(0, remark.start()) if remark else line
        under = _UNDER_HEADING.fullmatch(line.text) if self.heading else None
        if under and self.heading and self.vocabulary.get(under["subject"]):
            self.add_cell(self.heading, line.group(under, "subject"), line.group(under, "value"))
        elif line.text.startswith("=") and self.entries:  # the working goes on
            last = self.entries[-1].value
            for entry in self.entries[-50:]:
                entry.value = self._last_set(line.cut(1)) if entry.value is last else entry.value
        elif (named := _NAME.match(line.text)) and sort_of(named["word"]) and line.text[-1] != ":":
            for statement in line.split(_NEXT_SET):
                self._read_statement(statement)
        elif named and sort_of(named["word"]) and not named["open"]:
            self.heading = sort_of(named["word"])
        elif named and named["open"] and not sort_of(named["word"]) and not self.is_title(line):
            raise self._unknown_name(line.group(named, "word"))
        elif not self.is_title(line):
            raise line.error("sets.not_a_set")

    def add_cell(self, sort: Sort, subject: Span, value: Span) -> None:
        if sort == "NULLABLE":
            self._add_truth(subject, value)
        elif value.text or sort == "FIRST" or self.vocabulary.get(subject.text) in self.grammar.rules_of:
            self.entries.append(_Entry(self._name(sort, subject), subject, self._last_set(value)))

    def _add_truth(self, subject: Span, value: Span) -> None:
        symbols = self.vocabulary.split(subject)
        truth = bool(value.text) and read_truth(value)
        if len(symbols) == 1 and self.truths.setdefault(symbols[0], truth) != truth:
            raise subject.error("sets.given_twice", name=f"NULLABLE({symbols[0]})")

    def _read_statement(self, text: Span) -> None:
        match = _NAME.match(text.text)
        sort = sort_of(match["word"]) if match else None
        if match is None or sort is None:
            raise self._unknown_name(text.group(match, "word")) if match else text.error("sets.not_a_set")
        if sort == "NULLABLE" and match["open"]:
            close = _CLOSE.search(text.text, match.end())
            if close is None:
                raise text.error("sets.not_a_set")
            subject, value = text.cut(match.end(), close.start()), text.cut(close.end())
            if value.text.startswith("{") and subject.text not in self.vocabulary:  # NULLABLE(G) = {A, B}
                self.entries.append(_Entry(NULLABLE, text, value))
            else:
                self._add_truth(subject, value)
            return
        name, rest = self._head(text)
        chain = [(name, text)]
        while (link := self._try_head(rest)) is not None:
            chain.append((link[0], rest))
            rest = link[1]
        last = self._last_set(rest)
        self.entries += [_Entry(other, place, last, other.sort != name.sort) for other, place in chain]

    def _head(self, text: Span) -> tuple[SetName, Span]:
        """`FIRST(E) =` and what follows it. The subject may itself hold `) =`."""
        match = _NAME.match(text.text)
        sort = sort_of(match["word"]) if match else None
        if match is None or sort is None or (sort == "NULLABLE") == bool(match["open"]):
            raise text.error("sets.not_a_set")
        if sort == "NULLABLE":
            return NULLABLE, text.cut(match.end())
        if match["k"] not in (None, "k", str(self.k)):
            raise text.group(match).error("sets.other_k", k=self.k)
        errors, heads = [], []
        for close in list(_CLOSE.finditer(text.text, match.end(), 4000))[:8]:
            try:
                heads.append((self._name(sort, text.cut(match.end(), close.start())), text.cut(close.end())))
            except ReadError as error:
                errors.append(error)
        if not heads:
            raise errors[0] if errors else text.error("sets.not_a_set")
        return next((head for head in reversed(heads) if head[1].text.startswith("{")), heads[0])

    def _try_head(self, text: Span) -> tuple[SetName, Span] | None:
        if not text.text[:1].isalpha():
            return None
        try:
            return self._head(text)
        except ReadError:
            return None

    def _name(self, sort: Sort, subject: Span) -> SetName:
        if sort == "PREDICT":
            return SetName(sort, self._rule(subject))
        symbols = tuple(self.vocabulary.split(subject))
        if not subject.text or (sort == "FOLLOW" and len(symbols) != 1):
            raise subject.error("sets.follow_of_string" if subject.text else "sets.no_subject")
        return SetName(sort, symbols)

    def _rule(self, subject: Span) -> Rule:
        rules, first = self.grammar.rules, self.grammar.first_number
        if re.fullmatch(r"[0-9]{1,6}", subject.text) and 0 <= int(subject.text) - first < len(rules):
            return rules[int(subject.text) - first]
        arrow = re.search(ARROW, subject.text)
        left = self.vocabulary.get(subject.cut(0, arrow.start()).text) if arrow else None
        rule = Rule(left, tuple(self.vocabulary.split(subject.cut(arrow.end())))) if arrow and left else None
        if rule is None or rule not in self.rules:
            raise subject.error("sets.no_such_rule")
        return rule

    def _last_set(self, value: Span) -> Span | SetName:
        """What the working ends in: a set, or the name of one."""
        if "=" in value.text:
            is_symbol = any("=" in symbol for symbol in self.vocabulary.symbols)
            equals = list(re.finditer(r"(?<=[})∅])\s{0,9}=\s{0,9}(?=[{∅])" if is_symbol else "=", value.text))
            value = value.cut(equals[-1].end()) if equals else value
        named = self._try_head(Span(value.text + "=", value.at))
        return named[0] if named and not named[1].text else value

    def _unknown_name(self, word: Span) -> ReadError:
        names = [spelling.upper() for spelling in SORTS if len(spelling) > 4]
        return word.error("sets.unknown_name", suggestion=suggestion(fold(word.text), names))

    def finish(self) -> dict[SetName, set[Member]]:
        members = MemberReader(self.vocabulary, [e.value for e in self.entries if isinstance(e.value, Span)])
        sets: dict[SetName, set[Member]] = {}
        if self.truths:
            sets[NULLABLE] = {(symbol,) for symbol, truth in self.truths.items() if truth}
        read: dict[Span, set[Member]] = {}
        pending = sorted(self.entries, key=lambda entry: (entry.is_working, isinstance(entry.value, SetName)))
        for _ in range(20):  # FOLLOW(A) = FOLLOW(B) waits for FOLLOW(B)
            waiting = []
            for entry in pending:
                if isinstance(entry.value, SetName):
                    value = sets.get(entry.value)
                elif (value := read.get(entry.value)) is None:
                    value = read[entry.value] = self._members(entry.name, entry.value, members)
                if value is None:
                    waiting.append(entry)
                elif sets.setdefault(entry.name, value) != value and not entry.is_working:
                    raise entry.place.error("sets.given_twice", name=str(entry.name))
            if not (pending := waiting):
                return sets
        raise pending[0].place.error("sets.unfinished")

    def _members(self, name: SetName, value: Span, members: MemberReader) -> set[Member]:
        named = re.search(r"([^\W\d_]{2,14})_?\d? ?\(", value.text)
        if (named and sort_of(named[1]) and named[1] not in self.vocabulary.symbols) or re.search(
            r"\} ?[∪U] ?\{", value.text
        ):
            raise value.error("sets.unfinished")
        if self.k == 1 or name == NULLABLE:
            return members.symbols(value)
        return {unpadded(word, self.grammar.end_marker) for word in members.words(value, self.k)}


def unpadded(word: Member, end_marker: str) -> Member:
    """Some courses fill a word up to k symbols with end markers."""
    stop = len(word)
    while stop > 1 and word[stop - 2] == word[stop - 1] == end_marker:
        stop -= 1
    return word[:stop]
