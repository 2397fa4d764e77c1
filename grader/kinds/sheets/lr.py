"""The sheets of the bottom-up kinds."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from grader.errors import ReadError
from grader.feedback.grammar_classes import CLASS_NAMES
from grader.grammars.lr import METHOD_NAMES
from grader.kinds.classify import ClassifyExercise
from grader.kinds.given_lr import LrExercise
from grader.kinds.lr_items import LrItemsExercise, spell_collection
from grader.kinds.lr_table import LrTableExercise
from grader.kinds.lr_trace import LrTraceExercise
from grader.kinds.sheets import grids
from grader.kinds.sheets.givens import Public
from grader.kinds.sheets.sheet import Cell, Column, Filled, Grid, Sheet
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.files.lr_svg import show_lr_svg
from grader.notation.files.svg import TooLargeToDraw
from grader.notation.grammar import show_symbol
from grader.notation.intake import Document
from grader.notation.lines import lines_of
from grader.notation.lr_cells import spell_lr_table
from grader.notation.lr_items import show_item
from grader.notation.lr_trace import show_rest, show_stack
from grader.notation.lr_words import LrReader, show_action, spell_action
from grader.notation.mappings import spell_trace

T = TypeVar("T")


def _column(name: str) -> Column:
    return Column(say(f"lr_sheet.{name}"), "", say(f"lr_sheet.{name}"))


def _conventions(exercise: LrExercise) -> list[Message]:
    return [say("lr_sheet.numbering"), say("sheet.end_marker", marker=exercise.end_marker)]


def _as_written(exercise: LrExercise, read: Callable[[LrReader], T]) -> tuple[T, LrReader]:
    """With the first start rule that fits."""
    *others, last = map(exercise.reader, exercise.parsers)
    for reader in others:
        with suppress(ReadError):
            return read(reader), reader
    return read(last), last


def _items(public: Public) -> Sheet:
    exercise = LrItemsExercise.model_validate(public.fields)
    help = say("lr_sheet.items_ahead_help" if exercise.has_lookaheads else "lr_sheet.items_help")
    codes = ("wrong_state", "extra_state")
    states = Grid(
        "items", "states", say("lr_sheet.items"), [_column("state"), _column("item")], help, codes=codes
    )
    need = say("lr_sheet.moves_required" if exercise.transitions else "lr_sheet.moves_optional")
    moves = Grid(
        "moves", "states", say("lr_sheet.moves"), [*map(_column, ("source", "symbol", "target"))], need
    )

    def read(answer: Document) -> Filled:
        with exercise.tidied(answer, spell_collection) as text:
            given, reader = _as_written(exercise, lambda reader: exercise.read(text, reader, Budget()))
        item_rows = [
            [name * (at == 0), shown]
            for name, items in given.states.items()
            for at, shown in enumerate([show_item(*pair, reader.augmented) for pair in items.items()] or [""])
        ]
        move_rows = [
            [source, show_symbol(x), to] for (source, x), targets in given.moves.items() for to in targets
        ]

        def draw() -> str | None:
            with suppress(TooLargeToDraw):
                return show_lr_svg(given, reader.augmented)
            return None

        return Filled({"items": item_rows, "moves": move_rows}, draw=draw)

    return Sheet(
        say(
            "lr_sheet.task_items", method=METHOD_NAMES[exercise.method if exercise.has_lookaheads else "lr0"]
        ),
        requirements=[*_conventions(exercise), *[need] * exercise.transitions],
        example=say("lr_sheet.example_items", ahead=", y/$" * exercise.has_lookaheads),
        symbols=[
            "•",
            "->",
            *[",", "/", exercise.end_marker] * exercise.has_lookaheads,
            *public.grammar_symbols,
        ],
        grids=[states, moves],
        read=read,
    )


def _table(public: Public) -> Sheet:
    exercise = LrTableExercise.model_validate(public.fields)
    # The student adds the rows: how many there are is part of the answer.
    symbols = max((parser.automaton.augmented.symbols for parser in exercise.parsers), key=len)
    columns = [_column("state"), *(Column(symbol, symbol, show_symbol(symbol)) for symbol in symbols)]
    title, help = say("lr_sheet.table"), say("lr_sheet.table_help")

    def read(answer: Document) -> Filled:
        with exercise.tidied(answer, spell_lr_table) as text:
            lines = lines_of(text, exercise.vocabulary.symbols)
            (items, table), reader = _as_written(
                exercise, lambda each: exercise.read_table(lines, each, Budget())
            )
        rows = [
            [name, *("/".join(show_action(a, reader.augmented) for a in row.get(x, ())) for x in symbols)]
            for name, row in table.items()
        ]
        return Filled(
            {"table": rows}, is_whole=not items.states and all(map(set(symbols).issuperset, table.values()))
        )

    return Sheet(
        say("lr_sheet.task_table", method=METHOD_NAMES[exercise.method]),
        requirements=[say("lr_sheet.conflicts"), *_conventions(exercise)],
        example=say("lr_sheet.example_table"),
        symbols=["acc", "/", "->", "ε", *public.grammar_symbols],
        grids=[Grid("table", "states", title, columns, help, codes=("wrong_cell", "extra_state"))],
        read=read,
    )


def _trace(public: Public) -> Sheet:
    exercise = LrTraceExercise.model_validate(public.fields)
    end = exercise.cfg.end_marker

    def read(answer: Document) -> Filled:
        with exercise.tidied(answer, spell_trace) as text:
            (table, readings), _ = _as_written(exercise, lambda reader: exercise.read(text, reader, Budget()))
        trace = readings[0]  # where there are several, each is written out alike
        rows = [
            [show_stack(r, end), show_rest(r, end), spell_action(r.action) if r.action else ""] for r in trace
        ]
        return Filled({"trace": rows}, is_whole=not table)

    return Sheet(
        say("lr_sheet.task_trace", method=METHOD_NAMES[exercise.method]),
        requirements=[say("sheet.must_end_trace"), *_conventions(exercise)],
        example=say("lr_sheet.example_trace"),
        symbols=["->", "ε", *public.grammar_symbols, end],
        grids=[replace(grids.trace_grid(), help=say("lr_sheet.trace_help"))],
        read=read,
    )


def _classify(public: Public) -> Sheet:
    exercise = ClassifyExercise.model_validate(public.fields)
    asked = list(dict.fromkeys(exercise.classes))
    names = [CLASS_NAMES[name] for name in asked]
    cells = [[Cell(f"{CLASS_NAMES[name]}: ", (name,))] for name in asked]
    codes = ("wrong_class", "unsorted_class", "both_sides")
    grid = Grid(
        "classes",
        "fixed",
        say("lr_sheet.classes"),
        [_column("member")],
        say("lr_sheet.classes_help"),
        names,
        cells,
        codes,
    )

    def read(answer: Document) -> Filled:
        given = exercise.read(answer)
        rows = [["".join("✓" if side else "✗" for side in given[name])] for name in asked]
        return Filled({"classes": rows}, is_whole=all(len(sides) < 2 for sides in given.values()))

    return Sheet(
        say("lr_sheet.task_classify", classes=names),
        requirements=[say(f"lr_sheet.accept_{exercise.lr0_accept}")]
        * ("lr0" in asked and not exercise.cfg.has_end_marker),
        example=say("lr_sheet.example_classes"),
        symbols=["✓", "✗"],
        grids=[grid],
        read=read,
    )


LR_SHEETS = {"lr_items": _items, "lr_table": _table, "lr_trace": _trace, "classify": _classify}
