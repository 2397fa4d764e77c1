"""The contexts of `student/_statement.html` and `student/_result.html`. Both templates need `exercise.css`.

`public` is `outline.public`. Reading and drawing are done in the workbench's processes.
"""

import json
import logging
from collections import OrderedDict
from collections.abc import Mapping
from typing import Any

from api.service import Service
from grader import Result
from grader.kinds import sheets
from grader.messages import Locale
from grader.store.access import Actor
from worker.child import ChildFailed

logger = logging.getLogger(__name__)

_MOST_SHEETS = 256
_sheets: OrderedDict[tuple[str, Locale], dict[str, Any]] = OrderedDict()


async def statement_context(
    service: Service, actor: Actor, public: Mapping[str, Any], locale: Locale
) -> dict[str, Any]:
    """`statement`: the prompt, the task, its requirements and the givens, drawn."""
    key = json.dumps(public), locale
    sheet = _sheets.pop(key, None) or await service.workbench.run(actor, sheets.describe, *key)
    _sheets[key] = sheet
    if len(_sheets) > _MOST_SHEETS:
        _sheets.popitem(last=False)
    return {"statement": sheet | {"prompt": public["prompt"], "language": public["locale"]}}


async def result_context(
    service: Service, actor: Actor, public: Mapping[str, Any], result: Result
) -> dict[str, Any]:
    """`result`, already cut to what the actor may see, and its `pictures`."""
    try:
        pictures = await service.workbench.run(actor, sheets.review, json.dumps(public), result)
    except ChildFailed:
        # The words of a result matter more than its pictures.
        logger.exception("could not draw a result of a %s exercise", public["kind"])
        pictures = sheets.without_pictures(result)
    return {"result": result, "pictures": pictures}
