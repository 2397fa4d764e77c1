"""Findings and scores for ACTION and GOTO, and what a conflict is due to."""

from collections.abc import Hashable, Sequence
from itertools import combinations

from grader.feedback.lr_items import as_carried, reached
from grader.feedback.lr_matching import Outline, match_states
from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.scores import Score
from grader.grammars.lr import Automaton
from grader.grammars.lr_table import Action, LrTable, Row, initial_state
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbol
from grader.notation.lr_cells import show_cell
from grader.notation.lr_items import show_item
from grader.notation.lr_words import spell_action

_MOST_SUSPECTS = 12


def describe(action: Action) -> Message:
    if action.rule:
        return say("lr.reduce", rule=show_rule(action.rule))
    if action.verb in ("shift", "goto"):
        return say(f"lr.{action.verb}_to", state=action.target) if action.target else say(f"lr.{action.verb}")
    return say("lr.accept" if action.verb == "accept" else "lr.error")


def explain_conflict(automaton: Automaton, state: int, symbol: str, actions: Sequence[Action]) -> Message:
    """With a prefix that reaches it, and no number of ours."""
    first, second = (describe(action._replace(target=None)) for action in actions[:2])
    where = reached(automaton, state)
    return say("lr.conflict", where=where, symbol=show_symbol(symbol), first=first, second=second)


def blended(basis: Score, score: Score) -> Score:
    """Work that follows from the student's own mistaken basis pays for those mistakes once."""
    percents = {"basis": int(100 * basis.value), "own": int(100 * score.value)}
    return Score(basis.value * score.value, say("lr.carried_score", **percents))


def _outline(row: Row) -> Outline:
    traits: set[Hashable] = {(x, action.verb, action.rule) for x, cell in row.items() for action in cell}
    # The rule that a row reduces by tells more than the columns where it does.
    telling = {action for cell in row.values() for action in cell if action.target is None}
    traits.update((action, n) for action in telling for n in range(4))
    moves = {x: [action.target for action in cell if action.target] for x, cell in row.items()}
    return Outline(traits, {x: targets for x, targets in moves.items() if targets})


class TableReview:
    """The student's rows beside ours."""

    def __init__(self, given: LrTable, automaton: Automaton, expected: LrTable, budget: Budget) -> None:
        self.given, self.automaton, self.expected, self.budget = given, automaton, expected, budget
        # A state that is only pointed to has an empty row; an empty row that nothing points to is a spare.
        targets = dict.fromkeys(a.target for row in given.values() for cell in row.values() for a in cell)
        self.rows: dict[str, Row] = {name: row for name, row in given.items() if row or name in targets}
        theirs, ours = ({name: _outline(row) for name, row in t.items()} for t in (self.rows, expected))
        self.state_of = match_states(theirs, ours, initial_state(self.rows) if self.rows else None, budget)
        self.wrong = self._wrong_cells()
        self._improve()
        self.name_of = {state: name for name, state in self.state_of.items()}
        self.missing = [state for state in expected if state not in self.name_of]
        self.extra = [name for name in self.rows if name not in self.state_of]

    @property
    def is_right(self) -> bool:
        return not (self.wrong or self.missing or self.extra)

    def _wrong_cells(self) -> list[tuple[str, str]]:
        """A shift towards a state that has no row is right if it is the only name for that state."""
        wrong = []
        state_of, taken = dict(self.state_of), set(self.state_of.values())
        for name, state in sorted(self.state_of.items(), key=lambda pair: int(pair[1])):
            row, right = self.rows[name], self.expected[state]
            self.budget.spend(15 * (len(row) + len(right)))
            for symbol in {**right, **row}:
                cell, wanted = row.get(symbol, ()), right.get(symbol, ())
                their, our = (
                    next((a.target for a in actions if a.target), None) for actions in (cell, wanted)
                )
                if their and our and their not in state_of and our not in taken:
                    state_of[their] = our
                    taken.add(our)
                if {a._replace(target=state_of.get(a.target, "?")) if a.target else a for a in cell} != set(
                    wanted
                ):
                    wrong.append((name, symbol))
        return wrong

    def _improve(self) -> None:
        """Rows that look alike may have been paired through a wrong target: try them the other way."""
        targets = [a.target for name, x in self.wrong for a in self.rows[name].get(x, ()) if a.target]
        named = dict.fromkeys([*targets, *(name for name, _ in self.wrong)])
        suspects = [name for name in named if name in self.state_of]
        if len(suspects) > _MOST_SUSPECTS or len(self.rows) > 100:
            return
        for one, other in combinations(suspects, 2):
            before = self.state_of
            if self.rows[one].keys() == self.rows[other].keys():
                self.state_of = before | {one: before[other], other: before[one]}
                if len(wrong := self._wrong_cells()) < len(self.wrong):
                    self.wrong = wrong
                else:
                    self.state_of = before

    def marks(self, own: LrTable) -> tuple[list[Note], Score]:
        """`own` is the table that the student's item sets give, if they are written."""

        def follows(name: str, symbol: str) -> bool:
            return name in own and set(own[name].get(symbol, ())) == set(self.rows[name].get(symbol, ()))

        carried = {cell for cell in self.wrong if follows(*cell)}
        cells = sorted(self.wrong, key=carried.__contains__)
        notes = [self._cell_note(*cell) for cell in cells[: 2 * MOST_FINDINGS]]
        notes = [
            as_carried(note) if cell in carried else note for note, cell in zip(notes, cells, strict=False)
        ]
        for state in self.missing[:MOST_FINDINGS]:
            full = say("lr.missing_row_full", where=reached(self.automaton, int(state)))
            secrets = {"prefix": self.automaton.prefix(int(state))}
            notes.append(Note("missing_state", say("lr.missing_row"), {}, full, secrets))
        strays = 0
        for name in self.extra:
            note = Note("extra_state", say("lr.extra_row", state=name), {"at": [name]})
            is_carried = name in own and all(follows(name, x) for x in (*own[name], *self.rows[name]))
            notes.append(as_carried(note) if is_carried else note)
            strays += len(self.rows[name]) * (not is_carried)
        notes.sort(key=lambda note: "carried" in note.fields)
        slips = [(name, x) for name, x in cells if (name, x) not in carried]
        spoilt = sum(x in self.expected[self.state_of[name]] for name, x in slips)
        good = sum(len(self.expected[state]) for state in self.name_of) - spoilt
        share = good / (sum(map(len, self.expected.values())) + len(slips) - spoilt + strays)
        return notes, Score(share, say("lr.table_score", percent=int(100 * share)))

    def _cell_note(self, name: str, symbol: str) -> Note:
        state, augmented = self.state_of[name], self.automaton.augmented
        got, right = self.rows[name].get(symbol, ()), self.expected[state].get(symbol, ())
        wanted = [action._replace(target=self.name_of.get(action.target or "")) for action in right]
        cell, where = show_cell(name, symbol, augmented), reached(self.automaton, int(state))
        key = "empty_cell" if not got else "incomplete_cell" if set(got) < set(wanted) else "wrong_cell"
        if len(right) > 1:
            why = explain_conflict(self.automaton, int(state), symbol, right)
        elif right:
            why = say("lr.because_item", where=where, item=self._item_behind(int(state), symbol, right[0]))
        else:
            why = self._why_empty(int(state), symbol, got, where)
        holds = (
            say("lr.should_hold", actions=list(map(describe, wanted))) if right else say("lr.should_be_empty")
        )
        secrets = {"expected": list(map(spell_action, wanted)), "prefix": self.automaton.prefix(int(state))}
        return Note(
            "wrong_cell",
            say(f"lr.{key}", cell=cell),
            {"at": [name, symbol], "got": list(map(spell_action, got))},
            say("lr.cell_full", cell=cell, holds=holds, why=why),
            secrets,
        )

    def _item_behind(self, state: int, symbol: str, action: Action) -> str:
        items, augmented = self.automaton.states[state], self.automaton.augmented
        rule = action.rule or augmented.start_rule
        item = next(
            i for i in items if (i.next == symbol if action.target else not i.next and i.rule == rule)
        )
        return show_item(item, items[item], augmented)

    def _why_empty(self, state: int, symbol: str, got: Sequence[Action], where: Message) -> Message:
        items, augmented = self.automaton.states[state], self.automaton.augmented
        for item, lookaheads in items.items():
            if item.next is None and item.rule == got[0].rule and symbol in augmented.grammar.lookaheads:
                if lookaheads:
                    return say(
                        "lr.not_a_lookahead", symbol=symbol, item=show_item(item, lookaheads, augmented)
                    )
                return say("lr.not_in_follow", symbol=symbol, name=item.rule.left)
        return say("lr.no_item", where=where, symbol=show_symbol(symbol))

    def fingerprint(self) -> str:
        def canonical(name: str, symbol: str) -> list[str]:
            cell = self.rows[name].get(symbol, ())
            return sorted(spell_action(a._replace(target=self.state_of.get(a.target or ""))) for a in cell)

        wrong = sorted((self.state_of[name], x, canonical(name, x)) for name, x in self.wrong)
        extra = sorted(sorted((x, canonical(name, x)) for x in self.rows[name]) for name in self.extra)
        return fingerprint([wrong, self.missing, extra])
