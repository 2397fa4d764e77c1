"""For each kind: where its inputs come from, and the bounds and traps that an author may ask for."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from grader.variants.automata import Automata, Nondeterministic, Redundant, WithLoops
from grader.variants.family import Family, Range
from grader.variants.grammars import Grammars, LrGrammars


@dataclass(frozen=True, slots=True)
class Bound:
    allowed: Range
    usual: Range | None  # unless the author says otherwise
    loose: Range | None  # instead, where the usual sizes do not go with the author's


@dataclass(frozen=True, slots=True)
class Recipe:
    family: type[Family[Any]]
    work: str  # the bound that best tells how long the exercise takes
    bounds: Mapping[str, Bound]
    traps: tuple[str, ...]

    def usual(self, traps: Iterable[str]) -> dict[str, Range]:
        """The bounds that hold unless the author gives others."""
        bounds = {name: bound.usual for name, bound in self.bounds.items() if bound.usual}
        for trap in traps:
            for name, (least, most) in _ROOM.get(trap, {}).items():
                if name in bounds and bounds[name].least < least <= self.bounds[name].allowed.most:
                    bounds[name] = Range(least, most)
        return bounds


def _bound(
    allowed: tuple[int, int], usual: tuple[int, int] | None = None, loose: tuple[int, int] | None = None
) -> Bound:
    return Bound(Range(*allowed), Range(*usual) if usual else None, Range(*loose) if loose else None)


def _grammar(nonterminals: int, rules: tuple[int, int], nullable: tuple[int, int]) -> dict[str, Bound]:
    return {
        "nonterminals": _bound((1, 7), (nonterminals, nonterminals), (2, 6)),
        "terminals": _bound((1, 8), (3, 5), (2, 7)),
        "rules": _bound((2, 20), rules),
        "nullable": _bound((0, 7), nullable, (0, 4)),
    }


_EPSILON_TRAPS = ("epsilon_chain", "epsilon_cycle", "epsilon_branch", "epsilon_from_start")
_SET_TRAPS = ("nullable_prefix", "nullable_suffix", "indirect_nullable", "follow_chain")
_CONFLICT_TRAPS = ("left_recursion", "common_prefix", "first_first_conflict", "first_follow_conflict")
_TRACE_TRAPS = ("epsilon_step", "rejected_input")
_LR_TRAPS = (
    "left_recursion",
    "common_prefix",
    "epsilon_rule",
    "nullable_prefix",
    "closure_chain",
    "same_core",
)
_CLASS_TRAPS = ("slr1_not_lr0", "lalr1_not_slr1", "lr1_not_lalr1")
_LR_CONFLICT_TRAPS = ("shift_reduce_conflict", "reduce_reduce_conflict")

# What a trap needs, where the usual sizes are too small for it.
_ROOM: dict[str, dict[str, tuple[int, int]]] = {
    **{trap: {"epsilon_moves": (2, 3)} for trap in _EPSILON_TRAPS},
    **{trap: {"nullable": (1, 2)} for trap in ("epsilon_rule", "epsilon_step", "nullable_prefix")},
    "indirect_nullable": {"nullable": (2, 3)},
    "unreachable_state": {"states": (7, 8)},
    "ll2_not_ll1": {"rules": (6, 7), "states": (10, 14)},
    "lalr1_not_slr1": {"rules": (6, 8), "states": (12, 17)},
    "lr1_not_lalr1": {"rules": (7, 9), "states": (14, 20)},
}
_CONFLICTING = ("first_first_conflict", "first_follow_conflict", *_LR_CONFLICT_TRAPS)
_ROOM |= {trap: {"conflicts": (1, 2)} for trap in _CONFLICTING}

_NO_CONFLICT = _bound((0, 0), (0, 0), (0, 0))
_CONFLICTS = _bound((0, 10), (0, 0), (0, 2))
_TRACE = _bound((4, 60), (12, 15), (8, 24))
_LL1 = _grammar(4, (7, 8), (1, 2)) | {
    "set_members": _bound((2, 90)),
    "table_entries": _bound((2, 60), (10, 13)),
}
_LL1_TRACE = _LL1 | {"conflicts": _NO_CONFLICT, "trace_length": _TRACE}
_LR = _grammar(3, (5, 6), (0, 1)) | {"states": _bound((3, 40), (9, 12)), "table_entries": _bound((4, 300))}
_TO_REGEX = Recipe(
    WithLoops,
    "regex_letters",
    {
        "states": _bound((2, 7), (4, 4), (3, 6)),
        "transitions": _bound((2, 30), (6, 8)),
        "regex_letters": _bound((2, 80), (7, 10), (4, 40)),
        "epsilon_moves": _bound((0, 4), (0, 0), (0, 0)),
    },
    ("cycle", "nested_loops", "several_accepting", "accepting_start"),
)

RECIPES = {
    "determinize": Recipe(
        Nondeterministic,
        "subsets",
        {
            "states": _bound((2, 10), (4, 5), (3, 7)),
            "transitions": _bound((2, 40)),
            "epsilon_moves": _bound((0, 8), (0, 0), (0, 4)),
            "subsets": _bound((2, 40), (5, 6), (3, 20)),
        },
        (*_EPSILON_TRAPS, "empty_set", "several_accepting", "accepting_start"),
    ),
    "epsilon_closure": Recipe(
        Automata,
        "closure_members",
        {
            "states": _bound((3, 12), (6, 6), (4, 10)),
            "epsilon_moves": _bound((1, 14), (4, 5), (2, 9)),
            "closure_members": _bound((4, 100), (12, 15)),
        },
        _EPSILON_TRAPS,
    ),
    "minimize": Recipe(
        Redundant,
        "classes",
        {
            "states": _bound((3, 12), (6, 7), (4, 11)),
            "merged_states": _bound((0, 8), (2, 2), (1, 4)),
            "classes": _bound((2, 12), (4, 5), (3, 10)),
            "rounds": _bound((0, 8), (2, 3)),
        },
        ("unreachable_state", "dead_state", "late_split", "class_of_three", "accepting_start"),
    ),
    "arden": _TO_REGEX,
    "regex": _TO_REGEX,
    "first_follow": Recipe(
        Grammars,
        "set_members",
        _grammar(4, (7, 8), (1, 2)) | {"set_members": _bound((2, 90), (17, 21))},
        (*_SET_TRAPS, "left_recursion"),
    ),
    "ll1_table": Recipe(
        Grammars, "table_entries", _LL1 | {"conflicts": _CONFLICTS}, _SET_TRAPS + _CONFLICT_TRAPS
    ),
    "ll1_check": Recipe(
        Grammars,
        "table_entries",
        _LL1 | {"conflicts": _bound((0, 10), (1, 2), (0, 3))},
        _SET_TRAPS + _CONFLICT_TRAPS,
    ),
    "ll1_trace": Recipe(Grammars, "trace_length", _LL1_TRACE, _SET_TRAPS + _TRACE_TRAPS),
    "ll1_analysis": Recipe(Grammars, "table_entries", _LL1_TRACE, _SET_TRAPS + _TRACE_TRAPS),
    "lr_items": Recipe(
        LrGrammars,
        "states",
        _LR | {"items": _bound((4, 200)), "conflicts": _CONFLICTS},
        _LR_TRAPS + _CLASS_TRAPS + _LR_CONFLICT_TRAPS,
    ),
    "lr_table": Recipe(
        LrGrammars, "states", _LR | {"conflicts": _CONFLICTS}, _LR_TRAPS + _CLASS_TRAPS + _LR_CONFLICT_TRAPS
    ),
    "lr_trace": Recipe(
        LrGrammars,
        "trace_length",
        _LR | {"conflicts": _NO_CONFLICT, "trace_length": _TRACE},
        _LR_TRAPS + _CLASS_TRAPS + _TRACE_TRAPS,
    ),
    "classify": Recipe(
        LrGrammars,
        "states",
        _grammar(3, (5, 6), (0, 1)) | {"states": _LR["states"], "member_of": _bound((0, 7))},
        ("left_recursion", "common_prefix", "epsilon_rule", "ll2_not_ll1", *_CLASS_TRAPS),
    ),
}
