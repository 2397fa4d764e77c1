"""Write a grammar for a language, or transform one."""

from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from pydantic import Field

from grader import limits
from grader.automata.nfa import NFA
from grader.errors import ExerciseError
from grader.feedback import grammar_scores, written_grammar
from grader.feedback.misconceptions.transformations import language_mistake, transformation_mistake
from grader.feedback.report import Note, Report, fingerprint
from grader.feedback.scores import Score
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.transformations import grammar_at_work, transformation_steps
from grader.grammars.grammar import Grammar
from grader.grammars.reduction import same_up_to_renaming
from grader.grammars.requirements import Faults, Requirement, Transformation, faults_of, transformations
from grader.kinds.exercise import OneOrMore, reading
from grader.kinds.given_grammar import grammar_warnings, with_options
from grader.kinds.language import Alphabet, LanguageExercise, LanguageReference, checked_alphabet
from grader.languages.equivalence import (
    WINDOW,
    Language,
    Outcome,
    compare_languages,
    language_of,
    proved_equal,
)
from grader.languages.stack_automaton import right_linear
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.automaton_text import show_automaton
from grader.notation.grammar import ReadGrammar, read_grammar, show_grammar
from grader.notation.intake import Document, open_answer
from grader.notation.symbols import END_MARKERS

_SOLVING_STEPS = 1_500_000
_OPTIONAL_STEPS = 500_000


class GrammarReference(LanguageReference):
    grammar: str | None = None


class _Solution(NamedTuple):
    method: Literal["supplied", "transformed", "automaton"]
    grammar: Grammar


class GrammarExercise(LanguageExercise):
    kind: Literal["grammar"]
    grammar: str | None = Field(None, description="The language, shown to students.")
    reference: GrammarReference | None = Field(
        None, description="The language, kept secret; or, beside a shown language, a model answer."
    )
    require: OneOrMore[Requirement] = ()
    start: str | None = Field(None, description="Of the exercise's grammar; by default its first left side.")
    end_marker: str = "$"
    terminals: Alphabet | None = Field(None, description="Settles how a grammar with no blanks is cut.")

    def prepare(self) -> None:
        _ = self._reference, self._shown_faults, self._transformed, self._solution

    @cached_property
    def _field(self) -> str:
        """The field that gives the language."""
        secret = self.reference or GrammarReference()
        places = {
            "grammar": self.grammar,
            "regex": self.regex,
            "automaton": self.automaton,
            "reference.regex": secret.regex,
            "reference.automaton": secret.automaton,
        }
        given = [field for field, value in places.items() if value is not None]
        if len(given) > 1:
            raise ExerciseError(given[1], say("exercise.two_languages", other=given[0]))
        if not given and secret.grammar is None:
            raise ExerciseError("reference", say("written_grammar.no_language"))
        return given[0] if given else "reference.grammar"

    @cached_property
    def _input(self) -> ReadGrammar | None:
        if not self._field.endswith("grammar"):
            return None
        text = self.reference.grammar if self.reference and self.grammar is None else self.grammar
        field, listed = (
            ("alphabet", self.alphabet) if self.terminals is None else ("terminals", self.terminals)
        )
        terminals = None if listed is None else checked_alphabet(listed, field)
        with reading(self._field):
            read = read_grammar(open_answer(text or "", limits.EXERCISE_BYTES), terminals)
        return replace(read, grammar=with_options(read.grammar, self.start, self.end_marker))

    @cached_property
    def _reference(self) -> Language:
        if self._input is None:
            regular = self.language
            grammar = right_linear(regular.dfa, regular.alphabet)
            return Language(regular.alphabet, grammar, grammar, regular.dfa)
        grammar = self._input.grammar
        listed = checked_alphabet(self.alphabet or self.terminals or (), "alphabet")
        alphabet = checked_alphabet([*dict.fromkeys([*listed, *sorted(grammar.terminals)])], self._field)
        with reading(self._field) as budget:
            return language_of(grammar, alphabet, budget)

    @cached_property
    def _shown(self) -> Grammar | None:
        return self._marked(self._input.grammar) if self._input and self.grammar is not None else None

    @cached_property
    def _shown_faults(self) -> Faults | None:
        with reading("grammar") as budget:
            return faults_of(self._shown, self.require, budget) if self._shown else None

    def _marked(self, grammar: Grammar) -> Grammar:
        """With an end marker that is none of its symbols: `$` may be a terminal like any other."""
        taken = {*grammar.terminals, *grammar.nonterminals}
        free = (marker for marker in (self.end_marker, *END_MARKERS) if marker not in taken)
        return replace(grammar, end_marker=next(free, "end of input"))

    @cached_property
    def _steps(self) -> list[Transformation] | None:
        if self._input is None:
            return None
        return transformations(self._marked(self._input.grammar), self.require, Budget(_SOLVING_STEPS))

    @cached_property
    def _transformed(self) -> Language | None:
        with reading(self._field) as budget:
            return (
                language_of(self._steps[-1].result, self._reference.alphabet, budget) if self._steps else None
            )

    @cached_property
    def _solution(self) -> _Solution:
        reference = self._reference
        if self.reference and self.reference.grammar is not None and self._field != "reference.grammar":
            with reading("reference.grammar") as budget:
                model = open_answer(self.reference.grammar)
                report = self.assess(model, budget)
                if report.verdict != "correct":
                    cause = say("written_grammar.wrong_model", cause=report.notes[0].hint or "")
                    raise ExerciseError("reference.grammar", cause)
                return _Solution("supplied", read_grammar(model, reference.alphabet).grammar)
        if self._input and self._steps is not None:
            return _Solution("transformed", self._steps[-1].result if self._steps else self._input.grammar)
        if reference.dfa:
            return _Solution("automaton", right_linear(reference.dfa, reference.alphabet))
        key = "written_grammar.unsolved" if self._shown else "written_grammar.unsolved_reference"
        raise ExerciseError("require", say(key))

    def public(self) -> dict[str, Any]:
        shown = super(LanguageExercise, self).public()
        if self._shown is None:
            shown.pop("start", None)
        return shown | {"alphabet": list(self._reference.alphabet)}

    def warnings(self) -> list[Message]:
        read = self._input
        found = grammar_warnings(read.grammar, guessed=read.guessed) if read else super().warnings()
        if self._shown_faults is not None and not self._shown_faults.found:
            found.append(say("written_grammar.nothing_to_do"))
        return found

    def solve(self) -> str:
        return show_grammar(self._solution.grammar)

    def worked(self) -> list[WorkedStep]:
        method, dfa = self._solution.method, self._reference.dfa
        if method == "automaton" and dfa:
            table = show_automaton(NFA.from_dfa(dfa, self._reference.alphabet, dfa.dead_state()))
            return [
                WorkedStep(say("written_grammar.step_automaton"), table),
                WorkedStep(say("written_grammar.step_right_linear")),
            ]
        if self._input and self._steps:
            return transformation_steps(self._input.grammar, self._steps)
        return grammar_at_work(self._solution.grammar)

    def assess(self, answer: Document, budget: Budget) -> Report:
        reference = self._reference
        read = read_grammar(answer, reference.alphabet)
        grammar = self._marked(self._started(read.grammar))
        faults = faults_of(grammar, self.require, budget, read.undefined)
        outcome = self._compare(language_of(grammar, reference.alphabet, budget), budget)
        meaning, read_as = _fingerprint(outcome), show_grammar(grammar)
        differs = outcome.first_difference is not None
        if not differs and not faults.found:
            bound = [] if outcome.proved else [written_grammar.bound_note(outcome)]
            return Report("correct", 1.0, bound, meaning, read_as, exact=outcome.proved)
        notes = [
            *written_grammar.word_notes(outcome, grammar, reference.alphabet),
            *self._misconceptions(grammar, outcome),
            *written_grammar.requirement_notes(faults, grammar, budget),
            *written_grammar.useless_notes(grammar, read.undefined),
        ]
        score = self._score(grammar, outcome, faults)
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def _compare(self, answer: Language, budget: Budget) -> Outcome:
        outcome = compare_languages(self._reference, answer, budget)
        if not outcome.proved and outcome.first_difference is None and self._transformed:
            # Our own transformations keep the language, so a proof may start from their outcome.
            outcome.proved = proved_equal(self._transformed, answer, Budget(_OPTIONAL_STEPS))
        return outcome

    def _started(self, answer: Grammar) -> Grammar:
        """The option `start` holds for an answer that keeps the shown grammar's order too."""
        shown = self._shown
        if shown and answer.start == shown.rules[0].left and shown.start in answer.rules_of:
            return replace(answer, start=shown.start)
        return answer

    def _misconceptions(self, answer: Grammar, outcome: Outcome) -> list[Note]:
        notes = transformation_mistake(self._shown, self._steps or [], answer) if self._shown else []
        if notes or outcome.first_difference is None:
            return notes
        return language_mistake(self._reference, answer, differs_on_epsilon=outcome.first_difference == 0)

    def _score(self, answer: Grammar, outcome: Outcome, faults: Faults) -> Score:
        dfa, shown = self._reference.dfa, self._shown
        language = None
        if outcome.first_difference is not None:
            symbols = len(self._reference.alphabet)
            language = grammar_scores.agreement(outcome, symbols, is_finite=bool(dfa and dfa.is_finite()))
            if not faults.found:
                return language
        is_progress = True
        if shown and self._shown_faults and self._shown_faults.found:
            if _is_copy(answer, shown):
                return Score(0, say("scores.handed_back"))
            before = grammar_scores.fault_count(self._shown_faults, shown)
            is_progress = grammar_scores.fault_count(faults, answer) < before or bool(
                self._shown_faults.left_recursive and not faults.left_recursive
            )
        return grammar_scores.with_unmet_requirement(language, is_progress=is_progress)


def _is_copy(answer: Grammar, shown: Grammar) -> bool:
    try:
        return same_up_to_renaming(answer, shown, Budget(_OPTIONAL_STEPS))
    except LimitExceeded:
        return False


def _fingerprint(outcome: Outcome) -> str:
    """No form is canonical for a context-free language: this sums up how it differs from the right one."""
    if outcome.first_difference is None:
        return fingerprint("the right language")
    horizon = outcome.first_difference + WINDOW
    words = [
        word if word is not None and len(word) < horizon else 0 for word in (outcome.missing, outcome.extra)
    ]
    return fingerprint((words, outcome.counts[:horizon]))
