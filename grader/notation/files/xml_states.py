"""The states of an XML file, whose identity is their id."""

from grader.notation.files.xml_tree import Element
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import excerpt


class XmlStates:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch

    def add(self, element: Element, key: str, name: str) -> int:
        key = _canonical(key)
        if not key:
            raise element.error("files.no_id")
        if key in self.sketch.numbers:
            raise element.error("files.id_twice", id=excerpt(key))
        return self.sketch.state(key, excerpt(name.strip() or f"q{key}", 200))

    def find(self, element: Element, key: str) -> int:
        key = _canonical(key)
        if key not in self.sketch.numbers:
            raise element.error("files.unknown_id" if key else "files.no_id", id=excerpt(key))
        return self.sketch.numbers[key]

    def finish(self, root: Element, no_start: str) -> ReadAutomaton:
        if self.sketch.names and not self.sketch.starts:
            raise root.error(no_start)
        with root.blamed():
            return self.sketch.finish()


def _canonical(key: str) -> str:
    key = key.strip()
    return key.lstrip("0") or "0" if key.isdigit() else key
