"""Read trees: find them among titles and LaTeX, and tell in which notation they are."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any

from grader import limits
from grader.errors import ReadError
from grader.grammars.trees import Tree
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.lines import is_prose
from grader.notation.mappings import tidied
from grader.notation.span import Span
from grader.notation.tree_brackets import BracketReader
from grader.notation.tree_labels import Draft, Labels
from grader.notation.tree_outlines import BOX_SIGNS, read_outlines
from grader.notation.trees import show_label

_PICTURE = re.compile(r"\\(?:begin|end) ?\{tikzpicture\}(?:\[[a-z][^\[\]]{0,300}\])?")
_LATEX = re.compile(r"\\Tree\b|\\begin ?\{forest\}")
_PREAMBLE = re.compile(r"\\Tree\b|(?:for tree|where [^=\n]{1,40}) ?= ?\{(?:[^{}]|\{[^{}]{0,99}\}){0,300}\},?")
_COMMENT = re.compile(r"(?:#+|//|%) +[^\W\d_]|-{3,}$|={3,}$")
_HEADING = re.compile(
    r"(?:[^\W\d][^:=\[\]\n]{0,60}[:=]|\(?\d{1,2}[.)]|[a-z]\)|[-*•] )\s*+(?=[\[(]|[^\s\[(]{1,60}[\[(])"
)
_CALL = re.compile(r"""(?:"[^"]{1,60}"|<[^<>]{1,60}>|[^\s\[(]{1,60}) ?([\[(])""")
_DOLLAR = re.compile(r"(?<!\\)\$")
_PAIRS = {"[": "[]", "(": "()"}


def tidied_trees(answer: Document, labels: Labels) -> AbstractContextManager[Span]:
    if isinstance(answer, str) and "\\Tree" in answer:  # tikz-qtree; the places of errors stay the same
        answer = _PICTURE.sub(_blanks, answer)
    if isinstance(answer, str) and is_latex(answer):
        answer = _DOLLAR.sub("\u200b", answer)  # tidying drops a zero-width space, and keeps track of it
    return tidied(answer, _spell, labels.reader.symbols | {BOX_SIGNS})


def is_latex(answer: Document) -> bool:
    return isinstance(answer, str) and _LATEX.search(answer) is not None


def read_tree(answer: Document, labels: Labels, budget: Budget) -> Tree:
    with tidied_trees(answer, labels) as text:
        first, *others = read_forest(text, labels, budget, latex=is_latex(answer))
        if others:
            raise others[0].text.error("trees.second_root")
        return labels.tree(first)


def read_forest(text: Span, labels: Labels, budget: Budget, *, latex: bool) -> list[Draft]:
    """One tree or more, all in one notation."""
    if latex:
        text = Span(_PREAMBLE.sub(_blanks, text.text), text.at)
    lines = _without_titles(text, labels, budget)
    filled = [line for line in lines if line.text.strip()]
    if not filled:
        raise ReadError(say("trees.none"), text.at)
    body = Span("\n".join(line.text for line in lines), text.at).cut(0)
    first = filled[0].text.strip()
    call = _CALL.match(first)
    prefix = first[0] in _PAIRS
    opener = first[0] if prefix else call[1] if call else None
    may_be_outline = labels.are_free and len(filled) > 1 and (first in ("[]", "()") or not prefix)
    if opener and not (may_be_outline and not _is_call(first, body.text, _PAIRS[opener])):
        return BracketReader(body, labels, _PAIRS[opener], budget, prefix=prefix, latex=latex).roots()
    if len(filled) == 1 and len(first.split()) > 2:
        raise body.error("trees.not_a_tree")
    roots = read_outlines(filled, labels, budget)
    if not roots:
        raise body.error("trees.not_a_tree")
    return roots


def _is_call(first: str, body: str, brackets: str) -> bool:
    """`call(f)` above more lines is the root of an outline, unless it is a whole tree like them."""
    is_open = first.count(brackets[0]) > first.count(brackets[1])
    return is_open and body.rstrip(" .;").endswith(brackets[1])


def _blanks(match: re.Match[str]) -> str:
    return re.sub(r"[^\r\n]", " ", match[0])


def _without_titles(text: Span, labels: Labels, budget: Budget) -> list[Span]:
    """Every line, with blanks in place of a title, so that offsets stay true."""
    typed = text.text.split("\n")
    if len(typed) > limits.LINES:
        raise LimitExceeded("lines", limits.LINES)
    budget.spend(40 * len(typed) + 15 * len(text.text))
    lines, at = [], text.at
    margin = None  # the indentation of the first tree
    for index, line in enumerate(typed):
        bare, indent, blanked = line.strip(), _indent(line), 0
        if bare and (margin is None or (indent <= margin and not labels.are_free)):
            below = typed[index + 1] if index + 1 < len(typed) else ""
            heading = _HEADING.match(bare)
            if heading and not _starts_tree(heading[0], labels):
                blanked = indent + heading.end()
            elif _is_title(
                bare, labels, is_parent=_indent(below) > indent or below[:1] in tuple(BOX_SIGNS + "|+`-")
            ):
                blanked = (
                    len(line)
                    if margin is not None or any(map(str.strip, typed[index + 1 : index + 9]))
                    else 0
                )
            if margin is None and blanked < len(line):
                margin = indent
        elif _COMMENT.match(bare) and bare.split()[0] not in labels and bare[0] in "#/%":
            blanked = len(line)
        lines.append(Span(" " * blanked + line[blanked:], at))
        at += len(line) + 1
    return lines


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _starts_tree(text: str, labels: Labels) -> bool:
    call = _CALL.match(text)
    if call and (text[call.start(1) - 1] != " " or text[: call.start(1)].strip() in labels):
        return True
    return text.strip() in labels or labels.reader.is_spelled(text)


def _is_title(line: str, labels: Labels, *, is_parent: bool) -> bool:
    if _COMMENT.match(line):
        return line not in labels
    if line[0] in "[(" or _starts_tree(line, labels):
        return False
    if line.endswith(":") and line[0].isalpha():
        return True
    if not line[0].isalnum() or line.split()[0] in labels:
        return False
    return line in ("et", "ou", "or", "vs") or (
        is_prose(line, labels, "[") and (" " in line or not is_parent)
    )


def _spell(answer: Mapping[str, Any]) -> Iterator[str]:
    """`{"S": ["a", {"T": ["c"]}]}` or `{"label": "S", "children": […]}`; `word` and `trees` go together."""
    if answer.keys() <= {"word", "trees", "tree"}:
        word, trees = answer.get("word"), answer.get("trees", [answer["tree"]] if "tree" in answer else [])
        if isinstance(word, list | tuple) and all(isinstance(symbol, str) for symbol in word):
            word = " ".join(word)
        if not isinstance(word, str | None) or not isinstance(trees, list | tuple):
            raise ReadError(say("trees.json_shape"))
        yield from [] if word is None else [word.strip() or "ε"]
        yield from (tree if isinstance(tree, str) else _brackets(tree) for tree in trees)
    else:
        yield _brackets(answer)


def _brackets(root: object) -> str:
    close = object()
    parts, pending = [], [root]
    while pending:
        node = pending.pop()
        if node is close or isinstance(node, str):
            parts.append(" " + show_label(node) if isinstance(node, str) else "]")
            continue
        label: object = None
        children: object = None
        if isinstance(node, list | tuple) and node:
            label, children = node[0], node[1:]
        elif isinstance(node, Mapping) and "label" in node and node.keys() <= {"label", "children"}:
            label, children = node["label"], node.get("children", [])
        elif isinstance(node, Mapping) and len(node) == 1:
            ((label, children),) = node.items()
        children = [children] if isinstance(children, str | Mapping) else children
        if not isinstance(label, str) or not isinstance(children, list | tuple):
            raise ReadError(say("trees.json_shape"))
        parts.append(" [" + show_label(label))
        pending += [close, *reversed(children)]
    return "".join(parts).strip()
