"""Regexes as nested tuples, and their languages as sets of words."""

from itertools import product

from hypothesis import strategies as st

ALPHABETS = [("a",), ("b", "a"), ("1", "0"), ("c", "a", "b"), ("if", "else", "id")]


def words(alphabet, longest):
    """By length, then in the alphabet's order."""
    return [word for length in range(longest + 1) for word in product(alphabet, repeat=length)]


def regexes(alphabet, *, boolean=False):
    symbols = st.sampled_from(alphabet)
    letters = st.tuples(st.just("symbol"), symbols)
    rare = [st.just(("ε",)), st.just(("∅",)), st.just(("Σ",))]
    if all(len(symbol) == 1 for symbol in alphabet):
        rare.append(st.tuples(st.just("class"), st.lists(symbols, min_size=1, unique=True)))
    counts = st.sampled_from([(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 3), (0, None), (2, None)])

    @st.composite
    def trees(draw, depth):
        operators = ["leaf", "leaf", *"...||*+?", "count", *("&~" if boolean else "")]
        operator = draw(st.sampled_from(operators)) if depth else "leaf"
        if operator == "leaf":
            return draw(draw(st.sampled_from([letters] * 6 + rare)))
        operands = [draw(trees(depth - 1)) for _ in range(2 if operator in ".|&" else 1)]
        return (operator, *operands, *(draw(counts) if operator == "count" else ()))

    return trees(4)


def text(tree):
    match tree:
        case ("symbol", symbol):
            return symbol
        case ("class", symbols):
            return f"[{''.join(symbols)}]"
        case (sign,):
            return sign
        case ("count", body, least, most):
            return f"({text(body)}){{{least}" + ("" if most == least else f",{most or ''}") + "}"
        case ("~", body):
            return f"(~({text(body)}))"
        case (operator, body):
            return f"({text(body)}){operator}"
        case (operator, left, right):
            return f"({text(left)} {operator.strip('.')} {text(right)})"


def python_pattern(tree):
    """For `re`: symbols are single characters, and there is no & or ~."""
    pattern = text(tree).replace(" ", "").replace("(", "(?:")
    return pattern.replace("ε", "(?:)").replace("∅", "(?!)").replace("Σ", ".")


def language(tree, alphabet, longest):
    """The words of the language up to a length, straight from the definition of each operator."""

    def concat(left, right):
        return {u + v for u in left for v in right if len(u) + len(v) <= longest}

    def powers(body, least, most):
        found, power = set(), {()}
        for count in range(least + longest + 1 if most is None else most + 1):
            if count >= least:
                found |= power
            power = concat(power, body)
        return found

    def of(tree):
        match tree:
            case ("symbol", symbol):
                return {(symbol,)}
            case ("class", symbols):
                return {(symbol,) for symbol in symbols}
            case (sign,):
                return {"ε": {()}, "∅": set(), "Σ": {(symbol,) for symbol in alphabet}}[sign]
            case ("count", body, least, most):
                return powers(of(body), least, most)
            case ("~", body):
                return set(words(alphabet, longest)) - of(body)
            case (operator, body):
                return powers(of(body), *{"*": (0, None), "+": (1, None), "?": (0, 1)}[operator])
            case (operator, left, right):
                return {".": concat, "|": set.union, "&": set.intersection}[operator](of(left), of(right))

    return of(tree)
