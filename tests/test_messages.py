import ast
from pathlib import Path
from string import Formatter

import pytest

from grader.messages import LOCALES, catalogue, say

ROOT = Path(__file__).parent.parent
AREAS = sorted(path.stem for path in (ROOT / "grader" / "messages").glob("*.toml"))


def arguments(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


@pytest.mark.parametrize("area", AREAS)
def test_every_message_renders_in_every_locale(area):
    for name, templates in catalogue(area).items():
        assert set(templates) == set(LOCALES), name
        wanted = arguments(templates["en"])
        for locale, template in templates.items():
            assert arguments(template) == wanted, (name, locale)
            for count in (1, 2):
                text = say(f"{area}.{name}", **dict.fromkeys(wanted, count)).render(locale)
                assert text.strip(), (name, locale)


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) else []


def test_every_literal_key_exists_and_gets_its_arguments():
    calls = [
        (path, node)
        for package in ("grader", "api", "worker")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "say"
    ]
    assert calls
    for path, call in calls:
        given = {keyword.arg for keyword in call.keywords}
        for key in literals(call.args[0]):
            area, _, name = key.partition(".")
            assert name in catalogue(area), (path, key)
            assert None in given or arguments(catalogue(area)[name]["en"]) <= given, (path, key)
