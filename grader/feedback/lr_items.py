"""Findings and scores for the item sets of an LR automaton."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

from grader.feedback.lr_matching import Outline, match_states
from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.scores import Score
from grader.grammars.lr import Automaton, Item, Items, closure, successors
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.grammar import show_symbols
from grader.notation.lr_items import Collection, show_item, show_move, show_state

_SHOWN = 6  # items in one message


def reached(automaton: Automaton, state: int) -> Message:
    prefix = automaton.prefix(state)
    return say("lr.after_prefix", prefix=show_symbols(prefix)) if prefix else say("lr.at_start")


def as_carried(note: Note) -> Note:
    hint, full = (text and say("lr.carried", finding=text) for text in (note.hint, note.full))
    return replace(note, hint=hint, full=full, fields=note.fields | {"carried": True})


class ItemReview:
    """The student's states beside those of an automaton, as far as the student chose to write them out."""

    def __init__(self, given: Collection, automaton: Automaton, budget: Budget, *, needs_moves: bool) -> None:
        self.given, self.automaton, self.budget = given, automaton, budget
        self.augmented = augmented = automaton.augmented
        self.needs_moves = needs_moves
        written = given.states.values()
        self.shows_start = any(item.rule == augmented.start_rule for items in written for item in items)
        self.shows_closures = any(
            any(item.dot for item in items) and any(not item.dot and item.rule.right for item in items)
            for items in written
        )
        theirs = {name: Outline(self._traits(items), {}) for name, items in given.states.items()}
        moves: dict[str, dict[str, list[str]]] = {name: {} for name in theirs}
        for (source, symbol), targets in given.moves.items():
            moves.get(source, {})[symbol] = targets
        theirs = {name: outline._replace(moves=moves[name]) for name, outline in theirs.items()}
        ours = {
            str(state): Outline(
                self._traits(items), {x: [str(to)] for x, to in automaton.moves[state].items()}
            )
            for state, items in enumerate(automaton.states)
        }
        start = next(
            (name for name, items in given.states.items() if items and not any(i.dot for i in items)), None
        )
        self.state_of = {
            name: int(state) for name, state in match_states(theirs, ours, start, budget).items()
        }
        self.name_of = {state: name for name, state in self.state_of.items()}
        self.wrong = [
            name
            for name, items in given.states.items()
            if name not in self.state_of or not self._agrees(items, automaton.states[self.state_of[name]])
        ]
        self.missing = [
            state
            for state, items in enumerate(automaton.states)
            if state not in self.name_of and self._shown(items)
        ]
        self.wrong_moves = list(self._wrong_moves())

    @property
    def is_right(self) -> bool:
        return not (self.wrong or self.missing or self.wrong_moves)

    def _traits(self, items: Items) -> set[Hashable]:
        """A state is known by its kernel, and then by the lookaheads there."""
        kernel = {item: ahead for item, ahead in self._shown(items).items() if item.dot}
        is_initial = bool(items) and not any(item.dot for item in items)
        traits: set[Hashable] = {(item, n) for item in kernel or [None] * is_initial for n in range(4)}
        return traits | set(kernel.items())

    def _shown(self, items: Items) -> Items:
        start = self.augmented.start_rule
        return {item: ahead for item, ahead in items.items() if self.shows_start or item.rule != start}

    def _wanted(self, items: Items, whole: Items) -> Items:
        """Kernels alone will do where all states are so. Their ε-items may be added, as they reduce."""
        whole = self._shown(whole)
        if self.shows_closures or any(
            not self.augmented.is_kernel(item) and item.rule.right for item in items
        ):
            return whole
        kept = {
            item: ahead for item, ahead in whole.items() if self.augmented.is_kernel(item) or item in items
        }
        return kept or whole

    def _agrees(self, items: Items, whole: Items) -> bool:
        self.budget.spend(10 * (len(items) + len(whole)))
        return items == self._wanted(items, whole)

    def _wrong_moves(self) -> Iterator[tuple[str, str]]:
        for (source, symbol), targets in self.given.moves.items():
            if source not in self.state_of:
                continue
            right = self.automaton.moves[self.state_of[source]].get(symbol)
            if (
                right is None
                or len(targets) > 1
                or (
                    self.state_of.get(targets[0]) != right
                    and (right in self.name_of or targets[0] in self.state_of)
                )
            ):
                yield source, symbol
        for name, state in self.state_of.items() if self.needs_moves else ():
            for symbol, target in self.automaton.moves[state].items():
                if (name, symbol) not in self.given.moves and target in self.name_of:
                    yield name, symbol

    def completed(self, name: str) -> Items:
        """One of the student's states, with the closure if only kernels are written."""
        items = self.given.states[name]
        is_whole = self.shows_closures or any(not self.augmented.is_kernel(i) and i.rule.right for i in items)
        return items if is_whole else closure(items, self.augmented, self.budget)

    def _carried(self) -> tuple[set[str], set[tuple[str, str]]]:
        """The wrong states and moves that follow rightly from a wrong state, itself an error of its own."""
        states: set[str] = set()
        moves: set[tuple[str, str]] = set()
        by_kernel = {self._kernel(self.given.states[name]): name for name in self.given.states}
        pending = sorted(self.wrong, key=lambda name: self.state_of.get(name, len(self.automaton.states)))
        seen: set[str] = set()
        for name in pending:
            seen.add(name)
            for symbol, kernel in successors(self.completed(name)).items():
                target = by_kernel.get(self._kernel(kernel))
                if target and self._agrees(
                    self.given.states[target], closure(kernel, self.augmented, self.budget)
                ):
                    states.update({target} - seen)
                    if self.given.moves.get((name, symbol)) == [target]:
                        moves.add((name, symbol))
        return states.intersection(self.wrong), moves

    def _kernel(self, items: Items) -> frozenset[tuple[Item, frozenset[str]]]:
        return frozenset(pair for pair in items.items() if pair[0].dot)

    def _ways_in(self) -> dict[int, tuple[str, str, bool]]:
        """For each of our states, a state of the student's that should lead there, and whether it can."""
        ways: dict[int, tuple[str, str, bool]] = {}
        for state in sorted(self.name_of):
            name = self.name_of[state]
            own = successors(self.completed(name)) if name in self.wrong else None
            for symbol, target in self.automaton.moves[state].items():
                can = own is None or symbol in own
                if target not in ways or (can and not ways[target][2]):
                    ways[target] = name, symbol, can
        return ways

    def marks(self) -> tuple[list[Note], Score]:
        carried, carried_moves = self._carried()
        notes = []
        for name in sorted(self.wrong, key=lambda name: self.state_of.get(name, len(self.automaton.states))):
            self.budget.spend(1000)
            note = self._state_note(name)
            notes.append(as_carried(note) if name in carried else note)
        ways = self._ways_in()
        for state in self.missing[: 2 * MOST_FINDINGS]:
            notes.append(self._missing_note(state, ways.get(state)))
        for move in self.wrong_moves:
            note = self._move_note(*move)
            notes.append(as_carried(note) if move in carried_moves else note)
        notes.sort(key=lambda note: "carried" in note.fields)
        total = len(self.missing) + len(self.given.states)
        good = len(self.given.states) - len(self.wrong) + len(carried)
        slips = sum(move not in carried_moves for move in self.wrong_moves)
        moves = sum(map(len, self.automaton.moves))
        # The first state is little more than the grammar, and earns nothing alone.
        share = good / total * max(0, 1 - slips / (2 * moves or 1)) if len(self.given.states) > 1 else 0
        return notes, Score(share, say("lr.items_score", percent=int(100 * share)))

    def _listed(self, items: Items) -> list[str]:
        shown = [show_item(item, ahead, self.augmented) for item, ahead in list(items.items())[:_SHOWN]]
        return shown + ["…"] * (len(items) > _SHOWN)

    def _state_note(self, name: str) -> Note:
        items, shown = self.given.states[name], show_state(name)
        if name not in self.state_of:
            cores = items.keys()
            self.budget.spend(5 * len(self.state_of))
            twin = next((other for other in self.state_of if self.given.states[other].keys() == cores), None)
            if twin and (
                self.given.states[twin] == items
                or self.name_of.keys() >= set(range(len(self.automaton.states)))
            ):
                return Note(
                    "extra_state", say("lr.twin_state", state=shown, twin=show_state(twin)), {"at": [name]}
                )
            return Note("extra_state", say("lr.extra_state", state=shown), {"at": [name]})
        wanted = self._wanted(items, self.automaton.states[self.state_of[name]])
        lacking = {item: ahead for item, ahead in wanted.items() if item not in items}
        extra = {item: ahead for item, ahead in items.items() if item not in wanted}
        other = {item: ahead for item, ahead in wanted.items() if items.get(item, ahead) != ahead}
        faults = {"lacks_items": lacking, "extra_items": extra, "wrong_lookaheads": other}
        hint = [say(f"lr.{key}") for key, found in faults.items() if found]
        full = [say(f"lr.{key}_full", items=self._listed(found)) for key, found in faults.items() if found]
        where = reached(self.automaton, self.state_of[name])
        return Note(
            "wrong_state",
            say("lr.wrong_state", state=shown, where=where, faults=hint),
            {"at": [name]},
            say("lr.wrong_state", state=shown, where=where, faults=full),
            {"expected": [show_item(*pair, self.augmented) for pair in list(wanted.items())[:MOST_FINDINGS]]},
        )

    def _missing_note(self, state: int, way: tuple[str, str, bool] | None) -> Note:
        kernel = {
            i: ahead for i, ahead in self.automaton.states[state].items() if self.augmented.is_kernel(i)
        }
        full = say("lr.missing_state_full", where=reached(self.automaton, state), items=self._listed(kernel))
        secrets = {"prefix": self.automaton.prefix(state)}
        if way is None:
            return Note("missing_state", None if state else say("lr.no_initial_state"), {}, full, secrets)
        note = Note(
            "missing_state",
            say("lr.missing_state", state=show_state(way[0])),
            {"at": [way[0]]},
            full,
            secrets,
        )
        return note if way[2] else as_carried(note)

    def _move_note(self, source: str, symbol: str) -> Note:
        move, fields = show_move(source, symbol), {"at": [source, symbol]}
        right = self.automaton.moves[self.state_of[source]].get(symbol)
        if right is None:
            full = say("lr.no_such_move", move=move, state=show_state(source), symbol=symbol)
        elif right in self.name_of:
            full = say("lr.move_full", move=move, target=show_state(self.name_of[right]))
        else:
            full = say("lr.move_to_missing", move=move)
        if (source, symbol) not in self.given.moves:
            hint = say("lr.missing_move", state=show_state(source))
            return Note("missing_transition", hint, {"at": [source]}, full, {"symbol": symbol})
        return Note("wrong_transition", say("lr.wrong_move", move=move), fields, full)

    def fingerprint(self) -> str:
        def canonical(name: str) -> object:
            if name not in self.wrong:
                return self.state_of[name]
            return sorted((item, sorted(ahead)) for item, ahead in self.given.states[name].items())

        moves = sorted(ascii((canonical(source), symbol)) for source, symbol in self.wrong_moves)
        return fingerprint([sorted(ascii(canonical(name)) for name in self.wrong), self.missing, moves])

    def own_moves(self, name: str) -> dict[str, str]:
        """Where the student's state leads: as written, or else to the state that has the kernel."""
        moves = {}
        for symbol, kernel in successors(self.completed(name)).items():
            self.budget.spend(10 * len(self.given.states))
            holders = [
                other
                for other, items in self.given.states.items()
                if self._kernel(items) == self._kernel(kernel)
            ]
            right = self.automaton.moves[self.state_of[name]].get(symbol) if name in self.state_of else None
            targets = self.given.moves.get((name, symbol)) or holders or [self.name_of.get(right or -1, "")]
            moves[symbol] = targets[0]
        return moves
