"""Goals, substitutions and proofs."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from . import _native
from ._native import Term

Relation = Literal["=", "<=", "!=", "!<="]

_LATEX = {"=": r"\equiv", "<=": r"\sqsubseteq", "!=": r"\not\equiv", "!<=": r"\not\sqsubseteq"}


def split_names(names: str | Iterable[str]) -> list[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else list(names)


def variables(names: str) -> list[Term]:
    """One variable for each word: `X, Y = variables("X Y")`."""
    return [Term.variable(name) for name in split_names(names)]


def constants(names: str) -> list[Term]:
    """One constant for each word."""
    return [Term.constant(name) for name in split_names(names)]


def operators(names: str, *, free: bool = False) -> list[Callable[..., Term]]:
    """One operator for each word, as a function from its arguments to a term. A `free` one is not monotone."""
    return [partial(Term.apply, name, free=free) for name in split_names(names)]


def reduce(term: Term | str) -> Term:
    """The reduced form."""
    return Term(term).reduce()


@dataclass(frozen=True)
class Goal:
    """Two terms that a unifier must relate, or must not. It also serves as an axiom or a claim."""

    left: Term | str
    relation: Relation
    right: Term | str

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right}"

    def _repr_latex_(self) -> str:
        return f"${Term(self.left):latex} {_LATEX[self.relation]} {Term(self.right):latex}$"


class Unifier(dict[str, Term]):
    """A value for each variable. A value may use other variables, and helpers named `_1`, `_2`, …."""

    __slots__ = ()

    def apply(self, term: Term | str) -> Term:
        """`term` with each variable and helper replaced by its value. The result is shared, and not reduced."""
        return _native.apply(list(self.items()), term)

    def __str__(self) -> str:
        return ", ".join(f"{name} := {value}" for name, value in self.items())

    def _repr_latex_(self) -> str:
        entries = (rf"{Term(name):latex} \mapsto {value:latex}" for name, value in self.items())
        return r"$\{" + r",\ ".join(entries) + r"\}$"


def read_unifier(entries: dict[str, str], free: Sequence[str] = ()) -> Unifier:
    return Unifier({name: Term(value, list(entries), free) for name, value in entries.items()})


@dataclass(frozen=True)
class Proof:
    """The answer to a word problem. It is true if the claim holds."""

    holds: bool
    steps: list[tuple[Term, str | None]]
    """Each line with the law that leads to it. A proof that is past the limit on its size has none."""
    countermodel: list[dict[str, list[str] | list[list[str | int]]]] | None
    """The `names` and `edges` of each element. The first is in one side of the claim and not in the other."""

    def __bool__(self) -> bool:
        return self.holds


def prove(claim: Goal | str) -> Proof:
    """Proves `S = T` or `S <= T` from the axioms of SLmO, or gives a countermodel."""
    decision = json.loads(_native.prove(claim))
    if decision["verdict"] == "refuted":
        return Proof(False, [], decision["detail"]["elements"])
    return Proof(True, [(Term(step["term"]), step["axiom"]) for step in decision.get("detail", [])], None)
