"""Findings about a regular language."""

from collections.abc import Sequence

from grader.automata.dfa import DFA, Word
from grader.automata.equivalence import Comparison
from grader.automata.nfa import NFA
from grader.feedback.report import Note, fingerprint
from grader.feedback.runs import is_worth_showing, run_proof, the_run
from grader.messages import Message, say
from grader.notation.span import excerpt
from grader.notation.symbols import show_word


def language_fingerprint(minimal: DFA) -> str:
    return fingerprint((minimal.moves, bytes(minimal.accepting)))


def spelled(word: Word, alphabet: Sequence[str]) -> list[str]:
    return [alphabet[symbol] for symbol in word]


def the_word(word: Sequence[str], alphabet: Sequence[str]) -> Message:
    """A word as a sentence names it."""
    if not word:
        return say("language.empty_word")
    shown = show_word(word, alphabet)
    if len(word) > 12:
        return say("language.long_word", word=excerpt(shown, 120), length=len(word))
    return say("language.word", word=shown)


def counterexamples(
    comparison: Comparison, alphabet: Sequence[str], subject: str, drawn: NFA | None = None
) -> list[Note]:
    """`subject` is `automaton` or `regex`: what the student wrote."""
    notes = []
    for code, word in (("missing_word", comparison.missing), ("extra_word", comparison.extra)):
        if word is None:
            continue
        symbols = spelled(word, alphabet)
        message = say(f"language.{subject}_{code}", word=the_word(symbols, alphabet))
        note = Note(code, message, {"word": symbols})
        if drawn and is_worth_showing(drawn, word):
            note.hint = say("runs.shown", mistake=message, run=the_run(drawn, word))
            note.fields["proof"] = run_proof(drawn, word)
        notes.append(note)
    return notes
