"""Terms up to equivalence, and experiments in files."""

import json
import os
from dataclasses import dataclass
from typing import Literal

from . import _native
from ._native import Term
from ._options import Options, require_natural, warn

_MAX_LISTED_TERMS = 2_000_000


def _require_space(constants: int, operators: int, depth: int) -> None:
    for name, number in (("constants", constants), ("operators", operators), ("depth", depth)):
        require_natural(name, number, 2**32 - 1)


def terms(constants: int, operators: int, depth: int, *, limit: int = 10_000) -> list[Term]:
    """The reduced terms over so many constants and operators, smallest first. More than `limit` are an error."""
    _require_space(constants, operators, depth)
    require_natural("limit", limit, _MAX_LISTED_TERMS)
    return _native.list_terms(constants, operators, depth, limit)


def count_terms(constants: int, operators: int, depth: int) -> int:
    """The number of terms up to equivalence over so many constants and operators, up to a role depth."""
    _require_space(constants, operators, depth)
    return int.from_bytes(_native.count_terms(constants, operators, depth), "little")


@dataclass(frozen=True)
class ExperimentReport:
    """The result of one theory file. It is false if the file is broken, or misses an `expect` line or its snapshot."""

    file: str
    outcome: Literal["passed", "missed", "unchecked", "broken"]
    detail: str
    snapshot: Literal["same", "changed", "written"] | None
    diff: str | None
    """From the stored snapshot to the answer, if they differed."""

    def __bool__(self) -> bool:
        return self.outcome in ("passed", "unchecked")


def run(*paths: str | os.PathLike[str], update: bool = False, timeout: float | None = None) -> list[ExperimentReport]:
    """Checks theory files, or folders of them, against their `expect` lines and snapshots, as `slmo run` does.

    `update` writes the snapshots. `timeout` is for each search.
    """
    reports, notices = _native.run_experiments(list(paths), update, Options(timeout=timeout))
    warn(notices)
    return [ExperimentReport(**report) for report in json.loads(reports)]
