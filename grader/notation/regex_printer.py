"""Write a regex in plain notation."""

from functools import lru_cache

from grader.automata.regex import (
    COMPLEMENT,
    CONCAT,
    EMPTY_WORD,
    INTERSECT,
    OPTION,
    PLUS,
    STAR,
    UNION,
    Regex,
    bounds,
    members,
)
from grader.notation.regex_syntax import ALIASES, OPERATORS, Dialect

_BINDING = {UNION: 1, INTERSECT: 2, CONCAT: 3, COMPLEMENT: 4}
_POSTFIX = 5
_SPECIAL = frozenset(OPERATORS + ALIASES + "$#%=:/`")


def show_regex(regex: Regex, dialect: Dialect, *, numbered: bool = False) -> str:
    """Brackets appear only where precedence needs them. `numbered` gives each letter its position."""
    alphabet = dialect.alphabet
    signs, letters = _spellings(alphabet, dialect.plus_is_union)
    sets: dict[int, str] = {}
    # Postfix order read backwards goes from the root down and from right to left, so the text does too.
    pieces: list[str] = []
    pending: list[int | str] = [0]  # text to write, or how tightly the next subtree must bind
    position = sum(node > 0 for node in regex) if numbered else 0
    for node in reversed(regex):
        while isinstance(context := pending.pop(), str):
            pieces.append(context)
        if position and node > 0:
            pieces.append(subscript(position))
            position -= 1
        if node >= EMPTY_WORD:
            pieces.append(letters.get(node) or sets.get(node) or sets.setdefault(node, _leaf(node, alphabet)))
            continue
        binding = _BINDING.get(node, _POSTFIX)
        if binding < context:
            pieces.append(")")
            pending.append("(")
        if node == COMPLEMENT:
            pending += ["¬" if "~" in alphabet else "~", binding]
        elif binding == _POSTFIX:
            pieces.append(signs.get(node) or _count(*bounds(node)))
            pending.append(binding + 1)  # (a*)* reads better than a**
        else:
            pending += [binding, signs[node], binding]
    pieces += map(str, reversed(pending))
    return "".join(reversed(pieces))


@lru_cache(maxsize=64)
def _spellings(alphabet: tuple[str, ...], plus_is_union: bool) -> tuple[dict[int, str], dict[int, str]]:
    """Of operators, and of ε and single symbols."""
    signs = {
        UNION: "|",
        INTERSECT: "∩" if "&" in alphabet else "&",
        CONCAT: "" if all(len(symbol) == 1 for symbol in alphabet) else " ",
        STAR: "*",
        OPTION: "?",
        PLUS: "^+" if plus_is_union or "+" in alphabet else "+",
    }
    return signs, {EMPTY_WORD: "ε"} | {1 << index: _quoted(symbol) for index, symbol in enumerate(alphabet)}


def subscript(number: int) -> str:
    return "".join("₀₁₂₃₄₅₆₇₈₉"[int(digit)] for digit in str(number))


def _count(least: int, most: int | None) -> str:
    return f"{{{least}}}" if least == most else f"{{{least},{'' if most is None else most}}}"


def _leaf(mask: int, alphabet: tuple[str, ...]) -> str:
    symbols = [alphabet[index] for index in members(mask)]
    if len(symbols) < 2:
        return _quoted(symbols[0]) if symbols else "∅"
    if len(symbols) == len(alphabet) and "Σ" not in alphabet:
        return "Σ"
    if any(len(symbol) > 1 for symbol in alphabet):
        return f"({'|'.join(map(_quoted, symbols))})"
    runs: list[list[str]] = []
    for symbol in sorted(symbols):
        if runs and symbol.isalnum() and runs[-1][-1].isalnum() and ord(symbol) == ord(runs[-1][-1]) + 1:
            runs[-1].append(symbol)
        else:
            runs.append(["\\-" if symbol == "-" else _quoted(symbol)])
    return f"[{''.join(f'{run[0]}-{run[-1]}' if len(run) > 2 else ''.join(run) for run in runs)}]"


def _quoted(symbol: str) -> str:
    if _SPECIAL.isdisjoint(symbol) or symbol.isalpha():
        return symbol
    return "\\" + symbol if len(symbol) == 1 else f'"{symbol}"'
