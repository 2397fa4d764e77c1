"""XML as a tree that knows its lines. With no DTD allowed, there is no entity to expand or fetch."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from xml.parsers import expat

from grader import limits
from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.messages import Argument, say

_DECLARATION = re.compile(r"\s*<\?xml[^>]{0,200}\?>")


@dataclass(slots=True, eq=False)
class Element:
    tag: str  # without its namespace prefix
    attributes: dict[str, str]
    line: int
    column: int
    children: list["Element"]
    text: str = ""

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def first(self, tag: str) -> "Element | None":
        for child in self.children:
            if child.tag == tag:
                return child
        return None

    def value(self, tag: str) -> str:
        """A child's text, without the blanks around it."""
        child = self.first(tag)
        return child.text.strip() if child else ""

    def under(self, parent: str, tag: str) -> list["Element"]:
        return [child for group in self.all(parent) for child in group.all(tag)]

    def walk(self) -> Iterator["Element"]:
        """This element and all within it, the outermost first."""
        found = [self]
        for element in found:
            yield element
            found += element.children

    def error(self, key: str, /, **arguments: Argument) -> ReadError:
        return ReadError(say(key, **arguments)).placed(self.line, self.column)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Place here whatever cannot be read within."""
        try:
            yield
        except ReadError as error:
            raise error.placed(self.line, self.column) from None


def read_xml(text: str) -> Element:
    text = text.removeprefix("\ufeff")
    # The text is already decoded, and a pasted file often has blank lines above its declaration.
    if declaration := _DECLARATION.match(text):
        text = re.sub(r"[^\r\n]", " ", declaration[0]) + text[declaration.end() :]
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    stack = [Element("", {}, 1, 1, [])]
    texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > limits.NESTING:
            raise LimitExceeded("nesting", limits.NESTING)
        line, column = parser.CurrentLineNumber, parser.CurrentColumnNumber + 1
        element = Element(tag.rpartition(":")[2], attributes, line, column, [])
        stack[-1].children.append(element)
        stack.append(element)
        texts.append([])

    def end(_: str) -> None:
        stack.pop().text = "".join(texts.pop())

    def refuse_dtd(*_: object) -> None:
        raise ReadError(say("files.dtd"), code="unsupported_format")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda data: texts[-1].append(data)
    parser.StartDoctypeDeclHandler = refuse_dtd
    try:
        parser.Parse(text.replace("\u00a0", " ").encode(errors="surrogatepass"), True)
    except expat.ExpatError as error:
        message = say("files.bad_xml", cause=expat.ErrorString(error.code) or "")
        raise ReadError(message).placed(error.lineno, error.offset + 1) from None
    return stack[0].children[0]
