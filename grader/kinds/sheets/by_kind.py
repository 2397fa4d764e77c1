"""The sheet of each kind: its task, its requirements, its grids and an example of its notation."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from grader.kinds.arden import ArdenExercise
from grader.kinds.sheets import editors
from grader.kinds.sheets.givens import Public, givens_of
from grader.kinds.sheets.lr import LR_SHEETS
from grader.kinds.sheets.sheet import MOST_CELLS, Sheet
from grader.messages import Message, say

_MOST_BUTTONS = 48


def sheet_of(fields: Mapping[str, Any]) -> Sheet:
    public = Public(fields)
    sheet = SHEETS.get(public["kind"], _any_kind)(public)
    size = sum(len(grid.columns) * (len(grid.cells) or 20) for grid in sheet.grids)
    return replace(
        sheet,
        givens=list(givens_of(public)),
        symbols=list(dict.fromkeys(sheet.symbols))[:_MOST_BUTTONS],
        grids=sheet.grids if size <= MOST_CELLS else (),
        given_automaton=public.automaton,
    )


def _any_kind(public: Public) -> Sheet:
    return Sheet(say("sheet.task_any"), symbols=["ε", "∅", "->", *public.alphabet, *public.grammar_symbols])


def _language(public: Public) -> Message:
    shown = next((name for name in ("regex", "automaton", "grammar") if public[name] is not None), "prompt")
    return say(f"sheet.language_of_{shown}")


def _those(**requirements: object) -> list[Message]:
    return [say(f"sheet.must_{name}") for name, applies in requirements.items() if applies]


def _most_states(public: Public) -> list[Message]:
    return [say("sheet.must_max_states", count=public["max_states"])] if public["max_states"] else []


def _plus(public: Public) -> list[Message]:
    meaning = "symbol" if "+" in public.alphabet else public["plus"]
    return [say(f"sheet.plus_is_{meaning}")]


def _has_long_symbols(public: Public) -> bool:
    return any(len(symbol) > 1 for symbol in public.alphabet)


def _dead_state(public: Public) -> list[Message]:
    return [say(f"sheet.dead_state_{public['dead_state']}")]


def _dfa(public: Public) -> Sheet:
    is_complete = public["complete"] or (public["minimal"] and public["dead_state"] == "keep")
    requirements = _those(complete=is_complete, partial=not is_complete, minimal=public["minimal"])
    requirements += _dead_state(public) if public["minimal"] and not is_complete else []
    task = say("sheet.task_dfa", language=_language(public))
    return editors.automaton(
        Sheet(task, requirements=requirements + _most_states(public)), public, epsilon=False
    )


def _nfa(public: Public) -> Sheet:
    requirements = _those(epsilon=public["epsilon"], no_epsilon=not public["epsilon"]) + _most_states(public)
    task = say("sheet.task_nfa", language=_language(public))
    return editors.automaton(Sheet(task, requirements=requirements), public, epsilon=public["epsilon"])


def _thompson(public: Public) -> Sheet:
    sheet = Sheet(say("sheet.task_thompson"), requirements=_those(thompson=True))
    return editors.automaton(sheet, public, epsilon=True)


def _minimize(public: Public) -> Sheet:
    asked = "both" if len(set(public["ask"])) > 1 else public["ask"][0]
    sheet = Sheet(
        say(f"sheet.task_minimize_{asked}"),
        requirements=_dead_state(public),
        example=say(f"sheet.example_minimize_{asked}" if asked != "automaton" else "sheet.example_automaton"),
    )
    return editors.minimization(sheet, public)


def _determinize(public: Public) -> Sheet:
    has_epsilon = public.automaton and public.automaton.has_epsilon_moves()
    requirements = _those(close_subsets=has_epsilon, mark_subsets=True, empty_subset=True)
    sheet = Sheet(say("sheet.task_determinize"), (), requirements, say("sheet.example_determinize"))
    return editors.subsets(sheet, public)


def _epsilon_closure(public: Public) -> Sheet:
    return editors.closures(Sheet(say("sheet.task_closures"), example=say("sheet.example_closures")), public)


def _regex(public: Public) -> Sheet:
    union = "+" if public["plus"] == "union" and "+" not in public.alphabet else "|"
    sheet = Sheet(
        say("sheet.task_regex", language=_language(public)),
        requirements=_those(unambiguous=public["unambiguous"]) + _plus(public),
        example=say("sheet.example_regex", union=union),
        symbols=["ε", "∅", union, "*", "(", ")", *map(_in_regex, public.alphabet)],
        spaced=_has_long_symbols(public),
    )
    return editors.line(sheet, say("sheet.grid_regex"))


def _in_regex(symbol: str) -> str:
    return f"\\{symbol}" if symbol in set('|*?()[]{}^\\"') else symbol


def _arden(public: Public) -> Sheet:
    exercise = ArdenExercise.model_validate(public.fields)
    nfa, unknowns = exercise.system.nfa, exercise.unknowns.names
    union = "+" if public["plus"] == "union" and "+" not in public.alphabet else "|"
    start = nfa.starts[0]
    return Sheet(
        say("sheet.task_arden", unknown=unknowns[start], state=nfa.names[start]),
        requirements=_those(system=True, solved=True) + _plus(public),
        example=say("sheet.example_arden", union=union),
        symbols=[
            "ε",
            "∅",
            "=",
            union,
            "*",
            "(",
            ")",
            *map(_in_regex, public.alphabet),
            *unknowns[: nfa.size],
        ],
        read_as="steps",
    )


def _conventions(public: Public) -> list[Message]:
    first = _those(
        epsilon_in_first=public["epsilon_in_first"], no_epsilon_in_first=not public["epsilon_in_first"]
    )
    return [*first, *_end_marker(public)]


def _end_marker(public: Public) -> list[Message]:
    return [say("sheet.end_marker", marker=public["end_marker"])]


def _first_follow(public: Public) -> Sheet:
    asked = [say(f"sheet.ask_{name}") for name in dict.fromkeys(public["ask"])]
    asked += [say("sheet.ask_strings", strings=public["strings"])] if public["strings"] else []
    requirements = [say("sheet.lookahead", k=public["k"])] * (public["k"] > 1) + _conventions(public)
    listed = say("sheet.and", others=asked[:-1], last=asked[-1]) if asked[1:] else asked[0]
    sheet = Sheet(say("sheet.task_sets", sets=listed), (), requirements, say("sheet.example_sets"))
    return editors.sets(sheet, public)


def _ll1_table(public: Public) -> Sheet:
    requirements = _those(conflicts=True) + _end_marker(public)
    return editors.table(Sheet(say("sheet.task_table"), (), requirements, say("sheet.example_table")), public)


def _ll1_trace(public: Public) -> Sheet:
    requirements = _those(end_trace=True, lexemes=public["tokens"]) + _end_marker(public)
    return editors.trace(Sheet(say("sheet.task_trace"), (), requirements, say("sheet.example_trace")), public)


def _ll1_analysis(public: Public) -> Sheet:
    requirements = _conventions(public) + _those(end_trace=True, lexemes=public["tokens"], carry=True)
    parts = {part: say(f"sheet.example_{part}") for part in ("sets", "table", "trace")}
    sheet = Sheet(say("sheet.task_analysis"), (), requirements, say("sheet.example_analysis", **parts))
    return editors.analysis(sheet, public)


def _ll1_check(public: Public) -> Sheet:
    symbols = ["M[", ",", "]", *public.grammar_symbols, public["end_marker"]]
    return Sheet(say("sheet.task_check"), (), _end_marker(public), say("sheet.example_check"), symbols)


def _derivation(public: Public) -> Sheet:
    return Sheet(
        say(f"sheet.task_derivation_{public['order']}"),
        requirements=_those(one_rule=True, lexemes=public["tokens"]),
        example=say("sheet.example_derivation"),
        symbols=["⇒", "ε", *public.grammar_symbols],
        read_as="derivation",
    )


def _tree(public: Public) -> Sheet:
    return Sheet(
        say(f"sheet.task_{public['kind']}"),
        requirements=_those(brackets=True, lexemes=public["tokens"]),
        example=say(f"sheet.example_{public['kind']}"),
        symbols=["[", "]", "ε", *public.grammar_symbols],
        read_as="trees",
    )


def _ambiguity(public: Public) -> Sheet:
    if "trees" in public["ask"]:
        return Sheet(
            say("sheet.task_two_trees"),
            example=say("sheet.example_two_trees"),
            symbols=["[", "]", "ε", *public.grammar_symbols],
            read_as="trees",
        )
    task = say("sheet.task_ambiguous_grammar" if public.grammar else "sheet.task_ambiguous_regex")
    sheet = Sheet(task, example=say("sheet.example_word"), symbols=["ε", *public.alphabet])
    return editors.line(sheet, say("sheet.grid_word"))


def _words(public: Public) -> Sheet:
    language, members, others = _language(public), public["members"], public["non_members"]
    task = say("sheet.task_sort_words" if public["words"] else "sheet.task_give_words", language=language)
    counts = [say("sheet.members", count=members)] * bool(members)
    counts += [say("sheet.non_members", count=others)] * bool(others)
    return Sheet(
        task,
        (),
        counts,
        say("sheet.example_words"),
        ["ε", *public.alphabet],
        spaced=_has_long_symbols(public),
    )


def _grammar(public: Public) -> Sheet:
    return Sheet(
        say("sheet.task_grammar", language=_language(public)),
        requirements=_those(**dict.fromkeys(public["require"], True), start_first=True),
        example=say("sheet.example_grammar"),
        symbols=["->", "|", "ε", *(public.grammar_symbols or public.alphabet)],
    )


def _tokenize(public: Public) -> Sheet:
    requirements = [*_those(longest_match=True), say(f"sheet.on_error_{public['on_error']}")]
    requirements += [say("sheet.skipped", names=public["skip"])] if public["skip"] else []
    symbols = [*public["tokens"], "ERROR", "␣"]
    return Sheet(
        say("sheet.task_tokenize"), (), requirements, say("sheet.example_tokenize"), symbols, read_as="steps"
    )


def _lexer(public: Public) -> Sheet:
    symbols = ["=", "|", "*", "+", "?", "(", ")", "[", "]", '"', "\\"]
    return Sheet(
        say("sheet.task_lexer"),
        (),
        _those(longest_match=True),
        say("sheet.example_lexer"),
        symbols,
        spaced=False,
    )


SHEETS: dict[str, Callable[[Public], Sheet]] = {
    "dfa": _dfa,
    "nfa": _nfa,
    "regex": _regex,
    "epsilon_closure": _epsilon_closure,
    "determinize": _determinize,
    "minimize": _minimize,
    "thompson": _thompson,
    "arden": _arden,
    "first_follow": _first_follow,
    "ll1_table": _ll1_table,
    "ll1_trace": _ll1_trace,
    "ll1_check": _ll1_check,
    "ll1_analysis": _ll1_analysis,
    "derivation": _derivation,
    "parse_tree": _tree,
    "ast": _tree,
    "ambiguity": _ambiguity,
    "words": _words,
    "grammar": _grammar,
    "tokenize": _tokenize,
    "lexer": _lexer,
    **LR_SHEETS,
}
