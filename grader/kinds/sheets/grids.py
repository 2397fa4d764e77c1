"""The grids that sheets are made of. Each comes with the way to fill it from what was read."""

from collections.abc import Collection, Iterable, Sequence

from grader.automata.nfa import EPSILON, NFA
from grader.feedback.sets import NamedSets
from grader.grammars.grammar import Grammar
from grader.grammars.ll1 import Table
from grader.kinds.sheets.sheet import Cell, Column, Grid, Rows, Text
from grader.messages import Message, say
from grader.notation.automaton_text import header_row, table_names
from grader.notation.cells import show_cell
from grader.notation.grammar import show_rule
from grader.notation.set_names import SetName, Sort, show_set
from grader.notation.state_sets import StateNames
from grader.notation.subset_table import SubsetRow
from grader.notation.trace import TraceRow, show_action, show_input, show_stack

_PAIR: tuple[Sort, ...] = ("FIRST", "FOLLOW")
_SET_CODES = ("missing_symbol", "extra_symbol")
_FLAGS = (
    Column(say("sheet.start"), "start", mark="->"),
    Column(say("sheet.accepting"), "accepting", mark="*"),
)


def field(name: str, title: Message, lead: str = "", help: Message | None = None) -> Grid:
    return Grid(name, "field", title, [Column(title)], help, [""], [[Cell(lead)]])


def set_grids(names: Collection[SetName], grammar: Grammar, k: int = 1) -> list[Grid]:
    """FIRST and FOLLOW of the nonterminals side by side; any other sort of set in a grid of its own."""
    paired = [sort for sort in _PAIR if all(SetName(sort, (name,)) in names for name in grammar.nonterminals)]
    table = [[SetName(sort, (name,)) for sort in paired] for name in grammar.nonterminals]
    placed = {name for row in table for name in row}
    others = {
        sort: [[name] for name in names if name.sort == sort and name not in placed]
        for sort in ("NULLABLE", "FIRST", "PREDICT")
    }
    groups = {
        "nullable": others["NULLABLE"],
        "sets": table if paired else [],
        "strings": others["FIRST"],
        "predict": others["PREDICT"],
    }
    grids: list[Grid] = []
    for name, rows in groups.items():
        if rows:
            columns = [Column(say(f"sheet.set_{each.sort.lower()}")) for each in rows[0]]
            cells = [[Cell(_set_lead(each), _set_at(each)) for each in row] for row in rows]
            help = None if grids else say("sheet.sets_help" if k == 1 else "sheet.k_sets_help")
            headings = [row[0].subject for row in rows]
            title, is_lone = say(f"sheet.grid_{name}"), name == "nullable"
            grids.append(
                Grid(name, "field" if is_lone else "fixed", title, columns, help, headings, cells, _SET_CODES)
            )
    return grids


def _set_lead(name: SetName) -> Message:
    sort = say(f"sheet.set_{name.sort.lower()}")
    return say("sheet.set_lead", sort=sort, of=f"({name.subject})" if name.subject else "")


def _set_at(name: SetName) -> tuple[str, ...]:
    return (name.sort, name.subject) if name.subject else (name.sort,)


def set_rows(grids: Iterable[Grid], sets: NamedSets) -> dict[str, Rows]:
    texts = {_set_at(name): show_set(members) for name, members in sets.items()}
    return {grid.name: grid.holding(texts) for grid in grids}


def table_grid(grammar: Grammar) -> Grid:
    cells = [
        [Cell(f"{show_cell((row, column))} = ", (row, column)) for column in grammar.lookaheads]
        for row in grammar.nonterminals
    ]
    columns = [Column(symbol) for symbol in grammar.lookaheads]
    title, help = say("sheet.grid_table"), say("sheet.table_help")
    return Grid("table", "fixed", title, columns, help, grammar.nonterminals, cells, ("wrong_cell",))


def table_rows(grid: Grid, table: Table) -> Rows:
    return grid.holding({cell: ", ".join(map(show_rule, rules)) for cell, rules in table.items()})


def trace_grid() -> Grid:
    headings = {key: say(f"sheet.trace_{key}") for key in ("stack", "input", "action")}
    columns = [Column(heading, key, heading) for key, heading in headings.items()]
    return Grid(
        "trace", "steps", say("sheet.grid_trace"), columns, say("sheet.trace_help"), codes=("wrong_step",)
    )


def trace_rows(trace: Iterable[TraceRow], end_marker: str) -> Rows:
    return [
        [show_stack(row, end_marker), show_input(row, end_marker), show_action(row.action, row.matched)]
        for row in trace
    ]


def closures_grid(subjects: Sequence[str]) -> Grid:
    cells = [[Cell(f"closure({subject}) = ", ("closure", subject))] for subject in subjects]
    headings = [f"{{{subject}}}" for subject in subjects]
    title, help = say("sheet.grid_closures"), say("sheet.closures_help")
    return Grid("closures", "fixed", title, [Column(say("sheet.closure"))], help, headings, cells, _SET_CODES)


def _move_columns(alphabet: Sequence[str], heading: Message, *, epsilon: bool) -> list[Column]:
    """That of the states, then one for each symbol."""
    corner, *written = header_row(alphabet, range(len(alphabet)))
    state: Text = corner if {"state", "état"} & set(alphabet) else say("sheet.state_written")
    moves = [
        Column(symbol, symbol, shown, blank="-") for symbol, shown in zip(alphabet, written, strict=True)
    ]
    return [Column(heading, "", state), *moves, *[Column("ε", "ε", "ε", blank="-", optional=True)] * epsilon]


def automaton_grid(alphabet: Sequence[str], *, epsilon: bool, codes: Collection[str]) -> Grid:
    columns = [*_FLAGS, *_move_columns(alphabet, say("sheet.state"), epsilon=epsilon)]
    help = say("sheet.automaton_help")
    return Grid("automaton", "automaton", say("sheet.grid_automaton"), columns, help, codes=codes)


def automaton_rows(nfa: NFA, *, epsilon: bool) -> Rows:
    names = table_names(nfa)
    symbols = [*range(len(nfa.alphabet)), *[EPSILON] * epsilon]
    return [
        [
            "->" * (state in nfa.starts),
            "*" * (state in nfa.accepting),
            names[state],
            *(", ".join(names[target] for target in moves.get(symbol, ())) for symbol in symbols),
        ]
        for state, moves in enumerate(nfa.moves)
    ]


def subsets_grid(alphabet: Sequence[str]) -> Grid:
    subset, *moves = _move_columns(alphabet, say("sheet.subset"), epsilon=False)
    name = Column(say("sheet.subset_name"), "", say("sheet.name_written"), optional=True)
    codes = ("wrong_cell", "wrong_start", "wrong_accepting", "extra_state", "not_deterministic")
    columns = [*_FLAGS, subset, name, *moves]
    return Grid(
        "subsets", "states", say("sheet.grid_subsets"), columns, say("sheet.subsets_help"), codes=codes
    )


def subset_rows(rows: Iterable[SubsetRow], symbols: int, names: StateNames) -> Rows:
    return [
        [
            "->" * row.start,
            "*" * row.accepting,
            names.show(row.states),
            "",
            *(", ".join(map(names.show, row.cells.get(symbol, ()))) for symbol in range(symbols)),
        ]
        for row in rows
    ]
