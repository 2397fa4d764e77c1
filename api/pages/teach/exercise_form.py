"""The form of a kind of exercise, made from the JSON schema of its model.

A field's label is the message `author.field_NAME` and its help `author.help_NAME`; without them, its name and
its description serve. A value that its usual control would alter is edited as YAML, so nothing is ever lost.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from api.pages.forms import Form, as_is
from api.pages.rendering import has_message
from api.pages.teach import widgets
from api.pages.teach.widgets import Widget, as_text
from grader.errors import ReadError
from grader.kinds import model_of
from grader.kinds.exercise import Exercise, limit_message
from grader.limits import LimitExceeded
from grader.messages import Locale, Message, say
from grader.store.refusals import BadValue
from grader.variants.recipes import RECIPES

_ONE_LINE = {"title", "start", "end_marker", "word"}
_SYMBOLS = {"alphabet", "terminals", "skip"}
_GIVENS = {"regex", "automaton", "grammar", "input", "tokens", "definitions", "words", "sets"}
_ORDER = ("statement", "givens", "reference", "variants", "options", "grading")

Schema = Mapping[str, Any]


@dataclass(frozen=True)
class Control:
    path: str
    section: str
    widget: Widget
    description: str
    choices: tuple[str, ...] = ()
    default: Any = None
    required: bool = False
    text: str = ""
    was_written: bool = False  # so it is kept even at its default, and saving it unchanged makes no version
    about: Message | None = None  # in place of the usual help

    def label(self, locale: Locale) -> str:
        return self._words("field", locale) or self._name.replace("_", " ").capitalize()

    def help(self, locale: Locale) -> str:
        if self.about:
            return self.about.render(locale)
        if self.widget is widgets.YAML:
            return f"{self.description} {say('author.in_yaml').render(locale)}".strip()
        if has_message(f"author.field_{self._name}"):
            return self._words("help", locale) or ""
        how = f"author.how_{self.widget.name}"
        return f"{self.description} {say(how).render(locale) if has_message(how) else ''}".strip()

    def choice_label(self, choice: str, locale: Locale) -> str:
        keys = (f"author.choice_{self._name}_{choice}", f"author.choice_{choice or 'unset'}")
        return next((say(key).render(locale) for key in keys if has_message(key)), choice)

    @property
    def _name(self) -> str:
        return self.path.rpartition(".")[2]

    def _words(self, sort: str, locale: Locale) -> str | None:
        keys = (f"author.{sort}_{self.path.replace('.', '_')}", f"author.{sort}_{self._name}")
        return next((say(key).render(locale) for key in keys if has_message(key)), None)


@dataclass
class ExerciseForm:
    kind: str
    controls: list[Control]
    errors: dict[str, Message]  # by a control's path; under "" for the exercise as a whole

    @classmethod
    def holding(cls, definition: Mapping[str, Any]) -> "ExerciseForm":
        kind = definition["kind"]
        # A group that is present but empty has no field to show it in.
        whole = frozenset(name for name, value in definition.items() if value == {})
        return cls(kind, [_filled(control, definition) for control in _controls(kind, whole)], {})

    @classmethod
    def posted(cls, kind: str, form: Form) -> "ExerciseForm":
        in_yaml, written = (frozenset(form.typed(name).split()) for name in ("_yaml", "_written"))
        controls = []
        for control in _controls(kind, in_yaml):
            widget = widgets.YAML if control.path in in_yaml else control.widget
            text = form.typed(control.path)
            if widget is widgets.CHOICES:
                text = "\n".join(map(str, form.data.getlist(control.path)))
            elif widget is widgets.SWITCH:
                text = text or "false"
            controls.append(replace(control, widget=widget, text=text, was_written=control.path in written))
        return cls(kind, controls, {})

    def definition(self) -> dict[str, Any]:
        """What the controls say. One that cannot be read adds to `errors`."""
        definition: dict[str, Any] = {"kind": self.kind}
        for control in self.controls:
            if not control.text.strip() and control.widget is not widgets.CHOICES:
                continue
            try:
                value = control.widget.read(control.text)
            except ReadError as error:
                self.errors[control.path] = error.explanation()
            except LimitExceeded as error:
                self.errors[control.path] = limit_message(error)
            else:
                if control.was_written or value != ([] if control.default is None else control.default):
                    group, _, name = control.path.rpartition(".")
                    (definition.setdefault(group, {}) if group else definition)[name] = value
        return definition

    def blame(self, error: BadValue, locale: Locale) -> None:
        """Beside the field that it names, or one within or around it; else above the form."""
        paths = [control.path for control in self.controls]
        around = [path for path in paths if f"{error.field}.".startswith(f"{path}.")]
        within = [path for path in paths if path.startswith(f"{error.field}.")]
        path = next(iter(around + within), "")
        naming = say("exercise.in_field", field=path, cause="").render(locale)
        self.errors[path] = as_is(error.cause.removeprefix(naming))

    def sections(self) -> list[tuple[str, list[Control]]]:
        names = dict.fromkeys([*_ORDER[:-1], *(control.section for control in self.controls)])
        ordered = sorted(names, key=lambda name: name == _ORDER[-1])
        grouped = [(name, [each for each in self.controls if each.section == name]) for name in ordered]
        return [(name, controls) for name, controls in grouped if controls]


def _filled(control: Control, definition: Mapping[str, Any]) -> Control:
    group, _, name = control.path.rpartition(".")
    value = ((definition.get(group) or {}) if group else definition).get(name)
    if value is None:
        shows_default = control.default is not None and control.default not in ("", [], {})
        return replace(control, text=control.widget.show(control.default) if shows_default else "")
    if (text := _shown_faithfully(control, as_text(value))) is not None:
        return replace(control, text=text, was_written=True)
    return replace(control, widget=widgets.YAML, text=widgets.to_yaml(value), was_written=True)


def _shown_faithfully(control: Control, value: Any) -> str | None:
    widget = control.widget
    if widget is widgets.YAML:
        return None
    try:
        text = widget.show(value)
        if widget is widgets.CHOICES:
            return text if value == [choice for choice in control.choices if choice in value] else None
        is_kept = text.strip() and "\r" not in text and not (widget is widgets.LINE and "\n" in text)
        return text if is_kept and widget.read(text) == value else None
    except (ReadError, TypeError, AttributeError):
        return None


@cache
def _schema(kind: str) -> Schema:
    return model_of(kind).model_json_schema()


def _controls(kind: str, whole: frozenset[str]) -> Iterator[Control]:
    """A field that is itself a model gives a section of controls, unless it is to stay `whole`."""
    schema = _schema(kind)
    for name, field in schema["properties"].items():
        shape = _shape(field, schema)
        required = name in schema.get("required", ())
        if "properties" in shape and name not in whole:
            for inner, part in shape["properties"].items():
                needed = required and inner in shape.get("required", ())
                yield _control(f"{name}.{inner}", name, part, schema, needed)
        elif name != "kind":
            yield _control(name, _section(name, required), field, schema, required)
    if recipe := RECIPES.get(kind):
        example = f"{recipe.work}: {recipe.bounds[recipe.work].usual}"
        about = say("variants.form_help", example=example, bounds=list(recipe.bounds), traps=recipe.traps)
        yield Control("generate", "variants", widgets.YAML, "", about=about)


def _section(name: str, required: bool) -> str:
    if name in ("title", "prompt"):
        return "statement"
    if name in Exercise.model_fields:
        return "grading"
    if name == "reference":
        return name
    return "givens" if required or name in _GIVENS else "options"


def _shape(field: Schema, schema: Schema) -> Schema:
    """The first form that a field may take."""
    shape: Schema = field.get("anyOf", [field])[0]
    return schema["$defs"][shape["$ref"].rpartition("/")[2]] if "$ref" in shape else shape


def _control(path: str, section: str, field: Schema, schema: Schema, required: bool) -> Control:
    shape = _shape(field, schema)
    items = _shape(shape.get("items") or {}, schema)
    default = None if field.get("default") is None else as_text(field["default"])
    widget = _widget(path.rpartition(".")[2], shape, items)
    choices = tuple(as_text(shape.get("enum") or items.get("enum") or []))
    if default is None and widget is widgets.SWITCH:
        widget, choices = widgets.CHOICE, ("true", "false")
    if default is None and widget is widgets.CHOICE:
        choices = ("", *choices)
    return Control(path, section, widget, field.get("description", ""), choices, default, required)


def _widget(name: str, shape: Schema, items: Schema) -> Widget:
    match shape:
        case {"enum": _}:
            return widgets.CHOICE
        case {"type": "boolean"}:
            return widgets.SWITCH
        case {"type": "integer" | "number"}:
            return widgets.NUMBER
        case {"format": "date-time"}:
            return widgets.MOMENT
        case {"type": "string"}:
            return widgets.LINE if name in _ONE_LINE else widgets.TEXT
        case {"type": "array"} if "enum" in items:
            return widgets.CHOICES
        case {"type": "array"} if name == "sets":
            return widgets.GROUPS
        case {"type": "array"} if items.get("type") == "string":
            return widgets.SYMBOLS if name in _SYMBOLS else widgets.LINES
        case {"additionalProperties": {"type": "string"}}:
            return widgets.PAIRS
    return widgets.YAML
