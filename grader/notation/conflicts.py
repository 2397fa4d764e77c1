"""Read and write whether a grammar is LL(1), and the cells that keep it from being so."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Cell
from grader.messages import say
from grader.notation.cells import CELL, read_cell, show_cell
from grader.notation.lines import ARROW, fold, is_prose, lines_of
from grader.notation.rules import RuleReader
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary

_LL1 = r"ll ?\(? ?1\b ?\)?"
_WORD = re.compile(
    r"(?:^(?:\(?\w{1,2}[.)] )?\W{0,9}|[:?=] {0,9}|\b(?:so|donc|is|est) )"
    r"(?:(?P<yes>yes|oui|true|vraie?|si|sim|ja|^[yo]$)|no|non|false|faux|fausse|nein|nao|^n$)"
    r"(?= {0,9}(?:$|[^\w\s'])| (?:it|the|this|there|because|since|as|conflicts? (?:in|at)"
    r"|la|le|elle|il|ce|c|car|cette|parce|puisque|a cause)\b)"
)
_NO_CONFLICT = re.compile(
    r"\b(?:no|not any|without|pas de|aucun|sans|sin|sem|keine?) (?:\S{1,20} )?(?:confli[ct]\w*|konflikt\w*)"
    r"(?!\w| (?:in|at) *$)|conflict.free"
)
_IS_NOT = re.compile(
    rf"(?:\b(?:not|cannot|pas|non|no es|nao e|nicht|keine?)|n't)[ -](?:\w{{1,12}} ){{0,3}}{_LL1}"
)
_IS = re.compile(
    r"(?:\b(?:is|est|es|ist|e)|'s) (?:(?:an?|une|bien|donc|indeed|therefore|thus|grammaire|de type) ){0,3}"
    + _LL1
)
_SUPPOSES = re.compile(r"\b(?:if|iff|whether|si|ssi|when|lorsque|after|apres|once)\b|\?")
_ONLY_LL1 = re.compile(rf"\W{{0,9}}{_LL1}\W{{0,9}}")
_CELL = re.compile(CELL.pattern.replace(r"[=:→,;.]", r"[=:→,;.}|*`$]"))
_WORKING = re.compile(rf"{ARROW}|[∩⇒]|=>|\w{{2}} ?\([^()]{{1,200}}\) ?=")
_LOOKS_LIKE_CELL = re.compile(r"\bM ?\[|[\[(] ?[A-Z][\w']{0,60} ?,")
_BARE = re.compile(r"(?:[-*•] )?(?P<row>[^\s,:;]{1,200})\s{0,9}[\s,:;]\s{0,9}(?P<columns>\S.*)")


class Claim(NamedTuple):
    is_ll1: bool
    cells: list[Cell]


def show_claim(claim: Claim) -> str:
    return "".join(f"{line}\n" for line in ["yes" if claim.is_ll1 else "no", *map(show_cell, claim.cells)])


def spell_claim(claim: Mapping[str, Any]) -> Iterator[str]:
    """`{"ll1": false, "conflicts": [["S", "a"], "M[B, b]"]}`."""
    misshapen = ReadError(say("conflicts.json_shape"))
    verdict, cells = claim.get("ll1", ""), claim.get("conflicts") or []
    if not claim.keys() <= {"ll1", "conflicts"} or not isinstance(verdict, bool | str):
        raise misshapen
    yield str(verdict)
    for cell in cells if isinstance(cells, list | tuple) else [cells]:
        if isinstance(cell, list | tuple) and len(cell) == 2 and all(isinstance(name, str) for name in cell):
            cell = f"M[{cell[0]}, {cell[1]}]"
        if not isinstance(cell, str):
            raise misshapen
        yield cell


def read_claim(text: Span, grammar: Grammar, vocabulary: Vocabulary) -> Claim:
    """Reasons may stand beside the verdict and the cells. They are not graded."""
    reader = _Reader(RuleReader(grammar, vocabulary))
    for line in lines_of(text, vocabulary.symbols):
        reader.read(line.cut(0))
    return reader.finish(text)


class _Verdict(NamedTuple):
    weight: int  # a plain yes or no outweighs a sentence, and a sentence outweighs a mere suggestion
    is_ll1: bool
    line: Span


def _verdicts(said: str, line: Span) -> Iterator[_Verdict]:
    said, absences = _NO_CONFLICT.subn("-", said)
    for word in _WORD.finditer(said):
        yield _Verdict(2, bool(word["yes"]), line)
    for sentence in re.findall(r"[^.;?]+\??", said):
        if not _SUPPOSES.search(sentence) and (_IS_NOT.search(sentence) or _IS.search(sentence)):
            yield _Verdict(1, not _IS_NOT.search(sentence), line)
    if absences or _ONLY_LL1.fullmatch(said):
        yield _Verdict(0, True, line)


def _opening(cell: re.Match[str]) -> int:
    """Where a cell begins: in `no (S, a)`, the word is not the table's name."""
    name = re.match(r"\w\w+", cell[0])
    return cell.start() + (name.end() if name else 0)


class _Reader:
    def __init__(self, cited: RuleReader) -> None:
        self.cited = cited
        self.verdicts: list[_Verdict] = []
        self.cells: dict[Cell, set[Rule | None]] = {}  # None where the cell is named, not filled with a rule
        self.in_words: Span | None = None  # a sentence that may be naming a cell

    def read(self, line: Span) -> None:
        matches = self._cell_matches(line)
        starts, stops = [0, *(m.end() for m in matches)], [*(_opening(m) for m in matches), len(line.text)]
        between = [line.cut(start, stop) for start, stop in zip(starts, stops, strict=True)]
        for match, after in zip(matches, between[1:], strict=True):
            cell = read_cell(line.group(match, "row"), line.group(match, "column"), self.cited)
            self.cells.setdefault(cell, set()).add(self._only_rule(after, cell[0]))
        before_rules = [re.split(ARROW, piece.text, maxsplit=1)[0] for piece in between]
        if any(_LOOKS_LIKE_CELL.search(piece) for piece in before_rules):
            raise line.error("conflicts.not_understood")
        said = " ".join(map(fold, before_rules)).strip()
        if not matches and self._read_bare(line):
            return
        if matches and _NO_CONFLICT.search(said):
            raise line.error("conflicts.only_conflicts")
        verdicts = list(_verdicts(said, line))
        self.verdicts += verdicts
        if matches or _WORKING.search(line.text):
            return
        words = set(re.findall(r"[^\s,;:.`]+", line.text))
        grammar = self.cited.grammar
        if (
            not words.isdisjoint(grammar.rules_of)
            and words & self.cited.vocabulary.symbols - grammar.rules_of.keys()
        ):
            self.in_words = self.in_words or line
        if not verdicts and not is_prose(line.text, self.cited.vocabulary, "|\t") and "ll" not in said:
            raise line.error("conflicts.not_understood")

    def _cell_matches(self, line: Span) -> list[re.Match[str]]:
        """In `S -> ( L , a )`, the brackets are terminals."""
        arrow = re.search(ARROW, line.text)
        return [
            match
            for match in _CELL.finditer(line.text)
            if arrow is None or match.start() < arrow.start() or not self._is_in_a_rule(match)
        ]

    def _is_in_a_rule(self, match: re.Match[str]) -> bool:
        before = re.split(r"[\[(]", match[0], maxsplit=1)[0]
        follows_symbols = self.cited.vocabulary.try_split(Span(before, 0)) is not None
        return follows_symbols and (match["row"], match["column"]) in self._listed_pairs

    @cached_property
    def _listed_pairs(self) -> set[tuple[str, str]]:
        """What a comma or a semicolon stands between in a right side."""
        return {
            (before, after)
            for _, right in self.cited.grammar.rules
            for before, sign, after in zip(right, right[1:], right[2:], strict=False)
            if sign in (",", ";")
        }

    def _only_rule(self, after: Span, left: str) -> Rule | None:
        if not after.text.startswith(("=", ":")):
            return None
        try:
            rule = self.cited.whole(after.cut(1)) or self.cited.right_side(after.cut(1), left)
        except ReadError:
            return None
        return rule if rule in self.cited.rules else None

    def _read_bare(self, line: Span) -> bool:
        """`S, a` or `S: a, b`."""
        match, vocabulary = _BARE.fullmatch(line.text), self.cited.vocabulary
        nonterminals = self.cited.grammar.rules_of
        if match is None or vocabulary.get(match["row"]) not in nonterminals:
            return False
        columns = line.group(match, "columns")
        names = [columns] if columns.text in vocabulary else columns.find_all(re.compile(r"[^\s,;]+"))
        if not names or not all(n.text in vocabulary and n.text not in nonterminals for n in names):
            return False
        for name in names:
            self.cells.setdefault(read_cell(line.group(match, "row"), name, self.cited), set()).add(None)
        return True

    def finish(self, text: Span) -> Claim:
        weight = max((verdict.weight for verdict in self.verdicts), default=0)
        verdicts = [verdict for verdict in self.verdicts if verdict.weight == weight]
        for verdict in verdicts:
            if verdict.is_ll1 != verdicts[0].is_ll1:
                raise verdict.line.error("conflicts.yes_and_no")
        # In a whole table, given as the reason, the cells with one rule are not claimed as conflicts.
        claimed = [cell for cell, held in self.cells.items() if len(held) > 1 or None in held]
        if verdicts and verdicts[0].is_ll1 and (weight or not claimed):
            if claimed:
                raise verdicts[0].line.error("conflicts.yes_with_cells", cell=show_cell(claimed[0]))
            return Claim(True, [])
        if not verdicts and not claimed:
            raise ReadError(say("conflicts.no_verdict"), text.at)
        if not self.cells and self.in_words:
            raise self.in_words.error("conflicts.in_words")
        is_table = any(len(held - {None}) > 1 for held in self.cells.values())
        return Claim(False, _sorted(claimed if is_table else list(self.cells), self.cited.grammar))


def _sorted(cells: Sequence[Cell], grammar: Grammar) -> list[Cell]:
    order = {symbol: index for index, symbol in enumerate((*grammar.nonterminals, *grammar.lookaheads))}
    return sorted(cells, key=lambda cell: (order[cell[0]], order.get(cell[1], len(order))))
