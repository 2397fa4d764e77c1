"""The whole method: FIRST and FOLLOW, the table, then a trace. A slip costs only once."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from grader.errors import ReadError
from grader.feedback.carried import SUBSTANTIAL, CarriedSets, carried_cells, carry_sets, carry_trace
from grader.feedback.cells import cell_notes, cells_fingerprint, cells_score, wrong_cells
from grader.feedback.misconceptions.ll1_sets import SetMisconceptions
from grader.feedback.report import MOST_FINDINGS, Note, Report, fingerprint
from grader.feedback.scores import Score
from grader.feedback.sets import NamedSets, named_sets, set_notes, sets_fingerprint, sets_score
from grader.feedback.trace import replay
from grader.feedback.worked import WorkedStep, ll1
from grader.grammars.first_follow import Sets
from grader.grammars.ll1 import Cell, Table
from grader.kinds.exercise import reading
from grader.kinds.ll1_table import TabledExercise
from grader.kinds.ll1_trace import TracedExercise
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.analysis import Part, parts_of_mapping, parts_of_text
from grader.notation.cells import read_cells
from grader.notation.data import read_json
from grader.notation.intake import Document, format_of, open_answer
from grader.notation.mappings import spell_cells, spell_sets, spell_trace
from grader.notation.set_names import NULLABLE, SetName, show_sets
from grader.notation.sets import read_sets
from grader.notation.span import Span
from grader.notation.trace import TraceRow, read_trace, show_trace

_SPELLINGS = {"sets": spell_sets, "table": spell_cells, "trace": spell_trace}


@dataclass(slots=True)
class _Given:
    sets: NamedSets | None = None
    table: Table | None = None
    trace: list[TraceRow] | None = None


@dataclass(slots=True)
class _Marked:
    """One part, graded."""

    credit: float
    fingerprint: str
    notes: list[Note] = field(default_factory=list)
    omitted: int = 0


def _missing(part: Part) -> _Marked:
    note = Note("missing_part", say("analysis.missing", part=say(f"analysis.{part}")), {"at": [part]})
    return _Marked(0, "", [note])


class Ll1AnalysisExercise(TracedExercise, TabledExercise):
    kind: Literal["ll1_analysis"]
    epsilon_in_first: bool = True

    def prepare(self) -> None:
        super().prepare()
        _ = self.expected

    @cached_property
    def expected(self) -> NamedSets:
        """Where FIRST does not tell which nonterminals are nullable, NULLABLE is asked."""
        names = [NULLABLE] * (not self.epsilon_in_first)
        names += [SetName("FIRST", (name,)) for name in self.cfg.nonterminals]
        names += [SetName("FOLLOW", (name,)) for name in self.cfg.nonterminals]
        with reading("grammar") as budget:
            return named_sets(names, self.sets, epsilon_in_first=self.epsilon_in_first, budget=budget)

    @cached_property
    def _set_misconceptions(self) -> SetMisconceptions:
        return SetMisconceptions(self.cfg, self.sets, self.expected, self.epsilon_in_first, 1)

    def assess(self, answer: Document, budget: Budget) -> Report:
        given = self.read_parts(answer, budget)
        sets, basis = self._mark_sets(given.sets, budget)
        table = self._mark_table(given.table, basis, budget)
        trace = self._mark_trace(given.trace, given.table if table.credit >= SUBSTANTIAL else None, budget)
        parts = [sets, table, trace]
        meaning, read_as = fingerprint([part.fingerprint for part in parts]), self._show(given)
        count = sum(len(part.notes) for part in parts)
        if not count:
            return Report("correct", 1.0, [], meaning, read_as)
        share = count if count <= MOST_FINDINGS else MOST_FINDINGS // 2 - 2  # the trace has few
        notes = [note for part in parts for note in part.notes[:share]]
        omitted = count - len(notes) + sum(part.omitted for part in parts)
        notes.sort(key=lambda note: "carried" in note.fields)
        percents = [int(100 * part.credit) for part in parts]
        account = say("analysis.score", sets=percents[0], table=percents[1], trace=percents[2])
        score = Score(sum(part.credit for part in parts) / len(parts), account)
        return Report("incorrect", score.partial(), notes, meaning, read_as, account, omitted=omitted)

    def read_parts(self, answer: Document, budget: Budget) -> _Given:
        given = _Given()
        if isinstance(answer, Mapping):
            self._read_mapping(answer, given, budget, is_typed=False)
        elif format_of(answer) == "json":
            self._read_mapping(read_json(answer), given, budget, is_typed=True)
        else:
            with self.tidy(answer) as text:
                for part, lines in parts_of_text(text, self.cfg, self.vocabulary).items():
                    self._read_part(part, lines, given, budget)
        return given

    def _read_mapping(
        self, answer: Mapping[str, Any], given: _Given, budget: Budget, *, is_typed: bool
    ) -> None:
        for part, value in parts_of_mapping(answer).items():
            try:
                with self.tidied(open_answer(value), _SPELLINGS[part]) as text:
                    self._read_part(part, text, given, budget)
            except ReadError as error:
                # Within JSON text, the lines of a part are not those of the answer.
                cause = error.explanation() if is_typed else error.message
                named = ReadError(say("analysis.in_part", part=part, cause=cause), code=error.code)
                if not is_typed:
                    named.line, named.column = error.line, error.column
                raise named from None

    def _read_part(self, part: Part, text: Span, given: _Given, budget: Budget) -> None:
        if part == "sets":
            given.sets = read_sets(text, self.cfg, self.vocabulary)
        elif part == "table":
            given.table = read_cells(text, self.cfg, self.vocabulary)
        else:
            given.trace = read_trace(text, self.cfg, self.vocabulary, self.input_reader(budget))

    def _mark_sets(self, given: NamedSets | None, budget: Budget) -> tuple[_Marked, Sets]:
        """Also the sets that the student's table may follow from."""
        if given is None:
            return _missing("sets"), self.sets
        meaning = sets_fingerprint(self.expected, given)
        if all(members == given.get(name, set()) for name, members in self.expected.items()):
            return _Marked(1, meaning), self.sets
        carried = CarriedSets(self.sets, {}, given)
        with suppress(LimitExceeded):
            carried = carry_sets(self.expected, given, self.sets, self.cfg, budget)
        notes, omitted = set_notes(self.expected, given, self._evidence, carried.excused)
        credit = sets_score(self.expected, carried.mended, self.cfg).value
        return _Marked(credit, meaning, self._set_misconceptions.of(given) + notes, omitted), carried.basis

    def _mark_table(self, given: Table | None, basis: Sets, budget: Budget) -> _Marked:
        if given is None:
            return _missing("table")
        wrong = wrong_cells(self.table, given)
        if not wrong:
            return _Marked(1, cells_fingerprint(given))
        carried: set[Cell] = set()
        with suppress(LimitExceeded):
            carried = carried_cells(wrong, given, basis, self.cfg, budget)
        notes = cell_notes(wrong, self.table, given, self._evidence, carried)
        named = [] if carried else self._table_misconceptions.of(given, wrong)
        credit = cells_score(self.table, [cell for cell in wrong if cell not in carried]).value
        return _Marked(max(credit, 0), cells_fingerprint(given), named + notes, len(wrong) - len(notes))

    def _mark_trace(self, given: list[TraceRow] | None, table: Table | None, budget: Budget) -> _Marked:
        if given is None:
            return _missing("trace")
        outcome = replay(self.rows, given, self.cfg)
        if outcome.note is None:
            return _Marked(1, outcome.fingerprint)
        if table and (carried := carry_trace(outcome, given, table, self.word, self.cfg, budget)):
            return _Marked(carried.credit, outcome.fingerprint, carried.notes)
        notes = [*self._trace_misconceptions.of(given), outcome.note]
        return _Marked(outcome.score().value, outcome.fingerprint, notes)

    def _show(self, given: _Given) -> str:
        parts = []
        if given.sets is not None:
            parts.append(show_sets({name: given.sets[name] for name in self.expected if name in given.sets}))
        if given.table is not None:
            cells = [cell for cell in self.table if cell in given.table] + sorted(
                given.table.keys() - self.table
            )
            parts.append(self._table_text({cell: sorted(given.table[cell]) for cell in cells}))
        if given.trace is not None:
            parts.append(show_trace(given.trace, self.cfg.end_marker))
        return "\n".join(parts)

    def solve(self) -> str:
        return self._show(_Given(self.expected, self.table, self.rows))

    def worked(self) -> list[WorkedStep]:
        budget = Budget(ll1.STEPS)
        return [
            *ll1.worked_sets(self.cfg, self.expected, 1, budget),
            *ll1.worked_entries(self.cfg, self.sets, self.table, budget),
            *ll1.worked_trace(self.cfg, self.rows, budget),
        ]
