"""The settings of a search, and how warnings reach the user."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypedDict

from ._native import Error

Names = Literal["ids", "labels"]
Engine = Literal["auto", "sat", "rules", "guess"]
UnifierSet = Literal["minimal", "local", "general", "specific"]
Notation = Literal["ascii", "slmo", "el", "manchester", "latex"]


class Notice(UserWarning):
    """Something that the user should know, such as an unknown name or a list that was cut short."""


class Keywords(TypedDict, total=False):
    set: UnifierSet
    engine: Engine
    names: Names
    expand: bool
    timeout: float | None


@dataclass(frozen=True)
class Options:
    request: Literal["list", "decide", "count"] = "list"
    limit: int | None = None
    set: UnifierSet | None = None
    engine: Engine = "auto"
    names: Names = "ids"
    expand: bool = False
    simultaneous: bool = False
    timeout: float | None = None


def invalid(message: str) -> Error:
    error = Error(message)
    error.kind, error.file, error.line, error.column = "invalid", None, None, None
    return error


def require_natural(name: str, number: int | None, greatest: int = 2**63 - 1) -> None:
    if number is not None and not 0 <= number <= greatest:
        raise invalid(f"{name} must be a number from 0 to {greatest}, and is {number}")


def warn(messages: Iterable[str], stacklevel: int = 3) -> None:
    for message in messages:
        warnings.warn(message, Notice, stacklevel=stacklevel)
