"""A result whose findings are worked out when first wanted, so that a grade alone pays for no hint."""

from collections.abc import Callable
from typing import Any

from pydantic import ConfigDict

from grader.feedback.result import Finding, Result

_READY = frozenset(Result.model_fields) - {"findings"}


class _Deferred(Result):
    """Any use but reading a ready field makes it a plain `Result` first.

    A property would not do: pydantic dumps, compares and copies a model through its `__dict__`.
    """

    model_config = ConfigDict(defer_build=True)

    def __getattribute__(self, name: str) -> Any:
        if name not in _READY:
            fields = object.__getattribute__(self, "__dict__")
            if callable(work := fields.get("findings")):
                fields["findings"] = work()
            object.__setattr__(self, "__class__", Result)
        return object.__getattribute__(self, name)


def defer_findings(result: Result, work: Callable[[], list[Finding]]) -> Result:
    """`work` must be pure: threads that race may each call it."""
    result.__dict__["findings"] = work
    object.__setattr__(result, "__class__", _Deferred)
    return result
