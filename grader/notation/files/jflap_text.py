"""JFLAP's regexes and grammars."""

import re
import unicodedata
from collections.abc import Sequence

from grader import limits
from grader.grammars.grammar import Grammar, Rule
from grader.limits import LimitExceeded
from grader.notation.files.xml_sorts import components, wrong_format, xml_holding
from grader.notation.files.xml_tree import Element
from grader.notation.span import Span, excerpt
from grader.notation.symbols import Vocabulary

EMPTY_SIGNS = frozenset("λεΛϵƐɛ")

_LONE_PLUS = re.compile(r"(?:^|[(+])\+|(?<!\^)\+(?:$|[)*])")


def jflap_regex_text(text: str, alphabet: tuple[str, ...] | None) -> str:
    """The regex in plain notation. To JFLAP, every sign but `+ * ( ) !` is a symbol."""
    root = xml_holding(text, "regex")
    element = next(iter(root.all("expression") or components(root, "exp")), root)
    typed = unicodedata.normalize("NFC", " ".join(element.text.split()))
    if not typed:
        raise element.error("files.no_expression")
    if _LONE_PLUS.search(typed.replace(" ", "")):
        raise element.error("files.lone_plus", text=excerpt(typed))
    own = set(typed) - EMPTY_SIGNS - set("|∅Ø ") if alphabet is None else set(alphabet)
    plain = {sign: "\\" + sign for sign in own if len(sign) == 1 and not sign.isalnum()}
    plain |= dict.fromkeys(EMPTY_SIGNS - own, "ε") | {"+": "|", "*": "*", "(": "(", ")": ")"}
    if alphabet is None or "!" not in own:
        plain["!"] = "ε"
    pieces = re.findall(r"." if "^" in own else r"\^\+|.", typed)
    return "".join(plain.get(piece, piece) for piece in pieces)


def jflap_grammar(text: str, terminals: Sequence[str] | None) -> Grammar:
    """Each capital is a nonterminal, unless it has no rule and is one of the given `terminals`."""
    root = xml_holding(text, "grammar")
    written = [
        (element, _side(element, "left", "lhs"), _side(element, "right", "rhs"))
        for element in root.walk()
        if element.tag == "production"
    ]
    written = [rule for rule in written if rule[1] or rule[2]]
    if not written:
        raise root.error("files.no_rules")
    variables = _declared(root, "variable_alph")
    for element, left, right in written:
        if not left:
            raise element.error("files.no_left_side", text=excerpt(right))
        if left not in variables and not (len(left) == 1 and left.isupper()):
            raise wrong_format("not_context_free", text=excerpt(left))
        if left in (terminals or ()):
            raise element.error("grammar.terminal_on_left", text=excerpt(left))
    lefts = dict.fromkeys(left for _, left, _ in written)
    start = next(iter(_declared(root, "start_var")), root.value("start") or written[0][1])
    signs = dict.fromkeys(sign for _, _, right in written for sign in right if not sign.isspace())
    declared = _declared(root, "terminal_alph")
    own = [*declared] if terminals is None else [*terminals]
    if len({*variables, *signs, *own}) > limits.SYMBOLS:
        raise LimitExceeded("symbols", limits.SYMBOLS)
    capitals = [*(variables or filter(str.isupper, signs))]
    nonterminals = dict.fromkeys([*lefts, start, *(name for name in capitals if name not in own)])
    if terminals is None:
        own = [sign for sign in declared or signs if sign not in EMPTY_SIGNS]
    vocabulary = Vocabulary([*nonterminals, *own], dict.fromkeys(EMPTY_SIGNS, ""))
    rules = []
    for element, left, right in written:
        with element.blamed():
            sides = [right] if "|" in vocabulary.symbols else right.split("|")
            rules += [Rule(left, tuple(vocabulary.split(Span(side, 0)))) for side in sides]
    # In a Grammar only a left side is a nonterminal, so one with no rule gets a rule that derives nothing.
    used = {start, *(symbol for rule in rules for symbol in rule.right)}
    rules += [Rule(name, (name,)) for name in nonterminals if name in used and name not in lefts]
    return Grammar(tuple(dict.fromkeys(rules)), start)


def _side(production: Element, old: str, new: str) -> str:
    return unicodedata.normalize("NFC", production.value(old) or production.value(new))


def _declared(root: Element, part: str) -> dict[str, None]:
    symbols = (unicodedata.normalize("NFC", symbol.text.strip()) for symbol in components(root, part))
    return dict.fromkeys(symbol for symbol in symbols if 0 < len(symbol) <= 60)
