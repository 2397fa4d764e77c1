"""Findings about a subset construction. Each row is checked against the student's own set at its head."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from grader.automata.closures import States, closure, epsilon_path, move, source_of
from grader.automata.determinize import subsets
from grader.automata.nfa import EPSILON, NFA
from grader.feedback.closures import SPARE_STEPS, path_proof
from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.scores import Score
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.span import excerpt
from grader.notation.state_sets import StateNames
from grader.notation.subset_table import SubsetRow

_MOST_CARRIED = 5


def subset_rows(nfa: NFA, budget: Budget) -> list[SubsetRow]:
    """The right table, in the order in which its sets are found, without the empty set."""
    dfa, sets = subsets(nfa, budget)
    return [
        SubsetRow(
            states,
            not number,
            dfa.accepting[number],
            {symbol: [sets[to[number]]] for symbol, to in enumerate(dfa.moves) if sets[to[number]]},
        )
        for number, states in enumerate(sets)
        if states
    ]


def subsets_fingerprint(rows: Sequence[SubsetRow]) -> str:
    return fingerprint(
        sorted(
            (
                sorted(row.states),
                row.start,
                row.accepting,
                sorted((symbol, sorted(target)) for symbol, cell in row.cells.items() for target in cell),
            )
            for row in rows
            if row.states or row.cells or row.start or row.accepting
        )
    )


class _Checked(NamedTuple):
    row: SubsetRow
    wrong: dict[int, States]  # the right value of each wrong cell
    cells: int  # that hold something, or should
    is_marked_right: bool

    @property
    def is_right(self) -> bool:
        return self.is_marked_right and not self.wrong


class SubsetCheck:
    def __init__(
        self,
        nfa: NFA,
        names: StateNames,
        reference: Sequence[SubsetRow],
        rows: Sequence[SubsetRow],
        budget: Budget,
    ) -> None:
        self.nfa, self.names, self.budget = nfa, names, budget
        self.start = reference[0].states
        self.reference = {row.states: row for row in reference}
        self.starts = [row.states for row in rows if row.start]
        self.checked = [self._check(row) for row in rows]
        self.by_set: dict[States, _Checked] = {}
        self.repeated = [
            c.row.states
            for c in self.checked
            if self.by_set.setdefault(c.row.states, c) is not c and c.row.states
        ]
        self.reached = self._reached()
        # A set that only a wrong cell names should not get a row: the cell is the mistake.
        due = [states for states in self.starts if states == self.start]
        for row, wrong, _, _ in self.checked:
            if row.states in self.reached or row.states in self.reference:
                due += [cell[0] for symbol, cell in row.cells.items() if symbol not in wrong]
        self.missing = [states for states in dict.fromkeys(due) if states not in self.by_set]
        self.is_right = (
            self.starts == [self.start]
            and not (self.missing or self.repeated)
            and all(checked.is_right for checked in self.checked)
        )

    def _check(self, row: SubsetRow) -> _Checked:
        """A set that is not closed may stand for itself or for its closure."""
        nfa, budget = self.nfa, self.budget
        known = self.reference.get(row.states)
        meanings = [row.states] if known else [row.states, closure(nfa, row.states, budget)]
        budget.spend(20 + 4 * len(nfa.alphabet))
        wrong: dict[int, States] = {EPSILON: frozenset()} if EPSILON in row.cells else {}
        cells = len(wrong)
        for symbol in range(len(nfa.alphabet)):
            theirs = row.targets(symbol)
            right = known.targets(symbol) if known else [self._step(states, symbol) for states in meanings]
            is_right = len(theirs) == 1 and theirs[0] in right
            if not is_right:
                wrong[symbol] = right[0]
            cells += bool(theirs[0]) or not is_right
        return _Checked(
            row, wrong, cells, row.accepting in [bool(nfa.accepting & states) for states in meanings]
        )

    def _step(self, states: States, symbol: int) -> States:
        return closure(self.nfa, move(self.nfa, states, symbol, self.budget), self.budget)

    def _reached(self) -> dict[States, None]:
        """The sets to which the student's own table leads, in order."""
        reached = dict.fromkeys(self.starts)
        pending = list(reached)
        for states in pending:
            for cell in self.by_set[states].row.cells.values() if states in self.by_set else ():
                for target in cell:
                    if target not in reached:
                        reached[target] = None
                        pending.append(target)
        return reached

    def notes(self) -> list[Note]:
        notes = list(islice(self._mistakes(Budget(SPARE_STEPS)), 4 * MOST_FINDINGS))
        if self._is_all_singletons() and any(len(states) > 1 for states in self.reference):
            notes.insert(0, Note("wrong_construction", say("subsets.single_states")))
        for states in islice(self._carried(), _MOST_CARRIED):
            message = say("subsets.carried", row=self.names.quote(states))
            notes.append(Note("extra_state", message, {"at": [self.names.show(states)], "carried": True}))
        return notes

    def _is_all_singletons(self) -> bool:
        return len(self.by_set) > 1 and all(len(states) <= 1 for states in self.by_set)

    def _carried(self) -> Iterator[States]:
        for states in self.reached if self._earns_carried() else ():
            if states not in self.reference and states in self.by_set and self.by_set[states].is_right:
                yield states

    def _mistakes(self, spare: Budget) -> Iterator[Note]:
        names = self.names
        if self.starts != [self.start]:
            yield self._wrong_start()
        ranks = {states: rank for rank, states in enumerate(self.reached)}
        ordered = sorted(
            self.checked, key=lambda c: (ranks.get(c.row.states, len(ranks)), sorted(c.row.states))
        )
        for row, wrong, _, _ in ordered:
            yield from (self._wrong_cell(row, symbol, right, spare) for symbol, right in wrong.items())
        for states in self.missing:
            yield Note(
                "missing_state", say("subsets.no_row", row=names.quote(states)), {"at": [names.show(states)]}
            )
        yield from (self._wrong_mark(checked.row) for checked in ordered if not checked.is_marked_right)
        for states in dict.fromkeys(self.repeated):
            yield Note(
                "extra_state", say("subsets.repeated", row=names.quote(states)), {"at": [names.show(states)]}
            )

    def _wrong_start(self) -> Note:
        names = self.names
        hint = say("subsets.wrong_start", row=names.quote(self.starts[0]))
        if len(self.starts) > 1:
            hint = say("automaton.several_starts", states=[names.quote(states) for states in self.starts[:5]])
        key = "subsets.start_closure" if self.nfa.has_epsilon_moves() else "subsets.start_set"
        full = say(key, mistake=hint, starts=names.quote(self.nfa.starts), right=names.quote(self.start))
        at = [names.show(states) for states in self.starts[:5]]
        return Note("wrong_start", hint, {"at": at}, full, {"expected": names.show(self.start)})

    def _wrong_mark(self, row: SubsetRow) -> Note:
        shown = self.names.quote(row.states)
        full = say("subsets.not_accepting", row=shown)
        if not row.accepting:
            state = self.names.listed(row.states & self.nfa.accepting)[0]
            full = say("subsets.accepting", row=shown, state=excerpt(state))
        return Note(
            "wrong_accepting",
            say("subsets.check_mark", row=shown),
            {"at": [self.names.show(row.states)]},
            full,
        )

    def _wrong_cell(self, row: SubsetRow, symbol: int, right: States, spare: Budget) -> Note:
        names, theirs = self.names, row.targets(symbol)
        shown = names.quote(row.states)
        if symbol == EPSILON:
            at = [names.show(row.states), "ε"]
            return Note("not_deterministic", say("automaton.epsilon_in_dfa", state=shown), {"at": at})
        read = self.nfa.alphabet[symbol]
        at = [names.show(row.states), read]
        if len(theirs) > 1:
            targets = [names.quote(states) for states in theirs[:5]]
            message = say("automaton.several_targets", state=shown, symbol=read, targets=targets)
            return Note("not_deterministic", message, {"at": at})
        (got,) = theirs
        key = "subsets.wrong_cell" if got else "subsets.empty_cell"
        hint = say(key, row=shown, symbol=read, got=names.quote(got))
        note = Note(
            "wrong_cell", hint, {"at": at, "got": names.show(got)}, secrets={"expected": names.show(right)}
        )
        reason: Message | str = ""
        if right - got:
            with suppress(LimitExceeded):
                state = names.ordered(right - got)[0]
                note.secrets["proof"], path = path_proof(
                    self.nfa, self._path(row.states, symbol, state, spare), read
                )
                reason = say("subsets.reached", state=excerpt(names.names[state]), path=path)
        else:
            state_name = excerpt(names.listed(got - right)[0])
            key = (
                "subsets.not_reached_with_epsilon" if self.nfa.has_epsilon_moves() else "subsets.not_reached"
            )
            reason = say(key, state=state_name, row=shown, symbol=read)
        note.full = say(
            "subsets.cell_full",
            row=shown,
            symbol=read,
            got=names.quote(got),
            right=names.quote(right),
            reason=reason,
        )
        return note

    def _path(self, states: States, symbol: int, target: int, spare: Budget) -> list[int]:
        path = epsilon_path(self.nfa, move(self.nfa, states, symbol, spare), target, spare)
        return [source_of(self.nfa, states, symbol, path[0]), *path]

    def _counted(self, *, with_carried: bool) -> list[_Checked]:
        """The rows that can earn: not those to which nothing leads."""
        return [
            checked
            for states, checked in self.by_set.items()
            if states in self.reference or (with_carried and states in self.reached)
        ]

    def _earns_carried(self) -> bool:
        """Not a table that is mostly wrong, nor one that a slip made trivial."""
        rows = self._counted(with_carried=True)
        is_mostly_right = sum(checked.cells - 2 * len(checked.wrong) for checked in rows) > 0
        return is_mostly_right and len(rows) >= max(min(2, len(self.reference)), len(self.reference) / 2)

    def _is_copy(self) -> bool:
        """The given table, read as if each state were a set, with or without its ε-moves."""
        if not self._is_all_singletons() or len(self.by_set) < self.nfa.size:
            return False
        return all(
            frozenset().union(*checked.row.targets(symbol))
            == frozenset(self.nfa.moves[state].get(symbol, ()))
            for states, checked in self.by_set.items()
            for state in states
            for symbol in range(len(self.nfa.alphabet))
        )

    def _undone(self, counted: list[_Checked]) -> int:
        """The cells still to fill, if the construction went on from the sets that have no row."""
        pending = [
            states for states in self.reached if states not in self.by_set and states in self.reference
        ]
        pending = list(dict.fromkeys([*pending, *self.missing]))
        seen, cells = {*pending, *self.by_set}, 0
        for states in pending:
            known = self.reference.get(states)
            cells += max(1, len(known.cells)) if known else len(self.nfa.alphabet)
            for (target,) in known.cells.values() if known else ():
                if target not in seen:
                    seen.add(target)
                    pending.append(target)
        if any(states not in seen for states in self.reached):  # the work stopped at a wrong set
            whole = sum(len(row.cells) for row in self.reference.values())
            cells = max(cells, whole - sum(checked.cells for checked in counted))
        return cells

    def score(self) -> Score:
        if self._is_copy():
            return Score(0, say("scores.handed_back"))
        carries = self._earns_carried()
        counted = self._counted(with_carried=carries)
        right = sum(checked.cells - len(checked.wrong) for checked in counted)
        total = right + sum(len(checked.wrong) for checked in self.checked) + len(self.repeated)
        if carries:
            total += self._undone(counted)
        else:
            total += sum(
                max(1, len(row.cells)) for states, row in self.reference.items() if states not in self.by_set
            )
        well_marked = sum(checked.row.accepting and checked.is_marked_right for checked in counted)
        ill_marked = sum(not checked.is_marked_right for checked in self.checked)
        marks = well_marked / (well_marked + ill_marked) if ill_marked else 1
        share = right / max(total, 1)
        value = share * (0.7 + 0.1 * (self.starts == [self.start]) + 0.2 * marks)
        account = say("subsets.score", right=right)
        if ill_marked or self.starts != [self.start]:
            account = say("subsets.score_marks", account=account)
        return Score(value, account)
