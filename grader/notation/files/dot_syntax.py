"""The DOT language. Graphviz's own parser keeps global state, prints its errors and has no bound on work."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from grader import limits
from grader.errors import ReadError
from grader.limits import Budget, LimitExceeded
from grader.messages import Argument, say
from grader.notation.span import excerpt

_TOKEN = re.compile(
    r"(?:[\s\ufeff\u200b]++|(?://|#|```)[^\r\n]*+|/\*.*?\*/)*+"
    r'(?:(?P<string>"(?:[^"\\]++|\\.)*+"|[“„][^“”]*+[”“])|(?P<arrow>[-–—]>|→)'
    r"|(?P<word>-?[0-9]*+\.[0-9]++|-?[0-9]++\.|(?:-(?=[0-9]))?(?:\w|[^\x00-\x7f\s–—→“”„\ufeff\u200b])++)"
    r"|(?P<sign>--|.)|\Z)",
    re.DOTALL,
)
_ANGLE = re.compile(r"[<>]")
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_NAMES = ("word", "string", "html")
_MEANINGFUL = frozenset({"label", "xlabel", "taillabel", "headlabel", "shape", "peripheries", "style", "dir"})


class Token(NamedTuple):
    sort: str  # one of _NAMES, a keyword, a sign, or "" at the end
    text: str
    at: int


Attributes: TypeAlias = dict[str, Token]


@dataclass(slots=True)
class Graph:
    nodes: dict[str, tuple[int, Attributes]] = field(default_factory=dict)  # by name: offset, attributes
    edges: list[tuple[str, str, int, Attributes]] = field(default_factory=list)


@dataclass(slots=True)
class _Scope:
    """A graph or a subgraph whose end has not been read yet."""

    defaults: dict[str, Attributes]
    members: dict[str, None] = field(default_factory=dict)
    chain: list[list[str]] = field(default_factory=list)  # the ends of the statement under way
    at: int = 0


def parse_dot(text: str, start: int) -> Graph:
    return _Parser(_tokens(text, start)).read()


def _tokens(text: str, at: int) -> Iterator[Token]:
    budget = Budget()
    while (match := _TOKEN.match(text, at)) and match.lastgroup:
        budget.spend(20)
        sort, at = match.lastgroup, match.end()
        typed, start = match[sort], match.start(sort)
        if sort == "string":
            typed = typed[1:-1]
        elif sort == "word":
            sort = typed.lower() if typed.lower() in _KEYWORDS else sort
        elif typed == "<":
            at = _html_end(text, start)
            sort, typed = "html", text[start + 1 : at - 1]
        elif typed in '"“„' or text.startswith("/*", start):
            raise ReadError(say("files.not_closed", text="/*" if typed == "/" else typed), start)
        else:
            sort = "->" if sort == "arrow" else typed
        yield Token(sort, typed, start)
    while True:
        yield Token("", "", len(text))


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise ReadError(say("files.not_closed", text="<"), start)


class _Parser:
    def __init__(self, tokens: Iterator[Token]) -> None:
        self.tokens = tokens
        self.next = next(tokens)
        self.graph = Graph()
        self.budget = Budget()
        self.scopes = [_Scope({"node": {}, "edge": {}, "graph": {}})]
        self.merged: dict[tuple[str, str], Attributes] | None = None  # a strict graph's edges

    def read(self) -> Graph:
        if self._accept("strict"):
            self.merged = {}
        if self.next.sort == "graph":
            raise ReadError(say("files.undirected"), self.next.at)
        self._expect("digraph")
        self._accept(*_NAMES)
        self._expect("{")
        while self.scopes:
            self._step(self.scopes[-1])
        self._accept(";")
        if self.next.sort:
            raise ReadError(say("files.after_graph", text=excerpt(self.next.text)), self.next.at)
        return self.graph

    def _step(self, scope: _Scope) -> None:
        """Read a statement, or as much of one as comes before a subgraph opens."""
        if not scope.chain:
            scope.at = self.next.at
            if self._accept(";"):
                return
            if self._accept("}"):
                self._close()
                return
            if keyword := self._accept("node", "edge", "graph"):
                scope.defaults[keyword.sort] = scope.defaults[keyword.sort] | self._attributes()
                return
        if self.next.sort in ("subgraph", "{"):
            if self._accept("subgraph"):
                self._accept(*_NAMES)
            self._expect("{")
            self.budget.spend(50)
            self.scopes.append(_Scope(dict(scope.defaults)))
            if len(self.scopes) > limits.NESTING:
                raise LimitExceeded("nesting", limits.NESTING)
            return
        if not self.next.sort:
            raise self._unexpected("}")
        name = self._name()
        if not scope.chain and self._accept("="):
            self._name()
            self._accept(",")
            return
        names = [self._node(name, scope)]
        while self._accept(","):
            names.append(self._node(self._name(), scope))
        self._after_end(scope, names)

    def _close(self) -> None:
        members = self.scopes.pop().members
        if self.scopes:
            self.budget.spend(5 * len(members))
            self.scopes[-1].members |= members
            self._after_end(self.scopes[-1], list(members), is_subgraph=True)

    def _after_end(self, scope: _Scope, names: list[str], *, is_subgraph: bool = False) -> None:
        scope.chain.append(names)
        if self.next.sort == "--":
            raise ReadError(say("files.undirected"), self.next.at)
        if self._accept("->"):
            return
        chain, scope.chain = scope.chain, []
        attributes = self._attributes()
        if len(chain) == 1 and not is_subgraph:
            for name in names:
                self.graph.nodes[name][1].update(attributes)
        for index in range(1, len(chain)):
            self.budget.spend(70 * len(chain[index - 1]) * len(chain[index]))
            for source in chain[index - 1]:
                for target in chain[index]:
                    self._edge(source, target, attributes, scope)

    def _edge(self, source: str, target: str, attributes: Attributes, scope: _Scope) -> None:
        if self.merged is not None and (source, target) in self.merged:
            self.merged[source, target].update(attributes)
            return
        attributes = scope.defaults["edge"] | attributes
        self.graph.edges.append((source, target, scope.at, attributes))
        if self.merged is not None:
            self.merged[source, target] = attributes

    def _node(self, name: Token, scope: _Scope) -> str:
        """As in Graphviz, a node takes the defaults that hold where it is first named."""
        while self._accept(":"):
            self._name()
        if name.text not in self.graph.nodes:
            self.budget.spend(50)
            self.graph.nodes[name.text] = name.at, dict(scope.defaults["node"])
        scope.members[name.text] = None
        return name.text

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                if self.next.sort != "=":
                    raise ReadError(say("files.dot_attribute", text=excerpt(key.text)), key.at)
                self._expect("=")
                value = self._name()
                if key.text in _MEANINGFUL:
                    attributes[key.text] = value
                self._accept(",", ";")
        return attributes

    def _name(self) -> Token:
        name = self._accept(*_NAMES)
        if name is None:
            raise ReadError(say("files.dot_name", found=self._found()), self.next.at)
        if name.sort != "string" or self.next.sort != "+":
            return name
        parts = [name.text]
        while self._accept("+"):
            parts.append(self._expect("string", '"').text)
        return name._replace(text="".join(parts))

    def _accept(self, *sorts: str) -> Token | None:
        token = self.next
        if token.sort not in sorts:
            return None
        self.next = next(self.tokens)
        return token

    def _expect(self, sort: str, shown: str = "") -> Token:
        token = self._accept(sort)
        if token is None:
            raise self._unexpected(shown or sort)
        return token

    def _unexpected(self, wanted: str) -> ReadError:
        return ReadError(say("files.expected", wanted=wanted, found=self._found()), self.next.at)

    def _found(self) -> Argument:
        return [excerpt(self.next.text)] if self.next.sort else say("files.the_end")
