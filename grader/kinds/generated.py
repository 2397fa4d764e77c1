"""Exercises with a `generate` block in place of their input. Each variant is an ordinary exercise."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import count
from typing import Any

from pydantic import ConfigDict

from grader.errors import ExerciseError
from grader.feedback.report import Report
from grader.feedback.worked import WorkedStep
from grader.kinds import model_of
from grader.kinds.exercise import GENERATED_INPUTS, Exercise
from grader.kinds.language import checked_alphabet
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.intake import Document
from grader.variants.grammars import NONTERMINALS, TERMINALS
from grader.variants.recipes import RECIPES
from grader.variants.search import Generator, generator_of
from grader.variants.wishes import read_wishes

_ABOUT_ONE_INPUT = (
    *GENERATED_INPUTS,
    "regex",
    "reference",
    "sets",
    "strings",
    "start",
    "terminals",
    "tokens",
)
_MOST_SYMBOLS = 4
_MOST_REPEATS = 200  # in a row, before variants are held to have run out


class GeneratedExercise(Exercise):
    """It is graded, solved and shown as its sample is. The options of its kind are extra fields."""

    model_config = ConfigDict(extra="allow")

    generate: dict[str, Any]

    def prepare(self) -> None:
        _ = self.sample

    @cached_property
    def _options(self) -> dict[str, Any]:
        return {name: value for name, value in self.definition().items() if name != "generate"}

    @cached_property
    def _generator(self) -> Generator:
        options = dict(model_of(self.kind).model_validate(with_blank_inputs(self.definition())))
        if (alphabet := options.get("alphabet")) is not None:
            options["alphabet"] = checked_alphabet(alphabet, "alphabet")
            if not 1 <= len(alphabet) <= _MOST_SYMBOLS:
                raise ExerciseError("alphabet", say("variants.alphabet_size", most=_MOST_SYMBOLS))
        if options.get("end_marker") in (*NONTERMINALS, *TERMINALS):
            raise ExerciseError("end_marker", say("variants.marker_is_letter"))
        recipe = RECIPES[self.kind]
        return generator_of(recipe, read_wishes(self.generate, recipe, options))

    def variant(self, seed: str) -> dict[str, Any]:
        """A definition that `build_exercise` takes."""
        return self._options | self._generator.inputs(seed)

    def numbered(self, seed: str) -> Iterator[dict[str, Any]]:
        """Variants 1, 2, 3…, which all differ. They end if no other is found."""
        seen: set[tuple[str, ...]] = set()
        repeats = 0
        for number in count(1):
            inputs = self._generator.inputs(f"{seed}/{number}")
            repeats = repeats + 1 if tuple(inputs.values()) in seen else 0
            if repeats > _MOST_REPEATS:
                return
            if not repeats:
                seen.add(tuple(inputs.values()))
                yield self._options | inputs

    @cached_property
    def sample(self) -> Exercise:
        exercise = model_of(self.kind).model_validate(self._options | self._generator.spare[0])
        exercise.prepare()
        return exercise

    def public(self) -> dict[str, Any]:
        """Without `generate`, whose traps would be hints."""
        return self.sample.public()

    def warnings(self) -> list[Message]:
        return self.sample.warnings()

    def worked(self) -> list[WorkedStep]:
        return self.sample.worked()

    def assess(self, answer: Document, budget: Budget) -> Report:
        return self.sample.assess(answer, budget)

    def solve(self) -> str:
        return self.sample.model_answer


def with_blank_inputs(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields as the kind's own model takes them, so that it can check the options."""
    kind = fields["kind"]
    if kind not in RECIPES:
        raise ExerciseError("generate", say("variants.wrong_kind", kind=kind, kinds=list(RECIPES)))
    known = model_of(kind).model_fields
    for name in _ABOUT_ONE_INPUT:
        if name in fields and name in known:
            raise ExerciseError(name, say("variants.fixed_input"))
    options = {name: value for name, value in fields.items() if name != "generate"}
    return options | {name: "" for name in GENERATED_INPUTS if name in known}


def generated(blank: Exercise, block: object) -> GeneratedExercise:
    """From the exercise that `with_blank_inputs` gave."""
    if block is None or block is True or block in ("", "~", "null", "true"):
        block = {}
    if not isinstance(block, Mapping) or not all(isinstance(name, str) for name in block):
        raise ExerciseError("generate", say("exercise.wants_dict"))
    options = {name: value for name, value in blank.definition().items() if name not in GENERATED_INPUTS}
    return GeneratedExercise.model_validate(options | {"generate": dict(block)})
