"""Write an automaton for TikZ's `automata` library."""

import re
from collections import Counter

from grader.automata.nfa import NFA
from grader.notation.files.layout import grid_positions, labelled_edges, node_ids, printable
from grader.notation.files.tikz_syntax import ESCAPES

_LOOP_SIDES = ("above", "below", "right", "left")
_MATH = {"ε": r"$\varepsilon$", "∅": r"$\emptyset$"}


def show_tikz(nfa: NFA) -> str:
    ids, positions = node_ids(nfa), grid_positions(nfa)
    width = min(2.0 + 0.2 * max(2, *map(len, nfa.names)), 6.0)
    lines = []
    starts = set(nfa.starts)
    for state, (x, y) in enumerate(positions):
        options = "state" + ", initial" * (state in starts) + ", accepting" * (state in nfa.accepting)
        place = f"{width * x:g}, {0 - width * y:g}"
        lines.append(rf"\node[{options}] ({ids[state]}) at ({place}) {{{_name(nfa.names[state])}}};")
    edges = labelled_edges(nfa)
    pairs = {(source, target) for source, _, target in edges}
    drawn: Counter[tuple[int, int]] = Counter()
    for source, symbols, target in edges:
        earlier = drawn[source, target]
        drawn[source, target] += 1
        (x0, y0), (x1, y1) = positions[source], positions[target]
        if source == target:
            shape = f"[loop {_LOOP_SIDES[earlier % 4]}]"
        elif abs(x0 - x1) > 1 or (x0 == x1 and abs(y0 - y1) > 1):  # around the states between
            shape = f"[bend left={35 + 20 * earlier}]"
        else:
            shape = f"[bend left={15 + 20 * earlier}]" if earlier or (target, source) in pairs else ""
        label = ", ".join(map(_escaped, symbols))
        lines.append(rf"\path ({ids[source]}) edge{shape} node {{{label}}} ({ids[target]});")
    return (
        "% \\usetikzlibrary{automata}\n\\begin{tikzpicture}[->, >=stealth, auto, initial text=]\n"
        + "".join(f"  {line}\n" for line in lines)
        + "\\end{tikzpicture}\n"
    )


def _name(name: str) -> str:
    indexed = re.fullmatch(r"([A-Za-z])([0-9]{1,20})", name)
    return f"${indexed[1]}_{{{indexed[2]}}}$" if indexed else _escaped(name)


def _escaped(text: str) -> str:
    return _MATH.get(text) or "".join(ESCAPES.get(sign, sign) for sign in printable(text))
