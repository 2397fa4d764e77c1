"""What the search needs to know about a sort of input."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from grader.limits import Budget

Draft = TypeVar("Draft")


class Range(NamedTuple):
    least: int
    most: int

    def miss(self, size: int) -> int:
        return max(0, self.least - size, size - self.most)

    def pick(self, random: Random) -> int:
        return random.randint(self.least, self.most)

    def __str__(self) -> str:
        return str(self.least) if self.least == self.most else f"{self.least}–{self.most}"


@dataclass(frozen=True, slots=True)
class Wishes:
    bounds: Mapping[str, Range]
    traps: tuple[str, ...]
    options: Mapping[str, Any]  # of the exercise, such as its `alphabet` or its `method`


class Family(ABC, Generic[Draft]):
    """Drafts of one sort. Each bound and each trap is the attribute of that name of a draft's `facts`."""

    late: tuple[str, ...] = ()  # wishes that are measured only once the others are met

    def __init__(self, wishes: Wishes, random: Random, budget: Budget) -> None:
        self.wishes, self.random, self.budget = wishes, random, budget

    @abstractmethod
    def draw(self) -> Draft: ...

    @abstractmethod
    def vary(self, draft: Draft) -> Draft:
        """The same, but for one small change."""

    @abstractmethod
    def facts(self, draft: Draft) -> object | None:
        """None for a draft that no teacher would hand out."""

    @abstractmethod
    def inputs(self, facts: Any) -> dict[str, str]:
        """The fields of an exercise. Names are given in a fixed order, so a renaming is no new variant."""
