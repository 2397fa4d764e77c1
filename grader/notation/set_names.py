"""The names of NULLABLE, FIRST, FOLLOW and PREDICT sets, and how sets are written."""

from collections.abc import Mapping, Set
from typing import Literal, NamedTuple, TypeAlias

from grader.grammars.grammar import Rule
from grader.notation.grammar import show_rule, show_symbols
from grader.notation.lines import fold
from grader.notation.members import Member

Sort: TypeAlias = Literal["NULLABLE", "FIRST", "FOLLOW", "PREDICT"]

_SPELLINGS: dict[Sort, str] = {
    "FIRST": "first firsts fi premier premiers prem pr debut debuts deb primero primeros prim "
    "primeiro primeiros",
    "FOLLOW": "follow follows fo suivant suivants suiv siguiente siguientes sig "
    "sequencia seguinte seguintes seguidores",
    "NULLABLE": "nullable nullables null eps annulable annulables anulable anulables "
    "anulavel anulaveis effacable effacables",
    "PREDICT": "predict directeur directeurs dir director directores select",
}
SORTS = {spelling: sort for sort, spellings in _SPELLINGS.items() for spelling in spellings.split()}
SORT_WORD = r"(?P<word>[^\W\d_]{2,14})(?:_?(?P<k>[1-9k]))?"


class SetName(NamedTuple):
    sort: Sort
    of: tuple[str, ...] | Rule = ()  # nothing for NULLABLE, a rule for PREDICT

    @property
    def subject(self) -> str:
        if self.sort == "NULLABLE":
            return ""
        return show_rule(self.of) if isinstance(self.of, Rule) else show_symbols(self.of)

    def __str__(self) -> str:
        return f"{self.sort}({self.subject})" if self.subject else self.sort


NULLABLE = SetName("NULLABLE")


def show_sets(sets: Mapping[SetName, Set[Member]]) -> str:
    return "".join(f"{name} = {show_set(members)}\n" for name, members in sets.items())


def show_set(members: Set[Member]) -> str:
    return "{" + ", ".join(map(show_symbols, sorted(members, key=lambda member: (not member, member)))) + "}"


def sort_of(word: str) -> Sort | None:
    return SORTS.get(fold(word))
