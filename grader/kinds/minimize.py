"""Give the minimal automaton of an automaton, its classes of equivalent states, or both."""

from functools import cached_property
from typing import Literal, TypeAlias

from grader.automata.nfa import NFA
from grader.errors import ExerciseError
from grader.feedback.classes import Classes
from grader.feedback.misconceptions.constructions import class_misconceptions, quotient_misconceptions
from grader.feedback.report import Note, Report, fingerprint
from grader.feedback.scores import Score
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.constructions import refinement_steps, subset_steps
from grader.kinds.dfa import DfaExercise
from grader.kinds.exercise import OneOrMore, reading
from grader.kinds.given_automaton import GivenAutomatonExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.intake import Document
from grader.notation.minimization import Minimization, read_minimization
from grader.notation.partitions import ClassReader, Partition, show_partition
from grader.notation.sketch import ReadAutomaton
from grader.notation.state_sets import SetReader

Part: TypeAlias = Literal["automaton", "classes"]


class MinimizeExercise(GivenAutomatonExercise):
    kind: Literal["minimize"]
    ask: OneOrMore[Part] = ("automaton",)
    dead_state: Literal["either", "keep", "drop"] = "either"

    @cached_property
    def as_dfa(self) -> DfaExercise:
        """Up to renaming, the automaton asked for is the minimal one of a language."""
        return DfaExercise(
            kind="dfa",
            automaton=self.automaton,
            alphabet=self.alphabet,
            minimal=True,
            dead_state=self.dead_state,
        )

    @cached_property
    def classes(self) -> Classes | None:
        """Only the states of a deterministic automaton have them."""
        if not self.nfa.is_deterministic():
            return None
        with reading("automaton") as budget:
            return Classes(self.nfa, self.names, self.dead_state, budget)

    def prepare(self) -> None:
        if not self.ask:
            raise ExerciseError("ask", say("classes.asks_nothing"))
        if self.classes is None and "classes" in self.ask:
            raise ExerciseError("automaton", say("classes.not_deterministic"))
        self.as_dfa.prepare()

    def warnings(self) -> list[Message]:
        found = super().warnings() + self.as_dfa.warnings()
        if self.classes is None:
            return [*found, say("classes.determinize_first")]
        return found + [say("classes.already_minimal")] * (not self.as_dfa.faults(self.nfa, Budget()))

    def read_parts(self, answer: Document, budget: Budget) -> Minimization:
        classes = self.classes
        reader = ClassReader(
            SetReader(self.names, budget),
            classes.required if classes else frozenset(),
            is_partial=classes is None or classes.is_partial,
        )
        return read_minimization(answer, self.vocabulary, reader, self.ask)

    def assess(self, answer: Document, budget: Budget) -> Report:
        classes = self.classes
        automaton, rounds = self.read_parts(answer, budget)
        parts: dict[Part, Report] = {}
        if classes and "classes" in self.ask:
            parts["classes"] = self._assess_classes(classes, rounds) if rounds else _missing("classes")
        if "automaton" in self.ask:
            parts["automaton"] = (
                self._assess_automaton(automaton, budget) if automaton else _missing("automaton")
            )
        return _together(parts["classes"], parts["automaton"]) if len(parts) > 1 else parts[self.ask[0]]

    def _assess_classes(self, classes: Classes, rounds: list[Partition]) -> Report:
        partition = rounds[-1]
        read_as = show_partition(partition, self.names) + "\n"
        notes = classes.notes(partition)
        if not notes:
            return Report("correct", 1.0, [], classes.fingerprint(classes.partition), read_as)
        score = classes.score(partition)
        notes = [*class_misconceptions(classes, partition), *notes, *classes.wrong_round(rounds[:-1])]
        return Report(
            "incorrect", score.partial(), notes, classes.fingerprint(partition), read_as, score.account
        )

    def _assess_automaton(self, read: ReadAutomaton, budget: Budget) -> Report:
        report = self.as_dfa.assess_automaton(read, budget)
        classes, nfa = self.classes, read.nfa
        if report.verdict == "correct" or classes is None:
            return report
        is_same_language = report.fingerprint == self.as_dfa.language.fingerprint
        if nfa.is_deterministic():
            merged = [] if is_same_language else classes.merged_in(nfa)
            report.notes = [*quotient_misconceptions(classes, nfa), *report.notes, *merged]
        self._credit_progress(report, classes, nfa, is_same_language=is_same_language)
        return report

    @staticmethod
    def _credit_progress(report: Report, classes: Classes, nfa: NFA, *, is_same_language: bool) -> None:
        """The language was given, so keeping it earns nothing by itself."""
        progress = classes.progress(nfa)
        if progress and (is_same_language or progress.value < report.score):
            report.score, report.account = progress.partial(), progress.account

    def solve(self) -> str:
        automaton = self.as_dfa.solve() if "automaton" in self.ask else ""
        if self.classes is None or "classes" not in self.ask:
            return automaton
        partition = show_partition(self.classes.partition, self.names) + "\n"
        return f"classes: {partition}\n{automaton}" if automaton else partition

    def worked(self) -> list[WorkedStep]:
        return (subset_steps(self.nfa) if self.classes is None else []) + refinement_steps(self.nfa)


def _missing(part: Part) -> Report:
    note = Note("missing_part", say(f"classes.no_{part}"), {"at": [part]})
    return Report("incorrect", notes=[note], account=say("classes.not_given"))


def _together(classes: Report, automaton: Report) -> Report:
    notes = [*classes.notes, *automaton.notes]
    causes = {note.fields["cause"]: note for note in notes if note.code == "misconception"}
    meaning = fingerprint([classes.fingerprint or "", automaton.fingerprint or ""])
    read_as = "\n".join(filter(None, [classes.read_as and f"classes: {classes.read_as}", automaton.read_as]))
    if classes.verdict == automaton.verdict == "correct":
        return Report("correct", 1.0, notes, meaning, read_as)
    accounts = [report.account or say("classes.all_right") for report in (classes, automaton)]
    account = say("classes.both", classes=accounts[0], automaton=accounts[1])
    score = Score((classes.score + automaton.score) / 2, account)
    return Report(
        "incorrect",
        score.partial(),
        [*causes.values(), *(note for note in notes if note.code != "misconception")],
        meaning,
        read_as,
        score.account,
    )
