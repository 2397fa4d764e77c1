"""Tell what an XML file holds."""

from typing import NamedTuple

from grader.errors import ReadError
from grader.messages import say
from grader.notation.files.xml_tree import Element, read_xml
from grader.notation.span import excerpt

_SORTS = {"fa": "automaton", "fsa": "automaton", "re": "regex", "regex": "regex", "grammar": "grammar"}
_MACHINES = {
    "pda": "pushdown",
    "turing": "turing",
    "turingbb": "turing",
    "block_tm": "turing",
    "block_tm_graph": "turing",
    "mealy": "mealy",
    "mealy_machine": "mealy",
    "moore": "moore",
    "moore_machine": "moore",
}
_WRAPPERS = ("editor_panel", "transition_graph")  # version 8 keeps the layout in these


class Content(NamedTuple):
    sort: str  # automaton, regex or grammar
    element: Element


def wrong_format(key: str, /, **arguments: str) -> ReadError:
    return ReadError(say(f"files.{key}", **arguments), code="unsupported_format")


def xml_content(text: str) -> Content:
    root = read_xml(text)
    if root.tag != "structure":
        drawn = next((element for element in root.walk() if element.first("stateSet")), None)
        if drawn is None:
            raise wrong_format("other_xml")
        return Content("automaton", drawn)
    while root.attributes.get("type") in _WRAPPERS and (inner := root.first("structure")):
        root = inner
    name = (root.value("type") or root.attributes.get("type", "")).lower()
    if name in _MACHINES:
        raise wrong_format(_MACHINES[name])
    if not name or name in _WRAPPERS:
        raise root.error("files.no_type")
    if name not in _SORTS:
        raise wrong_format("other_jflap", type=excerpt(name))
    return Content(_SORTS[name], root)


def xml_holding(text: str, wanted: str) -> Element:
    sort, element = xml_content(text)
    if sort != wanted:
        raise wrong_sort(sort, wanted)
    return element


def wrong_sort(found: str, wanted: str) -> ReadError:
    message = say("files.wrong_sort", found=say(f"files.a_{found}"), wanted=say(f"files.a_{wanted}"))
    return ReadError(message, code="unsupported_format")


def components(structure: Element, name: str) -> list[Element]:
    """What the part of this name holds, in a file of JFLAP 8."""
    parts = [part for part in structure.all("structure") if part.attributes.get("type") == name]
    return [child for part in parts for child in part.children]
