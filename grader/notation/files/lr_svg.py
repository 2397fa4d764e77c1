"""Draw the item sets of an LR automaton, ours or a student's."""

from grader.grammars.lr import Augmented
from grader.notation.files.dot import quoted
from grader.notation.files.svg import MOST_EDGES, MOST_STATES, TooLargeToDraw, svg_of
from grader.notation.lr_items import Collection, show_item, show_state
from grader.notation.span import excerpt

_MOST_ITEMS = 16  # in one box


def show_lr_svg(collection: Collection, augmented: Augmented) -> str:
    """A box for each state. A transition towards a state that is not written is left out."""
    ids = {name: number for number, name in enumerate(collection.states)}
    edges = [
        f"{ids[source]} -> {ids[target]} [label={quoted(' ' + excerpt(symbol, 20))}]"
        for (source, symbol), targets in collection.moves.items()
        for target in targets
        if source in ids and target in ids
    ]
    if len(ids) > MOST_STATES or len(edges) > MOST_EDGES:
        raise TooLargeToDraw
    lines = [
        "graph [rankdir=LR, bgcolor=transparent, nodesep=0.25, ranksep=0.4, pad=0.1, nslimit=4, mclimit=0.5]",
        'node [shape=box, fontname=Helvetica, fontsize=13, margin="0.14,0.06"]',
        "edge [fontname=Helvetica, fontsize=13, arrowsize=0.8]",
    ]
    for name, items in collection.states.items():
        shown = [show_item(*pair, augmented) for pair in list(items.items())[:_MOST_ITEMS]]
        shown = [text.replace(" -> ", " → ", 1).replace(" .", " •", 1) for text in shown]
        texts = [show_state(name), *shown, *["…"] * (len(items) > _MOST_ITEMS)]
        label = "".join(quoted(excerpt(text))[1:-1] + "\\l" for text in texts)
        lines.append(f'{ids[name]} [label="{label}"]')
    return svg_of([*lines, *edges])
