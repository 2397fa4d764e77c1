"""The rewritings that turn LaTeX into plain text. An unknown command stays, for a reader to refuse."""

import re
from collections.abc import Callable, Iterator, Set
from typing import TypeAlias

Pass: TypeAlias = tuple[re.Pattern[str], Callable[[re.Match[str]], str]]

_COMMANDS = {
    name: plain
    for plain, names in {
        "→": "to rightarrow longrightarrow mapsto textrightarrow",
        "←": "leftarrow gets longleftarrow",
        "↔": "leftrightarrow",
        "⇒": "Rightarrow Longrightarrow implies",
        "|": "mid vert textbar",
        "ε": "epsilon varepsilon textepsilon eps e",
        "λ": "lambda",
        "Λ": "Lambda",
        "∅": "emptyset varnothing empty emp",
        "Σ": "Sigma",
        "Δ": "Delta",
        "δ": "delta",
        "∪": "cup",
        "∩": "cap",
        "∈": "in",
        "∉": "notin",
        "·": "cdot",
        "•": "bullet",
        "∘": "circ",
        "*": "ast star",
        "×": "times",
        "÷": "div",
        "¬": "neg lnot",
        "∧": "wedge land",
        "∨": "vee lor",
        "≤": "le leq",
        "≥": "ge geq",
        "≠": "ne neq",
        "⊥": "bot perp",
        "⊣": "dashv",
        "'": "prime",
        "\\": "setminus backslash textbackslash",
        "{": "lbrace",
        "}": "rbrace",
        "[": "lbrack",
        "]": "rbrack",
        "<": "langle textless",
        ">": "rangle textgreater",
        "::=": "Coloneqq",
        ":=": "coloneqq",
        "✓": "checkmark",
        " ": "quad qquad hfill",
        "\n": "newline par item cr",
        "": "hline toprule midrule bottomrule left right big Big bigl bigr Bigl Bigr displaystyle centering "
        "noindent nonumber small footnotesize large bf it rm tt",
    }.items()
    for name in names.split()
}
_WRAPPERS = (
    "text|textrm|textbf|textit|texttt|textsf|textsc|emph|mbox|mathrm|mathbf|mathit|mathtt|mathsf|mathcal"
    "|operatorname|boldsymbol|underline|ensuremath"
)
_COMMAND = (
    rf"\\(?:{'|'.join(sorted(_COMMANDS, key=len, reverse=True))}|{_WRAPPERS}|begin|xrightarrow)(?![A-Za-z])"
)
_SURE = re.compile(rf"{_COMMAND}|_\{{\w+\}}|\^\{{[*+']\}}")
_NAME_IN_DOLLARS = re.compile(r"\$[A-Z]'?\$")
_ESCAPE = re.compile(r"\\[{}$#]")
_GROUP = r"\{(?:\\.|[^{}\\]|\{(?:\\.|[^{}\\]){0,200}\}){0,200}\}"
_GRID = re.compile(r"\\begin\{(?:tabular|array)\}")
_ALIGNED_GRID = re.compile(
    r"\\begin\{array\}\{[^{}]{0,50}\}[^\\]{0,50}&\s{0,9}(?:=|::=|→|\\to\b|\\[a-z]{0,4}rightarrow)\s{0,9}&"
)
_ENVIRONMENT = re.compile(
    rf"\\begin\{{(?:tabular|array)\}}(?:\[\w\])?{_GROUP}|\\(?:begin|end)\{{[A-Za-z*]+\}}(?:\[[!htbpH]+\])?"
    rf"|\\(?:cline|label|caption|[hv]space\*?){_GROUP}"
)
_WRAPPED = re.compile(rf"\\(?:{_WRAPPERS}) ?(?={_GROUP})\{{((?:\\.|[^{{}}\\]|\{{(?:\\.|[^{{}}\\])*\}})*)\}}")
_LABELLED_ARROW = re.compile(rf"\\xrightarrow({_GROUP})")
_TOKEN = re.compile(r"\\\\(?:\[\w+\])?|\\[A-Za-z]+(?:\{\})?|\\[^A-Za-z]|[&~]", re.DOTALL)
_SCRIPT = re.compile(r"(?<=[^\W_])_(?:\{(\w{1,20})\}|(\d+))|\^\{([*+']{1,3})\}|\^(')")
_DOLLAR = re.compile(r"\\.|\$")
_MATH = re.compile(
    r"\$\$(?=[^$]*\\[A-Za-z])([^$]+)\$\$|\$(?=[^\s$,;}])((?:(?! \| | & )[^$\t\n])*[^\s$,;{])\$"
)
_MATH_ONLY = re.compile(r"\\[A-Za-z]|[_^]\{|^[^\s|;,]+$")


def passes(text: str, symbols: Set[str], *, quoting: bool) -> Iterator[Pass]:
    """None, for a text that is not LaTeX."""
    dollar_is_symbol = "$" in symbols
    is_latex = ("\\" in text or "_{" in text or "^{" in text) and bool(
        _SURE.search(text) or (not quoting and "\\" not in symbols and _ESCAPE.search(text))
    )
    if not is_latex and not (_NAME_IN_DOLLARS.search(text) if dollar_is_symbol else _in_dollars(text)):
        return
    if not dollar_is_symbol or "\\$" in text or "\\#" in text:
        yield _DOLLAR, lambda match: "" if match[0] == "$" else match[0]
    else:
        yield _MATH, _math_or_end_markers
    yield _ENVIRONMENT, lambda _: ""
    yield _LABELLED_ARROW, lambda match: f" -{match[1][1:-1]}-> "
    for _ in range(2):  # \textbf{\texttt{if}}
        yield _WRAPPED, lambda match: match[1]
    grid = _GRID.search(text) and not _ALIGNED_GRID.search(text)
    yield _TOKEN, lambda match: _token(match[0], symbols, grid=bool(grid), quoting=quoting)
    yield _SCRIPT, _script


def _in_dollars(text: str) -> bool:
    """Whether unescaped dollars come in pairs and open a line or a cell, as around formulas."""
    bare = text.replace("\\$", "")
    return bare.count("$") % 2 == 0 and re.search(r"(?:^|[|\t;:=])[ ]?\$\$?[^$\s|]", bare, re.M) is not None


def _math_or_end_markers(match: re.Match[str]) -> str:
    """Where `$` is also the end marker, a pair of them is a formula only if it cannot span two cells."""
    inner = match[1] or match[2]
    return inner if _MATH_ONLY.search(inner) and inner.count("{") >= inner.count("}") else match[0]


def _token(token: str, symbols: Set[str], *, grid: bool, quoting: bool) -> str:
    if token in ("&", "~"):
        if token == "&" and grid:
            return "\t"
        return token if token in symbols or quoting else " "
    name = token[1:].removesuffix("{}") or token[1:]
    if name[0] == "\\":
        return "\n"
    if name.isalpha() and name.isascii():
        plain = _COMMANDS.get(name, token)
        return "*" if plain == "×" and "*" in symbols and "×" not in symbols else plain
    if quoting and name in symbols:
        return token
    if name in ",;:! \n":
        return " "
    if name in "[]()":
        return ""
    return name if name in "{}$#&%_" else "|" if name == "|" and not quoting else token


def _script(match: re.Match[str]) -> str:
    subscript, power = match[1] or match[2], match[3] or match[4]
    if subscript:
        return subscript if subscript.isdigit() else f"_{subscript}"
    return power if power[0] == "'" else f"^{power}"
