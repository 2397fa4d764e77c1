"""Give a sheet its grids, and the way to fill them from an answer. The readers are grading's own."""

from dataclasses import replace

from grader.automata.nfa import EPSILON, NFA
from grader.kinds.determinize import DeterminizeExercise
from grader.kinds.epsilon_closure import EpsilonClosureExercise
from grader.kinds.first_follow import FirstFollowExercise
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.kinds.ll1_analysis import Ll1AnalysisExercise
from grader.kinds.ll1_table import Ll1TableExercise
from grader.kinds.ll1_trace import Ll1TraceExercise
from grader.kinds.minimize import MinimizeExercise
from grader.kinds.sheets import grids
from grader.kinds.sheets.givens import Public
from grader.kinds.sheets.sheet import Filled, Sheet
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.automaton import read_automaton
from grader.notation.cells import read_cells
from grader.notation.closures import read_closures
from grader.notation.grammar import show_symbol
from grader.notation.intake import Document, format_of
from grader.notation.mappings import spell_cells, spell_sets, spell_trace
from grader.notation.partitions import show_partition
from grader.notation.sets import read_sets
from grader.notation.state_sets import SetReader
from grader.notation.subset_table import read_subset_table
from grader.notation.symbols import Vocabulary
from grader.notation.trace import read_trace

_MOVE_CODES = ("not_deterministic", "not_complete", "wrong_construction", "too_many_states", "repair")


def line(sheet: Sheet, title: Message) -> Sheet:
    def read(answer: Document) -> Filled:
        text = answer.strip() if isinstance(answer, str) and format_of(answer) == "plain" else ""
        return Filled({"line": [[text]]}, is_whole=len(text.splitlines()) == 1)

    return replace(sheet, grids=[grids.field("line", title)], read=read)


def automaton(sheet: Sheet, public: Public, *, epsilon: bool) -> Sheet:
    vocabulary = Vocabulary(public.alphabet)
    return replace(
        sheet,
        example=say("sheet.example_nfa" if epsilon else "sheet.example_automaton"),
        symbols=["->", "*", "-", *["ε"] * epsilon, *public.alphabet],
        spaced=False,
        grids=[grids.automaton_grid(public.alphabet, epsilon=epsilon, codes=(*_MOVE_CODES, "not_minimal"))],
        read=lambda answer: _filled(read_automaton(answer, vocabulary).nfa, epsilon=epsilon),
    )


def _filled(nfa: NFA, *, epsilon: bool) -> Filled:
    rows = {"automaton": grids.automaton_rows(nfa, epsilon=epsilon)}
    return Filled(rows, nfa, is_whole=epsilon or not nfa.has_epsilon_moves())


def minimization(sheet: Sheet, public: Public) -> Sheet:
    exercise = MinimizeExercise.model_validate(public.fields)
    has_classes = "classes" in exercise.ask
    asked = [
        grids.field("classes", say("sheet.grid_classes"), "classes: ", say("sheet.classes_help"))
    ] * has_classes
    if "automaton" in exercise.ask:
        # Beside classes, `not_minimal` may name given states, which are not the student's.
        codes = _MOVE_CODES if has_classes else (*_MOVE_CODES, "not_minimal")
        asked.append(grids.automaton_grid(public.alphabet, epsilon=False, codes=codes))

    def read(answer: Document) -> Filled:
        drawn, rounds = exercise.read_parts(answer, Budget())
        filled = _filled(drawn.nfa, epsilon=False) if drawn else Filled()
        classes = {"classes": [[show_partition(rounds[-1], exercise.names)]]} if rounds else {}
        return replace(filled, rows=filled.rows | classes)

    return replace(sheet, symbols=["{", "}", ",", "->", "*", *exercise.nfa.names], grids=asked, read=read)


def subsets(sheet: Sheet, public: Public) -> Sheet:
    exercise = DeterminizeExercise.model_validate(public.fields)
    nfa, names = exercise.nfa, exercise.names

    def read(answer: Document) -> Filled:
        rows, _ = read_subset_table(answer, exercise.vocabulary, SetReader(names, Budget()))
        fits = len({row.states for row in rows}) == len(rows) and not any(
            EPSILON in row.cells for row in rows
        )
        return Filled({"subsets": grids.subset_rows(rows, len(nfa.alphabet), names)}, is_whole=fits)

    symbols = ["{", "}", ",", "∅", *nfa.names]
    return replace(sheet, symbols=symbols, grids=[grids.subsets_grid(nfa.alphabet)], read=read)


def closures(sheet: Sheet, public: Public) -> Sheet:
    exercise = EpsilonClosureExercise.model_validate(public.fields)
    names, asked = exercise.names, list(exercise.expected)
    subjects = [", ".join(names.listed(states)) for states in asked]

    def read(answer: Document) -> Filled:
        written = read_closures(answer, SetReader(names, Budget()), asked)
        return Filled(
            {"closures": [[names.show(written[each], ", ") if each in written else ""] for each in asked]}
        )

    return replace(
        sheet,
        requirements=[say("sheet.closures_asked", sets=[f"{{{subject}}}" for subject in subjects])]
        * bool(exercise.sets),
        symbols=["{", "}", ",", *names.names],
        grids=[grids.closures_grid(subjects)],
        read=read,
    )


def _symbols(exercise: GivenGrammarExercise) -> list[str]:
    grammar = exercise.cfg
    return ["ε", "->", *grammar.nonterminals, *map(show_symbol, grammar.lookaheads)]


def sets(sheet: Sheet, public: Public) -> Sheet:
    exercise = FirstFollowExercise.model_validate(public.fields)
    asked = grids.set_grids(exercise.expected.keys(), exercise.cfg, exercise.k)

    def read(answer: Document) -> Filled:
        with exercise.tidied(answer, spell_sets) as text:
            return Filled(
                grids.set_rows(asked, read_sets(text, exercise.cfg, exercise.vocabulary, exercise.k))
            )

    symbols = ["ε", "∅", *map(show_symbol, exercise.cfg.lookaheads), *exercise.cfg.nonterminals]
    return replace(sheet, symbols=symbols, grids=asked, read=read)


def table(sheet: Sheet, public: Public) -> Sheet:
    exercise = Ll1TableExercise.model_validate(public.fields)
    grid = grids.table_grid(exercise.cfg)

    def read(answer: Document) -> Filled:
        with exercise.tidied(answer, spell_cells) as text:
            cells = read_cells(text, exercise.cfg, exercise.vocabulary)
        return Filled({"table": grids.table_rows(grid, cells)}, is_whole=grid.has_cells(cells))

    return replace(sheet, symbols=_symbols(exercise), grids=[grid], read=read)


def trace(sheet: Sheet, public: Public) -> Sheet:
    exercise = Ll1TraceExercise.model_validate(public.fields)

    def read(answer: Document) -> Filled:
        with exercise.tidied(answer, spell_trace) as text:
            rows = read_trace(text, exercise.cfg, exercise.vocabulary, exercise.input_reader(Budget()))
        return Filled({"trace": grids.trace_rows(rows, exercise.cfg.end_marker)})

    return replace(sheet, symbols=_symbols(exercise), grids=[grids.trace_grid()], read=read)


def analysis(sheet: Sheet, public: Public) -> Sheet:
    exercise = Ll1AnalysisExercise.model_validate(public.fields)
    for_sets, for_table = (
        grids.set_grids(exercise.expected.keys(), exercise.cfg),
        grids.table_grid(exercise.cfg),
    )

    def read(answer: Document) -> Filled:
        given = exercise.read_parts(answer, Budget())
        rows = grids.set_rows(for_sets, given.sets or {}) | {
            "table": grids.table_rows(for_table, given.table or {}),
            "trace": grids.trace_rows(given.trace or (), exercise.cfg.end_marker),
        }
        return Filled(rows, is_whole=for_table.has_cells(given.table or ()))

    return replace(
        sheet, symbols=_symbols(exercise), grids=[*for_sets, for_table, grids.trace_grid()], read=read
    )
