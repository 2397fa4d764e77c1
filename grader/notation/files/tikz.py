"""Read an automaton drawn with TikZ."""

import re
from dataclasses import dataclass, field

from grader import limits
from grader.errors import ReadError
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.files.drawing import Arrow, Node, is_start_word, read_drawing
from grader.notation.files.tikz_syntax import Scanner, Styles, plain_text, without_comments
from grader.notation.lines import keywords
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import Span, excerpt
from grader.notation.symbols import suggestion
from grader.notation.tidy import Tidy

_INITIAL = re.compile(r"initial(?: (?:above|below|left|right|by arrow|by diamond))?")
_ACCEPTING = re.compile(r"accepting(?: (?:above|below|left|right|by arrow|by double))?|double(?: ?=.*)?")
_STATE = re.compile(r"state(?: with(?:out)? output)?|(?:shape ?= ?)?(?:circle|ellipse)")
_LOOP = re.compile(r"loop(?: (?:above|below|left|right))?")
_HEAD = r"(?:[<>]{1,3}|stealth|latex|to|triangle|angle|open triangle|straight barb)(?:'| \d\d|\[.{0,80}\])?"
_TIP = rf"(?:(\{{?{_HEAD}\}}?)|[|*o]?)"
_TIPS = re.compile(rf"(?:arrows ?= ?\{{?)?(?!>-){_TIP} ?- ?{_TIP}\}}?", re.I)
_QUOTE = re.compile(r'"(.*)"[^"]*')
_NODE_NAME = re.compile(r"([^,:$]*?)(?:\.(?:[a-z ]+|-?\d+))?")
_LINES = ("--", "-|", "|-", "..", "to")
_HARMLESS = keywords(
    r"\centering \small \footnotesize \scriptsize \tiny \large \Large \normalsize \usetikzlibrary \label"
    r" \caption \color \definecolor \useasboundingbox \clip \matrix \sffamily \ttfamily \hspace \vspace"
    r" \pgfmathsetmacro \setlength"
)


@dataclass(slots=True)
class _Stroke:
    """An edge whose target is not read yet."""

    source: Node
    options: list[Span]
    at: int
    is_edge: bool = False  # after `edge`, the path goes on from the source
    labels: list[Span] = field(default_factory=list)


def read_tikz(text: str, sketch: Sketch) -> ReadAutomaton:
    with Tidy(text, verbatim=True):
        picture = _Picture(without_comments(text), sketch)
        picture.read()
        if not any(not node.faint or node.start for node in picture.nodes):
            raise ReadError(say("files.tikz_no_states"), code="unsupported_format")
        return read_drawing(picture.nodes, picture.arrows(), sketch, "files.tikz_no_start")


class _Picture:
    def __init__(self, text: str, sketch: Sketch) -> None:
        self.budget = Budget()
        self.scanner = Scanner(text, self.budget)
        self.styles = Styles(self.budget)
        self.own = sketch.vocabulary.symbols if sketch.vocabulary else frozenset()
        self.macros: dict[str, str] = {}
        self.nodes: list[Node] = []
        self.remarks: set[Node] = set()  # the nodes that are only text
        self.named: dict[str, Node] = {}
        self.strokes: list[tuple[_Stroke, Node]] = []
        self.scopes: list[list[Span]] = []  # the options of the environments that are open
        self.is_bare = "{tikzpicture}" not in text

    def read(self) -> None:
        scanner = self.scanner
        while (token := scanner.take()).text:
            command = token.text
            if command in ("\\begin", "\\end"):
                self._environment(token)
            elif command == "\\tikzset":
                self.styles.read(scanner.group("{"))
            elif command == "\\tikzstyle":
                name = scanner.group("{") or scanner.take()
                is_append = scanner.peek().text == "+"
                while scanner.peek().text in ("+", "="):
                    scanner.take()
                self.styles.define(name.text.strip(), scanner.group("[") or Span("", 0), append=is_append)
            elif command in ("\\newcommand", "\\renewcommand", "\\def"):
                name = scanner.group("{") or scanner.take()
                while scanner.group("["):
                    pass
                self.macros[name.text.strip()] = (scanner.group("{") or name).text
            elif not self.scopes and not self.is_bare:
                continue
            elif command in ("\\node", "\\coordinate"):
                self._path(self._node(command[1:], token.at))
            elif command in ("\\path", "\\draw", "\\fill", "\\filldraw"):
                self._path(None)
            elif command in ("edge", "node", *_LINES) or (
                command[1:].isalpha() and command[0] == "\\" and command not in _HARMLESS
            ):
                if self.scopes or command not in ("\\tikz", "\\documentclass", "\\usepackage"):
                    raise token.error("files.tikz_command")
            elif command == "[":
                scanner.at = token.at
                self.styles.read(scanner.group("["))

    def _environment(self, command: Span) -> None:
        name = (self.scanner.group("{") or command).text
        if name not in ("tikzpicture", "scope"):
            return
        if command.text == "\\end":
            del self.scopes[-1:]
            return
        if name == "tikzpicture" and any(not node.faint for node in self.nodes):
            raise command.error("files.tikz_two_pictures")
        self.scopes.append(self.styles.read(self.scanner.group("[")))
        if len(self.scopes) > limits.NESTING:
            raise LimitExceeded("nesting", limits.NESTING)

    def _node_parts(self, keyword: str) -> tuple[list[Span], str, Span]:
        """Options, name and text, which come in any order up to the text."""
        scanner, options, name = self.scanner, [], ""
        while True:
            if written := scanner.group("["):
                options += self.styles.read(written)
            elif written := scanner.group("("):
                name = written.text.strip()
            elif scanner.peek().text == "at":
                scanner.take()
                scanner.group("(")
            elif keyword == "coordinate":
                return options, name, Span("", scanner.at)
            elif written := scanner.group("{"):
                return options, name, self._text(written)
            else:
                raise self._unexpected("{")

    def _text(self, latex: Span) -> Span:
        return Span(plain_text(latex.text, self.own, self.macros, self.budget), latex.at)

    def _node(self, keyword: str, at: int) -> Node:
        options, name, text = self._node_parts(keyword)
        if keyword == "node":
            options = [*self._inherited("every node"), *options]
        if _has(options, _STATE):
            options += self.styles.expand(Span("every state", at))
        given = [option.text.partition("=") for option in options]
        name = next((value.strip() for key, _, value in given if key.strip() == "name"), name)
        is_faint = not _has(options, _STATE) or any(option.text == "draw=none" for option in options)
        node = Node(text.text or name, at, _has(options, _INITIAL), _has(options, _ACCEPTING), is_faint)
        self.nodes.append(node)
        self.named[name] = node
        if is_faint and text.text and not is_start_word(text.text):
            self.remarks.add(node)
        return node

    def _inherited(self, style: str) -> list[Span]:
        self.budget.spend(100 + sum(1 + _weight(scope) for scope in self.scopes))
        return [*(option for scope in self.scopes for option in scope), *self.styles.expand(Span(style, 0))]

    def _path(self, current: Node | None) -> None:
        scanner = self.scanner
        options = self._inherited("every path")
        stroke: _Stroke | None = None
        last: _Stroke | None = None  # the one that a label after its target belongs to
        while (token := scanner.peek()).text != ";":
            if written := scanner.group("["):
                (stroke.options if stroke else options).extend(self.styles.read(written))
            elif written := scanner.group("("):
                place = self._place(written, stroke.source if stroke else None)
                if stroke:
                    self.strokes.append((stroke, place))
                current = current if stroke and stroke.is_edge else place
                stroke, last = None, stroke
            elif token.text in ("node", "coordinate"):
                scanner.take()
                owner = stroke or (last if last and not (last.is_edge and last.labels) else None)
                if owner:
                    owner.labels.append(self._node_parts(token.text)[2])
                else:
                    current = self._node(token.text, token.at)
            elif token.text == ".." and stroke:
                scanner.take()
            elif token.text in ("edge", *_LINES) and current and not stroke:
                scanner.take()
                self.budget.spend(50 + _weight(options))
                stroke = self._stroke(token, current, options, last)
            elif token.text in ("controls", "and", "circle", "rectangle", "ellipse", "arc", "grid"):
                scanner.take()
                while scanner.peek().text == "+":
                    scanner.take()
                scanner.group("(")
            elif token.text == "+":
                scanner.take()
            elif token.text == "cycle":
                scanner.take()
                stroke = None
            else:
                raise self._unexpected("(" if stroke else ";")
        if stroke:
            raise self._unexpected("(")
        scanner.take()

    def _stroke(self, token: Span, current: Node, options: list[Span], last: _Stroke | None) -> _Stroke:
        if token.text == "edge":
            return _Stroke(current, [*options, *self.styles.expand(Span("every edge", 0))], token.at, True)
        if last and not last.is_edge and current.faint and not current.name:
            return self.strokes.pop()[0]  # the line only bends at this point
        return _Stroke(current, list(options), token.at)

    def _place(self, written: Span, source: Node | None) -> Node:
        text = written.text.strip()
        if not text and source:
            return source
        if text in self.named:
            return self.named[text]
        anchored = _NODE_NAME.fullmatch(text) if len(text) < 200 else None
        if anchored and anchored[1] in self.named:
            return self.named[anchored[1]]
        if anchored and "|" not in text:
            raise written.error("files.tikz_unknown_node", suggestion=suggestion(text, list(self.named)))
        shifted = self.named.get(text.rpartition("]")[2].partition(".")[0]) if text[:1] == "[" else None
        return shifted or Node("", written.at, faint=True)

    def _unexpected(self, wanted: str) -> ReadError:
        token = self.scanner.peek()
        found = [excerpt(token.text)] if token.text else say("files.the_end")
        return ReadError(say("files.expected", wanted=wanted, found=found), token.at)

    def arrows(self) -> list[Arrow]:
        arrows = []
        listed = set(self.nodes)
        has_initial = any(node.start for node in self.nodes)
        remarks = {node for node in self.remarks if not node.start and not node.accepting}
        remarks -= {end for stroke, to in self.strokes if stroke.labels for end in (stroke.source, to)}
        for stroke, target in self.strokes:
            source, options = stroke.source, stroke.options
            target = source if _has(options, _LOOP) else target  # TikZ draws a loop whatever the target
            quotes = [(_QUOTE.fullmatch(option.text), option.at) for option in options]
            labels = stroke.labels + [self._text(Span(quote[1], at)) for quote, at in quotes if quote]
            labels = [label for label in labels if label.text]
            if labels and not {source, target} <= listed and not is_start_word(labels[0].text):
                raise labels[0].error("files.tikz_loose_edge")
            tips = next(filter(None, (_TIPS.fullmatch(option.text) for option in reversed(options))), None)
            is_back, is_forth = (bool(tips[1]), bool(tips[2])) if tips else (False, True)
            is_pointer = has_initial and (source in remarks or target in remarks)
            if not labels and (
                is_pointer or (not is_back and not is_forth and (source.faint or target.faint))
            ):
                continue  # a line to or from a remark marks nothing
            for label in labels or [Span("", stroke.at)]:
                arrows += [Arrow(source, label, target)] * (is_forth or not is_back)
                arrows += [Arrow(target, label, source)] * is_back
        return arrows


def _weight(options: list[Span]) -> int:
    return sum(10 + len(option.text) for option in options)


def _has(options: list[Span], pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(option.text) for option in options)
