"""Hill climbing: change a draft a little, keep the change unless it is worse, and start again if stuck."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from random import Random
from typing import Any, NamedTuple

from grader.errors import ExerciseError
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.variants.family import Family, Range, Wishes
from grader.variants.recipes import Recipe

STEPS_EACH = 300_000  # that a variant may take on average
_FEWEST_TRIED, _MOST_TRIED = 12, 100
_PATIENCE = 30  # changes that bring nothing, before a new draft


class Found(NamedTuple):
    inputs: dict[str, str]
    facts: object


class Search:
    def __init__(self, recipe: Recipe, wishes: Wishes, seed: str, steps: int) -> None:
        self.wishes, self.budget = wishes, Budget(steps)
        self.family: Family[Any] = recipe.family(wishes, Random(seed), self.budget)
        self._names = sorted((*wishes.bounds, *wishes.traps), key=self.family.late.__contains__)
        self.unmet: Counter[str] = Counter()  # by the drafts that were given up

    def __iter__(self) -> Iterator[Found]:
        """Ends when the steps run out."""
        with suppress(LimitExceeded):
            while True:
                if (facts := self._climb()) is not None:
                    yield Found(self.family.inputs(facts), facts)

    def _climb(self) -> object | None:
        family, best, idle = self.family, None, 0
        misses: dict[str, float] = {}
        while idle < _PATIENCE:
            idle += 1
            self.budget.spend(60)
            draft = family.draw() if best is None else family.vary(best)
            if (facts := family.facts(draft)) is None:
                continue
            now = self._misses(facts, sum(misses.values()) or inf)
            if not now:
                return facts
            if best is None or sum(now.values()) < sum(misses.values()):
                best, misses, idle = draft, now, 0
            elif sum(now.values()) == sum(misses.values()):
                best, misses = draft, now
        early = [name for name in misses if name not in family.late]
        self.unmet.update(early or list(misses))
        return None

    def _misses(self, facts: object, worst: float) -> dict[str, float]:
        """How far each wish is from being met. Measuring stops once the total is past `worst`."""
        misses: dict[str, float] = {}
        for name in self._names:
            if name in self.family.late and any(each not in self.family.late for each in misses):
                misses[name] = 1
            elif miss := self._miss(facts, name):
                misses[name] = min(1, miss) if name in self.family.late else miss
            if sum(misses.values()) > worst:
                break
        return misses

    def _miss(self, facts: object, name: str) -> float:
        value, bound = getattr(facts, name), self.wishes.bounds.get(name)
        return float(not value) if bound is None else bound.miss(value) / (1 + bound.least / 8)


@dataclass(frozen=True, slots=True)
class Generator:
    """Wishes that a trial has shown can be met."""

    recipe: Recipe
    wishes: Wishes
    spare: list[dict[str, str]]  # from the trial

    def inputs(self, seed: str) -> dict[str, str]:
        # With twenty times the steps that one takes, a spare one is all but never needed.
        found = next(iter(Search(self.recipe, self.wishes, seed, 20 * STEPS_EACH)), None)
        return found.inputs if found else Random(seed).choice(self.spare)


def generator_of(recipe: Recipe, asked: Wishes) -> Generator:
    """Fill in the bounds that the author left out, or raise ExerciseError if the others cannot be met."""
    wishes = replace(asked, bounds=recipe.usual(asked.traps) | dict(asked.bounds))
    search, found = _trial(recipe, wishes)
    if not _is_enough(found):
        # The usual sizes must not be what stands in the author's way.
        loose = {name: bound.loose for name, bound in recipe.bounds.items() if bound.loose}
        wishes = replace(asked, bounds=loose | dict(asked.bounds))
        search, found = _trial(recipe, wishes)
        if _is_enough(found) and recipe.work not in asked.bounds:
            wishes = _evened(recipe, wishes, found)
    if not _is_enough(found):
        raise _refusal(asked, search, found)
    return Generator(recipe, wishes, [each.inputs for each in found])


def _trial(recipe: Recipe, wishes: Wishes) -> tuple[Search, list[Found]]:
    """Each variant found earns the steps to look for the next, so a hopeless search is short."""
    search, found = Search(recipe, wishes, "trial", 4 * STEPS_EACH), []
    spent, left = 0, search.budget.left
    for each in search:
        found.append(each)
        spent += left - search.budget.left
        if len(found) == _MOST_TRIED or (len(found) >= _FEWEST_TRIED and spent > STEPS_EACH):
            break
        left = search.budget.left = search.budget.left + STEPS_EACH
    return search, found


def _is_enough(found: list[Found]) -> bool:
    distinct = {tuple(each.inputs.values()) for each in found}
    return len(found) >= _FEWEST_TRIED and len(distinct) >= 0.9 * len(found)


def _evened(recipe: Recipe, wishes: Wishes, found: list[Found]) -> Wishes:
    """Keep variants equally hard: hold the size of the solution to the middle half of those seen."""
    sizes = sorted(getattr(each.facts, recipe.work) for each in found)
    middle = Range(sizes[len(sizes) // 4], sizes[-1 - len(sizes) // 4])
    return replace(wishes, bounds={**wishes.bounds, recipe.work: middle})


def _refusal(asked: Wishes, search: Search, found: list[Found]) -> ExerciseError:
    names = [*asked.bounds, *asked.traps]
    if not names:
        return ExerciseError("generate", say("variants.unmet_options"))
    if len(found) >= _FEWEST_TRIED:
        return ExerciseError("generate", say("variants.too_few", wishes=names))
    name = max(names, key=search.unmet.__getitem__)
    others = [other for other in names if other != name]
    wish = f"{name}: {asked.bounds[name]}" if name in asked.bounds else name
    advice = say("variants.loosen_others", others=others) if others else say("variants.loosen")
    cause = say("variants.rare" if found else "variants.unmet", wish=wish, advice=advice)
    return ExerciseError(f"generate.{name if name in asked.bounds else 'traps'}", cause)
