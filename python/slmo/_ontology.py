"""Ontologies, with their scans and pattern matches."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._native import Term
from ._options import Names, Options, require_natural, warn
from ._terms import Goal, Unifier, read_unifier
from ._theory import StatedAxiom, Theory

Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Summary:
    """The size of the EL part of an ontology, and what was left out."""

    classes: int
    properties: int
    definitions: int
    axioms: int
    property_axioms: int
    missing_imports: list[str]
    incompleteness: str | None
    """Why a search over the whole ontology can end in "unknown"."""
    skipped: dict[str, int]


@dataclass(frozen=True)
class Finding:
    """Classes that say the same thing, either already or under a unifier. Its fields are those of the JSON report."""

    id: str
    kind: Literal["equivalent", "unifiable"]
    score: float
    unifier: dict[str, str]
    pairs: list[list[str]]
    labels: list[list[str | None]]
    definitions: list[list[str | None]]
    evidence: list[dict[str, str | float]]
    justification: list[dict[str, str | None]]
    cause: str | None
    edit: str
    side_effects: list[str]
    dismissal: str
    """The lines that keep it out of later scans."""


@dataclass(frozen=True)
class Pair:
    """One pair of a finding, as a flat row."""

    rank: int
    id: str
    kind: Literal["equivalent", "unifiable"]
    score: float
    first: str
    first_label: str | None
    second: str
    second_label: str | None
    edit: str


@dataclass(frozen=True)
class Scan:
    """The result of a scan. `pandas.DataFrame` takes `findings` and `pairs` as they are."""

    findings: list[Finding]
    cut: bool
    """Whether there are more findings than were asked for."""
    dismissed: int
    relations: list[dict[str, str | int | None]]
    reason: str | None
    """If there is no finding, why not."""
    _native: _native.Scan = field(repr=False, compare=False)

    @property
    def pairs(self) -> list[Pair]:
        return [
            Pair(rank, finding.id, finding.kind, finding.score, iris[0], labels[0], iris[1], labels[1], finding.edit)
            for rank, finding in enumerate(self.findings, 1)
            for iris, labels in zip(finding.pairs, finding.labels, strict=True)
        ]

    def report(
        self, format: Literal["table", "json", "tsv", "sssom", "html"] = "table", *, names: Names = "labels"
    ) -> str:
        """The text that the command writes."""
        return self._native.report(format, names)


@dataclass(frozen=True)
class Match:
    """A class with its fillers for a pattern."""

    iri: str
    label: str | None
    unifier: Unifier
    lacks: Term | None
    """The conjunct that a near miss lacks."""


@dataclass(frozen=True)
class Matches:
    """The classes that fit a pattern. `pandas.DataFrame` takes `matches` and `near_misses` as they are."""

    matches: list[Match]
    near_misses: list[Match]
    undecided: list[str]


def _matches(result: tuple[str, list[str]]) -> Matches:
    warn(result[1], stacklevel=4)
    report = json.loads(result[0])
    rows = [
        [
            Match(
                row["class"], row["label"], read_unifier(row["unifier"]), Term(row["lacks"]) if "lacks" in row else None
            )
            for row in report[key]
        ]
        for key in ("matches", "near_misses")
    ]
    return Matches(rows[0], rows[1], report["undecided"])


class Ontology:
    """The EL part of a file in any supported syntax. It is loaded once, and any number of theories and threads share it.

    With a second file, the two are read as one, and a scan pairs a class from each.
    """

    def __init__(self, path: Path, other: Path | None = None) -> None:
        self._native = _native.Ontology.load(path, other)
        self._text: str | None = None
        warn(self._native.warnings())

    @classmethod
    def parse(cls, text: str) -> Ontology:
        """Reads an ontology from text."""
        ontology = cls.__new__(cls)
        ontology._native = _native.Ontology.parse(text)
        # No file has it, so a pickled theory takes it along.
        ontology._text = text
        warn(ontology._native.warnings())
        return ontology

    def summary(self) -> Summary:
        fields, skipped = json.loads(self._native.summary())
        return Summary(**fields, skipped=skipped)

    def classify(self) -> dict[str, list[str]]:
        """From each class's IRI to the IRIs of the classes above or equal to it."""
        return dict(self._native.classify())

    def why(self, claim: Goal | str, *, names: Names = "ids", timeout: float | None = None) -> list[StatedAxiom] | None:
        """A minimal set of axioms from which `claim` follows, or `None` if it does not."""
        return Theory(ontology=self).why(claim, names=names, timeout=timeout)

    def lcs(
        self, *terms: Term | str, depth: int | None = None, names: Names = "ids", timeout: float | None = None
    ) -> Term:
        """The least common subsumer under the ontology."""
        return Theory(ontology=self).lcs(*terms, depth=depth, names=names, timeout=timeout)

    def match(
        self,
        pattern: Term | str,
        variables: str | Iterable[str] | None = None,
        *,
        near_misses: bool = False,
        names: Names = "ids",
        timeout: float | None = None,
    ) -> Matches:
        """The classes that are equivalent to an instance of `pattern`. A term that was built knows its variables."""
        declared = Term(pattern).variables if variables is None else variables
        listed = declared if isinstance(declared, str) else ", ".join(declared)
        return _matches(
            self._native.match_term(str(pattern), listed, near_misses, Options(names=names, timeout=timeout))
        )

    def match_dosdp(
        self, path: Path, *, near_misses: bool = False, names: Names = "ids", timeout: float | None = None
    ) -> Matches:
        """The same for the pattern of a DOSDP file."""
        return _matches(self._native.match_dosdp(path, near_misses, Options(names=names, timeout=timeout)))

    def scan(
        self,
        top: int = 20,
        *,
        equivalent: bool = False,
        dismissed: str = "",
        model: Path | None = None,
        names: Names = "ids",
        timeout: float | None = None,
    ) -> Scan:
        """The `top` likeliest duplicates. `dismissed` is the text of a file of dismissed findings."""
        require_natural("top", top)
        scan = self._native.scan(top, equivalent, dismissed, model, Options(timeout=timeout))
        report = json.loads(scan.report("json", names))
        warn(report["notes"])
        rows = zip(report["findings"], scan.dismissals(), strict=True)
        findings = [Finding(**fields, dismissal=dismissal) for fields, dismissal in rows]
        return Scan(findings, report["cut"], report["dismissed"], report["relations"], report["reason"], scan)
