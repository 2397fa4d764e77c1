"""Replay a student's trace beside the parser's, learning the student's names for states on the way."""

from collections.abc import Iterable, Sequence

from grader.feedback.lr_cells import describe
from grader.feedback.report import Note, fingerprint
from grader.feedback.scores import Score
from grader.grammars.lr_table import Action, Step
from grader.messages import Message, say
from grader.notation.lr_trace import LrRow, show_rest, show_stack


def is_goto(step: Step) -> bool:
    return len(step.states) == len(step.symbols)


class Replay:
    """`note` tells of the first wrong row. Goto rows are optional, and any one-to-one naming will do."""

    def __init__(self, steps: Iterable[Step], given: Sequence[LrRow], end_marker: str) -> None:
        self.given, self.end_marker = given, end_marker
        self.names: dict[str, str] = {}  # the student's, by ours
        self.states: dict[str, str] = {}
        self.done = 0  # steps other than gotos
        self.at = 0  # rows that are right
        self.step: Step | None = None  # the one at which the trace goes wrong
        self.note = self._first_fault(steps)

    def _first_fault(self, steps: Iterable[Step]) -> Note | None:
        promised: str | None = None  # by `reduce …, goto 3`
        for step in steps:
            self.step = step
            row = self.given[self.at] if self.at < len(self.given) else None
            if is_goto(step):
                if promised and not self._bind(step.action.target, promised):
                    self.at -= 1
                    return self._fault("goto_of_reduction", "action")
                if row is None or not self._is_goto_row(row, step):
                    continue
            if row is None:
                return self._note("action", say("lr.stops", step=self.at), self._should(step))
            if note := self._compare(row, step):
                return note
            promised = row.action.target if row.action and row.action.verb == "reduce" else None
            self.at += 1
            self.done += not is_goto(step)
        return self._fault("goes_on", "action") if self.at < len(self.given) else None

    def _is_goto_row(self, row: LrRow, step: Step) -> bool:
        if row.states is not None and row.symbols is not None and len(row.states) == len(row.symbols):
            return True
        says_goto = row.action is not None and row.action.verb == "goto"
        return says_goto and len(row.states or step.states) == len(step.states)

    def _bind(self, state: str | None, name: str | None) -> bool:
        if state is None or name is None:
            return name is None
        if self.names.get(state, name) != name or self.states.get(name, state) != state:
            return False
        self.names[state], self.states[name] = name, state
        return True

    def _compare(self, row: LrRow, step: Step) -> Note | None:
        is_fit = row.symbols in (None, step.symbols) and len(row.states or step.states) == len(step.states)
        if not is_fit:
            states = (
                None if row.states is None else tuple(self.names.get(state, "?") for state in step.states)
            )
            right = LrRow(states, None if row.symbols is None else step.symbols, (), None)
            return self._fault("stack", "stack", show_stack(right, self.end_marker))
        for state, name in zip(step.states, row.states or (), strict=False):
            if not self._bind(state, name):
                return self._naming_fault("stack", state, name)
        if row.input != step.input:
            return self._fault("input", "input", show_rest(step, self.end_marker))
        action, right_action = row.action, step.action
        if action is None and is_goto(step):
            return None
        if action is None or not _is_same(action, right_action):
            hint = say("lr.action" if action else "lr.no_action", step=self.at + 1)
            return self._note("action", hint, self._should(step))
        if right_action.target and not self._bind(right_action.target, action.target):
            return self._naming_fault("action", right_action.target, action.target or "")
        return None

    def _should(self, step: Step) -> Message:
        action = describe(step.action._replace(target=None))
        return say("lr.should", action=action, symbol=(*step.input, self.end_marker)[0])

    def _naming_fault(self, column: str, state: str, name: str) -> Note:
        known = self.names.get(state)
        more = say("lr.named_before", name=known) if known else say("lr.name_taken", name=name)
        return self._note(column, say("lr.state", step=self.at + 1, name=name), more)

    def _fault(self, key: str, column: str, right: str = "") -> Note:
        more = say("lr.should_be", right=right) if right else None
        return self._note(column, say(f"lr.{key}", step=self.at + 1), more)

    def _note(self, column: str, hint: Message, more: Message | None) -> Note:
        full = more and say("lr.then", first=hint, second=more)
        return Note("wrong_step", hint, {"step": self.at + 1, "at": [str(self.at + 1), column]}, full)

    def score(self, *runs: Sequence[Step]) -> Score:
        """Out of the longest run. The first row is hardly more than the input, and earns nothing."""
        total = max(sum(not is_goto(step) for step in steps) for steps in runs)
        share = max(self.done - 1, 0) / max(total - 1, 1) if self.done < total else 1 - 1 / (total + 1)
        return Score(share, say("lr.trace_score", percent=int(100 * share)))

    def fingerprint(self) -> str:
        if self.note is None:
            return fingerprint("right")
        rest = [
            (row.symbols, row.input, row.action and row.action._replace(target=None))
            for row in self.given[self.at :]
        ]
        return fingerprint([self.done, self.note.fields["at"][1], rest])


def _is_same(given: Action, right: Action) -> bool:
    """A bare state, or `goto`, may stand for a shift; a reduction must name its rule."""
    return (given.verb, given.rule) == (right.verb, right.rule) or bool(
        right.target and given.verb == "goto" and given.target
    )
