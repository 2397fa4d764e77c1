"""A result as its readers get it."""

from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

Verdict: TypeAlias = Literal["correct", "incorrect", "invalid", "too_large"]
Level: TypeAlias = Literal["verdict", "hint", "full"]


def _optional(description: str) -> Any:
    return Field(None, description=description, exclude_if=lambda value: value is None)


class Finding(BaseModel):
    """One thing to tell the student. A field that does not apply is left out."""

    model_config = ConfigDict(frozen=True, extra="allow")

    code: str
    message: str
    word: list[str] | None = _optional("A word that shows the mistake, symbol by symbol.")
    at: list[str] | None = _optional("Where the mistake is: a set, a cell, or a state and a symbol.")
    symbol: str | None = _optional("The symbol that a set lacks or should not hold.")
    expected: str | list[str] | None = _optional("The right value.")
    got: str | list[str] | None = _optional("The student's value.")
    step: int | None = _optional("The first wrong row or step, from 1.")
    line: int | None = _optional("In the text as typed, from 1.")
    column: int | None = _optional("In the text as typed, from 1.")
    cause: str | None = _optional("The faulty method that gives just this answer.")
    edits: list[dict[str, Any]] | None = _optional("The fewest changes that make the answer right.")
    proof: dict[str, Any] | None = _optional("What shows the mistake; its `type` tells its shape.")
    carried: bool | None = _optional("True if this follows correctly from an earlier mistake.")
    limit: str | None = _optional("The name of the limit that was passed.")


class Result(BaseModel):
    model_config = ConfigDict(frozen=True)

    verdict: Verdict
    score: float = Field(ge=0, le=1, description="1 exactly when the answer is correct.")
    exact: bool = Field(True, description="False only when two grammars were compared up to a bound.")
    fingerprint: str | None = Field(None, description="Equal for answers to one exercise that mean the same.")
    findings: list[Finding]
    read_as: str | None = Field(None, description="The answer as it was understood, in plain notation.")
    score_account: str | None = Field(None, description="How a partial score was reached.")
