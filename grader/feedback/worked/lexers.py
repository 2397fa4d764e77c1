"""The scan of an input token by token, and why a token list is in its order."""

from collections.abc import Sequence

from grader.automata.lexer import NamedLexer, Token, differences
from grader.feedback.lexers import reading_order
from grader.feedback.tokens import Scanning, visible
from grader.feedback.worked import WorkedStep
from grader.limits import Budget
from grader.messages import say


def worked_scan(task: Scanning, tokens: Sequence[Token]) -> list[WorkedStep]:
    budget, lexer, names = Budget(), task.named.lexer, task.named.names
    steps = [WorkedStep(say("tokens.worked_method"))]
    for token in tokens:
        budget.spend(5000 + len(names) * (token.end - token.start))
        name, lexeme = task.written(token)
        rest = visible(task.source[token.start : token.start + 100])
        if token.pattern is None:
            key = "tokens.worked_stop" if task.stops else "tokens.worked_drop"
            steps.append(WorkedStep(say(key, rest=rest, lexeme=visible(lexeme)), f"{name} {visible(lexeme)}"))
            continue
        says = say("tokens.worked_longest", rest=rest, lexeme=visible(lexeme))
        reach = token.start + sum(1 for _ in lexer.walk(task.codes, token.start, budget))
        if reach > token.end:
            read = visible(task.source[token.start : reach])
            says = say("tokens.worked_backs_up", rest=rest, read=read, lexeme=visible(lexeme))
        word = task.codes[token.start : token.end]
        rivals = [rival for n, rival in enumerate(names) if n != token.pattern and lexer.matches(n, word)]
        if rivals:
            says = say("tokens.worked_tie", says=says, name=name, rivals=rivals)
        if task.is_skipped(token):
            steps.append(WorkedStep(say("tokens.worked_skipped", says=says, name=name)))
        else:
            steps.append(WorkedStep(says, f"{name} {visible(lexeme)}"))
    return steps


def worked_order(named: NamedLexer, alphabet: Sequence[str]) -> list[WorkedStep]:
    """Each pair of tokens whose order matters, with a text that both match."""
    budget, order, lines = Budget(), reading_order(alphabet), range(len(named.names))
    steps = [WorkedStep(say("tokens.worked_patterns"))]
    for line in lines:
        promoted = named.reordered(sorted(lines, key=line.__ne__), budget)
        for word, first, second in differences(named, promoted, order, budget):
            text = visible("".join(alphabet[symbol] for symbol in word))
            steps.append(WorkedStep(say("tokens.worked_before", text=text, first=first, second=second)))
    return steps if len(steps) > 1 else [*steps, WorkedStep(say("tokens.worked_any_order"))]
