"""The phrases by which people say that words are in a language, or not."""

import re

from grader.notation.lines import fold, keywords

_IN = keywords(
    "in inside member members membre membres dans dedans belong belongs belonging appartient "
    "appartiennent appartenant accept accepts accepted accepte acceptes acceptee acceptees reconnu "
    "reconnus recognised recognized match matches matched matching generated engendre engendres genere "
    "generes valid valide valides positive yes oui true vrai si sim ja ∈ ✓ ✔"
)
_OUT = keywords(
    "out outside hors dehors nonmember nonmembers reject rejects rejected rejete rejetes rejetee rejetees "
    "refuse refuses invalid invalide invalides negative false faux nao nein ∉ ✗ ✘"
)
_NOT = keywords("not non no pas ne n doesn don isn aren")
_FILLING = keywords(
    "word words string strings mot mots chaine chaines the le la les l du de des au a to of by par that "
    "which qui is are est sont do does t en language langage grammar grammaire automaton automate regex "
    "expression g e r example examples exemple exemples"
)
_LETTERS = {"y": True, "o": True, "v": True, "t": True, "1": True, "n": False, "f": False, "0": False}
_WORD = re.compile(r"[^\W_]+|[∈∉✓✔✗✘]")


def side_of(phrase: str, *, is_verdict: bool = False) -> bool | None:
    """True for `in`, `mots acceptés` or `∈ L`; None if any part of the phrase is not understood.

    A verdict follows its word, and may be a single letter.
    """
    if len(phrase) > 80:
        return None
    phrase = phrase.replace("\\not∈", "∉").replace("\\not ∈", "∉")
    words = [
        word if word == "∉" else fold(word) for word in _WORD.findall(phrase)
    ]  # folding drops the stroke
    if is_verdict and phrase.lower() in _LETTERS:
        return _LETTERS[phrase.lower()]
    telling = [word for word in words if word not in _FILLING]
    if not telling or any(word not in _IN and word not in _OUT and word not in _NOT for word in telling):
        is_of_language = not telling and {"mots", "du", "langage"} <= set(words)
        return True if is_of_language else None
    if is_verdict and words[0] in ("a", "e", "g", "l", "r", "t", "de", "la", "le"):
        return None  # more likely the end of the word
    is_out, is_negated = any(word in _OUT for word in telling), any(word in _NOT for word in telling)
    return None if is_out and is_negated else not (is_out or is_negated)
