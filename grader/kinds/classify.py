"""Say which classes a grammar belongs to."""

from collections.abc import Mapping, Set
from functools import cached_property
from itertools import combinations
from typing import Literal

from pydantic import Field

from grader.errors import ExerciseError
from grader.feedback.grammar_classes import CHAINS, CLASS_NAMES, Classifier, GrammarClass
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note, Report, fingerprint
from grader.feedback.scores import Score
from grader.feedback.worked import WorkedStep
from grader.kinds.exercise import OneOrMore, reading
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.grammar_classes import read_classes, show_classes, spell_classes
from grader.notation.intake import Document


class ClassifyExercise(GivenGrammarExercise):
    kind: Literal["classify"]
    classes: OneOrMore[GrammarClass] = Field(("ll1", "lr0", "slr1", "lalr1", "lr1"), min_length=1)
    lr0_accept: Literal["reduce", "on_end_marker"] = Field(
        "reduce", description="Whether accepting conflicts with a shift in LR(0), as a reduction does."
    )

    def prepare(self) -> None:
        _ = self.objections

    @cached_property
    def _classifier(self) -> Classifier:
        if self.cfg.start not in self.cfg.productive:
            raise ExerciseError("grammar", say("lr.unproductive", names=[self.cfg.start]))
        with reading("grammar") as budget:
            return Classifier(self.cfg, budget, accept_reduces=self.lr0_accept == "reduce")

    @cached_property
    def objections(self) -> dict[GrammarClass, Message | None]:
        with reading("grammar"):
            return {name: self._classifier.objection(name) for name in self.classes}

    def warnings(self) -> list[Message]:
        objection = self.objections.get("lr0")
        is_disputed = objection and objection.key == "classify.accept_or_shift"
        is_chosen = "lr0_accept" in self.model_fields_set
        return super().warnings() + [say("classify.lr0_convention")] * bool(is_disputed and not is_chosen)

    def read(self, answer: Document) -> dict[GrammarClass, set[bool]]:
        """What is said of a class that is not asked about is left aside."""
        with self.tidied(answer, spell_classes) as text:
            claims = read_classes(text)
            for name, _, typed in claims:
                if name not in CLASS_NAMES:
                    raise typed.error(
                        "classify.unknown_class", classes=[CLASS_NAMES[n] for n in self.classes]
                    )
        return {name: {side for said, side, _ in claims if said == name} for name in self.classes}

    def assess(self, answer: Document, budget: Budget) -> Report:
        given = self.read(answer)
        meaning = fingerprint([sorted(sides) for sides in given.values()])
        read_as = show_classes(*([name for name in given if side in given[name]] for side in (True, False)))
        wrong = [name for name, sides in given.items() if sides != {self.objections[name] is None}]
        if not wrong:
            return Report("correct", 1.0, [], meaning, read_as)
        notes = self._inclusions_ignored(given)
        for name in wrong:
            shown, fields = CLASS_NAMES[name], {"at": [name]}
            if len(given[name]) != 1:
                key = "both_sides" if given[name] else "unsorted_class"
                notes.append(Note(key, say(f"classify.{key}", name=shown), fields))
            else:  # with two answers to choose from, to name the class is to give the right one
                notes.append(Note("wrong_class", say("classify.some_wrong"), {}, self._verdict(name), fields))
        score = self._score(wrong)
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def _score(self, wrong: list[GrammarClass]) -> Score:
        """Putting every class on one side earns nothing, unless that is where they all belong."""
        sides = [
            [name for name, why in self.objections.items() if (why is None) == side] for side in (True, False)
        ]
        lost = sum(sum(name in wrong for name in names) / len(names) for names in sides if names)
        return Score(1 - lost, say("classify.score"))

    def _inclusions_ignored(self, given: Mapping[GrammarClass, Set[bool]]) -> list[Note]:
        for chain in CHAINS:
            for small, large in combinations(chain, 2):
                if given.get(small) == {True} and given.get(large) == {False}:
                    says = say("classify.inclusion", small=CLASS_NAMES[small], large=CLASS_NAMES[large])
                    return [misconception("inclusion_ignored", says)]
        return []

    def _verdict(self, name: GrammarClass) -> Message:
        shown, objection = CLASS_NAMES[name], self.objections[name]
        if objection:
            return say("classify.is_not", name=shown, why=objection)
        for chain in CHAINS:
            for smaller in chain[: chain.index(name)] if name in chain else ():
                if smaller in self.objections and self.objections[smaller] is None:
                    return say("classify.is_within", name=shown, smaller=CLASS_NAMES[smaller])
        return say("classify.is_ll" if name in CHAINS[0] else "classify.is_lr", name=shown)

    def solve(self) -> str:
        members = [name for name, objection in self.objections.items() if objection is None]
        return show_classes(members, [name for name in self.objections if name not in members])

    def worked(self) -> list[WorkedStep]:
        return [WorkedStep(self._verdict(name)) for name in CLASS_NAMES if name in self.objections]
