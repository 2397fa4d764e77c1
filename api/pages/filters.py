"""How text, numbers and times are set in a page."""

import re
from datetime import UTC, datetime

from markdown_it import MarkdownIt
from markupsafe import Markup

from grader.messages import Locale

_NOTATION = re.compile(r"`([^`]+)`")
_LOOSE_SIGN = re.compile(r" (?=[:;?!»%])|(?<=«) ")
_SAFE_LINK = re.compile(r"https?://|mailto:|#", re.IGNORECASE)


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return bool(_SAFE_LINK.match(url))


_MARKDOWN = _Markdown("commonmark", {"html": False}).enable(["table", "strikethrough"]).disable("image")


def markdown(text: str) -> Markup:
    tokens = _MARKDOWN.parse(text)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(int(token.tag[1]) + 1, 6)}"  # the page has its own h1
        elif token.type in ("th_open", "td_open") and (style := token.attrs.pop("style", None)):
            token.attrs["class"] = f"align-{str(style).partition(':')[2]}"  # the CSP allows no style
        for child in token.children or ():
            if child.type == "link_open" and not str(child.attrs["href"]).startswith("#"):
                # Within a frame, most sites would refuse to load.
                child.attrs |= {"target": "_blank", "rel": "noopener noreferrer"}
    return Markup(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def notation(message: str) -> Markup:
    """What a message sets off in backticks becomes code."""
    return Markup().join(
        Markup("<code>{}</code>").format(piece) if index % 2 else _LOOSE_SIGN.sub("\u00a0", piece)
        for index, piece in enumerate(_NOTATION.split(message))
    )


def number(value: float, locale: Locale, places: int = 2) -> str:
    digits = f"{value:.{places}f}"
    digits = digits.rstrip("0").rstrip(".") if places else digits
    return digits.replace(".", ",") if locale == "fr" else digits


def percent(score: float, locale: Locale) -> str:
    """Rounded down, so that only a full score shows as 100."""
    return f"{int(score * 100 + 1e-6)}" + ("\u00a0%" if locale == "fr" else "%")


def date(moment: datetime | str) -> Markup:
    """In UTC; js/shell.js puts it in the reader's own zone."""
    moment = (datetime.fromisoformat(moment) if isinstance(moment, str) else moment).astimezone(UTC)
    return Markup('<time datetime="{}">{}</time>').format(
        moment.isoformat(timespec="seconds"), f"{moment:%Y-%m-%d %H:%M} UTC"
    )
