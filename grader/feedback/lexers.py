"""Findings about a student's token list."""

from collections.abc import Sequence

from grader.automata.lexer import Difference, NamedLexer, differences, scan
from grader.feedback.report import Note
from grader.feedback.scores import BEST_WRONG_LANGUAGE, Score
from grader.feedback.tokens import visible
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.span import excerpt
from grader.notation.token_list import ERROR

_MOST_WORDS = 5
_SCORING_STEPS = 1_000_000


def reading_order(alphabet: Sequence[str]) -> list[int]:
    """Characters that can be typed come first, so that a counterexample can be read."""
    return sorted(
        range(len(alphabet)), key=lambda n: (not alphabet[n].isprintable(), alphabet[n] not in "\t\n")
    )


def wrong_tokens(found: Sequence[Difference], answer: NamedLexer, alphabet: Sequence[str]) -> list[Note]:
    notes = []
    for word, expected, got in found[:_MOST_WORDS]:
        characters = [alphabet[symbol] for symbol in word]
        text = visible("".join(characters))
        fields: dict[str, object] = {"word": characters} | ({"got": got} if got else {})
        if got:
            hint = say("tokens.reads_wrongly", text=text, got=excerpt(got))
        else:
            hint = say("tokens.does_not_read", text=text)
        if len(word) <= 200:
            tokens = scan(answer.lexer.longest_match(word, Budget()), len(word), stops=True)
            cut = [
                [ERROR if n is None else answer.names[n], "".join(characters[start:end])]
                for n, start, end in tokens
            ]
            fields["proof"] = {"type": "input", "word": characters, "tokens": cut}
            if not got and tokens[0].pattern is not None:
                shown = [f"{excerpt(name)} {visible(lexeme)}" for name, lexeme in cut[:6]]
                hint = say("tokens.cuts", text=text, tokens=shown + ["…"] * (len(cut) > 6))
        full = (
            say("tokens.is_token", hint=hint, name=expected) if expected else say("tokens.is_none", hint=hint)
        )
        notes.append(Note("wrong_token", hint, fields, full, {"expected": expected} if expected else {}))
    return notes


def stray_rules(reference: NamedLexer, answer: NamedLexer) -> list[Note]:
    """Likely reasons for a difference, told from the student's own lines."""
    strangers = [name for name in dict.fromkeys(answer.names) if name not in reference.names]
    winning = set(answer.labels())
    idle = [name for name in dict.fromkeys(answer.names) if name not in winning]
    return [
        *(Note("unknown_token", say("tokens.stranger", name=excerpt(n)), {"at": [n]}) for n in strangers[:3]),
        *(Note("idle_token", say("tokens.idle", name=excerpt(n)), {"at": [n]}) for n in idle[:3]),
    ]


def lexer_score(
    reference: NamedLexer, answer: NamedLexer, found: Sequence[Difference], order: Sequence[int]
) -> Score:
    """A token counts if it gets just the right lexemes, and half if only its own pattern is right."""
    touched = {name for difference in found for name in (difference.expected, difference.got)} - {""}
    wanted = set(reference.labels()) - {""}
    budget = Budget(_SCORING_STEPS)

    def alone(lexer: NamedLexer, name: str) -> NamedLexer:
        return lexer.reordered([n for n, own in enumerate(lexer.names) if own == name], budget)

    def has_right_pattern(name: str) -> bool:
        try:
            return not differences(alone(reference, name), alone(answer, name), order, budget)
        except LimitExceeded:
            return False

    right = len(wanted - touched)
    half = sum(map(has_right_pattern, sorted(wanted & touched)))
    share = (right + half / 2) / len(wanted | touched)
    account = say("tokens.lexer_score", right=right)
    if half:
        account = say("tokens.lexer_score_halves", account=account, half=half)
    return Score(min(share, BEST_WRONG_LANGUAGE), account)
