"""Trees as outlines: one node a line, set in by blanks, bullets or drawn branches."""

import re

from grader.limits import Budget
from grader.notation.span import Span
from grader.notation.tree_labels import Draft, Labels

BOX_SIGNS = "│┃─━├└┣┗╰┬┌"
_GUIDES = re.compile(r"[\s|│┃]*")
_BRANCH = re.compile(
    r"[├└┣┗╰┌][─━┬]*(?:-{1,4}(?= ))?>?(?= )|[├└┣┗╰┌][─━┬]*|[+`\\'](?:--+|__+|-(?= ))|[-*•+◦○](?=\s)"
)
_DASHES = re.compile(r"(?:-+|_+)>?(?=\s)|-+(?=.)|_+(?=.)|\.+(?=.)")
_SLANTED = re.compile(r"[\s|_]*/[\s/|_]*\\[\s/|\\_]*")


def read_outlines(lines: list[Span], labels: Labels, budget: Budget) -> list[Draft]:
    """A node's parent is the nearest line above whose label stands further left."""
    budget.spend(150 * len(lines))
    for line in lines:
        if len(line.text) < 200 and _SLANTED.fullmatch(line.text):
            raise line.cut(0).error("trees.drawn")
    is_drawn = any(re.search(r"[├└┣┗╰]|[|`+]--|\|_|\|- ", line.text) for line in lines)
    roots: list[Draft] = []
    path: list[tuple[int, Draft]] = []
    for line in lines:
        label = _label(line, labels, is_drawn=is_drawn)
        if not label.text:
            continue
        column = len(line.text[: label.at - line.at].expandtabs(8))
        closed = None
        while path and path[-1][0] >= column:
            closed = path.pop()[0]
        if closed not in (None, column) and path:
            raise label.error("trees.uneven")
        nodes = labels.line(label, budget)
        (path[-1][1].children if path else roots).extend(nodes)
        path.append((column, nodes[-1]))
    return roots


def _label(line: Span, labels: Labels, *, is_drawn: bool) -> Span:
    bare = line.cut(0)
    if bare.text in labels and not (is_drawn and bare.text == "|"):
        return bare
    guides = _GUIDES.match(line.text)
    start = guides.end() if guides else 0
    rest = line.cut(start)
    after_bar = line.text[start - 1 : start] == "|"
    if rest.text in labels and not (after_bar and rest.text.startswith("--")):
        return rest
    branch = _BRANCH.match(rest.text)
    if branch is None and (after_bar or not labels.are_free or " " in rest.text):
        branch = _DASHES.match(rest.text)
        if branch and not after_bar and labels.reader.is_spelled(rest.text):
            branch = None
    return rest.cut(branch.end()) if branch else rest
