"""Problems, and their answers."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

from . import _native
from ._native import Error, Term
from ._options import Keywords, Names, Notation, Options, invalid, require_natural, warn
from ._terms import Goal, Unifier, read_unifier, split_names

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._ontology import Ontology

Setting = Literal["standard", "hybrid", "without-top"]
Preorder = Literal["restricted", "unrestricted"]
Substitution = Mapping[str, Term | str] | str


@dataclass(frozen=True)
class Answer:
    """The result of a search."""

    status: Literal["unifiable", "not-unifiable", "unknown"]
    unifiers: list[Unifier]
    complete: bool
    """Whether the list, or the count, covers the whole set."""
    among: Literal["all", "local"]
    """The unifiers that "minimal" and "complete" are proved of."""
    reason: str | None
    """Why the verdict is unknown, or why the list may lack some unifiers."""
    count: int | None
    hybrid: bool
    """Whether the verdict is unknown, but a hybrid unifier exists."""
    sizes: dict[str, int]
    seconds: dict[str, float]
    may_not_be_minimal: bool = False
    """Whether minimal unifiers were asked for, but a listed one is only known to be a unifier."""


def _read_answer(text: str, free: Sequence[str] = ()) -> Answer:
    fields, statistics = json.loads(text)
    # `int` refuses a text of more than 4,300 digits.
    count = None if fields["count"] is None else int(Decimal(fields["count"]))
    unifiers = [read_unifier(entries, free) for entries in fields["unifiers"]]
    return Answer(**{**fields, **statistics, "count": count, "unifiers": unifiers})


@dataclass(frozen=True)
class Certification:
    """An answer with its proof. It is true if there is one."""

    answer: Answer
    certificate: str | None
    """The text of a certificate that the checker has accepted."""
    why_uncertified: str | None

    def __bool__(self) -> bool:
        return self.certificate is not None


@dataclass(frozen=True)
class Validity:
    """What a certificate proves of a theory. It is true if the certificate is valid."""

    claim: Literal["not-unifiable", "minimal-unifiers"] | None
    unifiers: list[Unifier]
    cause: str | None = None
    """What is wrong with a certificate that is not valid."""
    line: int | None = None
    step: int | None = None

    def __bool__(self) -> bool:
        return self.claim is not None


@dataclass(frozen=True)
class Verification:
    """What a substitution is to a theory. It is true if the substitution is a unifier."""

    verdict: Literal["minimal", "minimal-among-local", "minimality-unknown", "not-minimal", "not-ground", "fails"]
    above: Unifier | None
    """A unifier that is strictly above it."""
    fault: str | None
    reason: str | None = None
    """Why the test of minimality gave out, such as `timeout`."""

    def __bool__(self) -> bool:
        return self.verdict != "fails"


@dataclass(frozen=True)
class Instantiation:
    """How one substitution stands to another. Each witness replaces its names all at once."""

    order: Literal["more-general", "less-general", "equally-general", "incomparable"]
    forward: Unifier | None
    """What turns the first into the second, if anything does."""
    backward: Unifier | None


@dataclass(frozen=True)
class StatedAxiom:
    """One axiom of a justification, with its place."""

    axiom: str
    file: str | None
    line: int | None


@dataclass(frozen=True)
class Inputs:
    text: str
    path: str | os.PathLike[str] | None
    variables: list[str]
    goals: list[Goal | str]
    definitions: list[tuple[str, Term | str]]
    axioms: list[Goal | str]
    ontology: _native.Ontology | None
    setting: Setting


class Unifiers:
    """An iterator over unifiers. It searches ahead by at most as many as were read."""

    def __init__(self, stream: _native.Stream) -> None:
        self._stream = stream

    def __iter__(self) -> Unifiers:
        return self

    def __next__(self) -> Unifier:
        unifier = self._read()
        if unifier is not None:
            return unifier
        answer = self.answer
        if answer is not None and answer.reason is not None:
            warn([f"the list may lack some unifiers: {answer.reason}"])
        elif answer is not None and answer.among == "local" and answer.status == "unifiable":
            warn(["the list is only among the local unifiers"])
        raise StopIteration

    def _read(self) -> Unifier | None:
        unifier = Unifier()
        return unifier if self._stream.read_into(unifier) else None

    @property
    def answer(self) -> Answer | None:
        """The verdict, once the list has ended. It has no unifiers."""
        return None if self._stream.answer is None else _read_answer(self._stream.answer)


def _claims(claims: Goal | str | Iterable[Goal | str]) -> list[Goal | str]:
    # `r(X) <= r(A)` is a bool, for which the native part has an error that points to Goal.
    return [claims] if isinstance(claims, Goal | str | bool) else list(claims)


def _entries(substitution: Substitution) -> list[tuple[str, Term | str]] | str:
    return substitution if isinstance(substitution, str) else list(substitution.items())


def _restored(text: str, ontology_text: str | None) -> Theory:
    """The theory of a pickle. Its warnings came when it was first made."""
    theory = Theory.__new__(Theory)
    background = None if ontology_text is None else _native.Ontology.parse(ontology_text)
    theory._native = _native.Theory(Inputs(text, None, [], [], [], [], background, "standard"))
    theory._ontology_text = ontology_text
    return theory


class Theory:
    """Goals with their variables and their background. It never changes, so threads may share it.

    `text` is in the format of theory files, and `path` names such a file. The other arguments add values to them.
    A term that was built with variables declares those.

    The methods that search take these keywords: `set` ("minimal", "local", "general" or "specific"; by default that
    of the theory's `set` line, or else "minimal"), `engine` ("auto", "sat", "rules" or "guess"), `names` ("ids" or
    "labels"), `expand`, and `timeout` in seconds.

    A substitution is a mapping, or a text such as "X := r(Y), Y := A". It is read as acyclic definitions. If it has a
    cycle, as "X := X & B" has, or with `simultaneous=True`, it replaces all variables at once.
    """

    def __init__(
        self,
        text: str = "",
        *,
        path: str | os.PathLike[str] | None = None,
        variables: str | Iterable[str] = (),
        goals: Goal | str | Iterable[Goal | str] = (),
        definitions: Mapping[str, Term | str] | None = None,
        axioms: Goal | str | Iterable[Goal | str] = (),
        ontology: Ontology | None = None,
        setting: Setting = "standard",
    ) -> None:
        if isinstance(text, bool | Goal):
            raise invalid('expected the text of a theory; pass a goal as goals=slmo.Goal(left, "<=", right)')
        background = None if ontology is None else ontology._native
        self._ontology_text = None if ontology is None else ontology._text
        defined = list((definitions or {}).items())
        self._native = _native.Theory(
            Inputs(text, path, split_names(variables), _claims(goals), defined, _claims(axioms), background, setting)
        )
        # The ontology's own warnings came when it was loaded.
        warn(self._native.warnings()[0 if background is None else len(background.warnings()) :])

    def __str__(self) -> str:
        """A theory file with the same problem. Ontologies are imported by their absolute paths."""
        return self._native.text()

    def __repr__(self) -> str:
        return f"Theory({str(self)!r})"

    def __reduce__(self) -> tuple[Callable[[str, str | None], Theory], tuple[str, str | None]]:
        """A pickle has the text. The files of its ontologies are read again when it is loaded."""
        return _restored, (str(self), self._ontology_text)

    def __copy__(self) -> Theory:
        return self

    @property
    def setting(self) -> Setting:
        return self._native.setting()

    @property
    def variables(self) -> list[str]:
        return self._native.variables("ids")

    @property
    def free_symbols(self) -> list[str]:
        return self._native.free_symbols()

    @property
    def goals(self) -> list[Goal]:
        """They are reduced. The definitions and told superclasses of variables are among them."""
        return [Goal(*goal) for goal in self._native.goals("ids")]

    def unifiers(self, **keywords: Unpack[Keywords]) -> Unifiers:
        """The minimal unifiers, each found when it is asked for. A list that ends short of them all warns."""
        return Unifiers(self._native.stream(Options(**keywords)))

    def unify(self, limit: int | None = 10, **keywords: Unpack[Keywords]) -> Answer:
        """The verdict, with the first `limit` minimal unifiers. `None` asks for all."""
        require_natural("limit", limit)
        return self._answer(Options("list", limit, **keywords))

    def decide(self, **keywords: Unpack[Keywords]) -> Answer:
        """The verdict, with one witness that need not be minimal."""
        return self._answer(Options("decide", **keywords))

    def count(self, **keywords: Unpack[Keywords]) -> Answer:
        """The verdict, with the exact number of minimal unifiers in `count` if that is known."""
        return self._answer(Options("count", **keywords))

    def _answer(self, options: Options) -> Answer:
        stream = Unifiers(self._native.stream(options))
        unifiers = list(iter(stream._read, None))
        answer = stream.answer
        assert answer is not None
        return replace(answer, unifiers=unifiers)

    def conflict(self, *, names: Names = "ids", timeout: float | None = None) -> list[Goal] | None:
        """A minimal set of goals that cannot hold together, or `None` if all of them may hold."""
        goals = self._native.conflict(Options(names=names, timeout=timeout))
        return None if goals is None else [Goal(*goal) for goal in goals]

    def explain(self, *, names: Names = "ids", timeout: float | None = None) -> list[str] | None:
        """Why there is no unifier: the steps of a refutation, a sentence each. `None` if none is found."""
        return self._native.explain(Options(names=names, timeout=timeout))

    def certify(self, limit: int | None = 1000, **keywords: Unpack[Keywords]) -> Certification:
        """The answer, with a proof if it is a refutation or a whole list of at most `limit` minimal unifiers."""
        require_natural("limit", limit)
        answer, certificate, cause = self._native.certify(Options("list", limit, **keywords))
        return Certification(_read_answer(answer, self.free_symbols), certificate, cause)

    def check(self, certificate: str, *, names: Names = "ids") -> Validity:
        """Checks the text of a certificate against this theory, with none of the code that solves problems."""
        result = json.loads(self._native.check(certificate, names))
        if result["verdict"] == "invalid":
            return Validity(None, [], **result["detail"])
        return Validity(
            result["verdict"], [read_unifier(entries, self.free_symbols) for entries in result.get("detail", [])]
        )

    def verify(
        self, unifier: Substitution, *, simultaneous: bool = False, names: Names = "ids", timeout: float | None = None
    ) -> Verification:
        """Tells whether a substitution is a unifier, and whether it is minimal."""
        options = Options(names=names, simultaneous=simultaneous, timeout=timeout)
        result = json.loads(self._native.verify(_entries(unifier), options))
        verdict, detail = result["verdict"], result.get("detail")
        above = read_unifier(detail, self.free_symbols) if verdict == "not-minimal" else None
        reason = detail if verdict == "minimality-unknown" else None
        return Verification(verdict, above, detail if verdict == "fails" else None, reason)

    def compare(
        self,
        first: Substitution,
        second: Substitution,
        *,
        preorder: Preorder = "restricted",
        simultaneous: bool = False,
        names: Names = "ids",
        timeout: float | None = None,
    ) -> Instantiation:
        """Tells which substitution is more general: on the theory's variables, or "unrestricted" on all."""
        options = Options(names=names, simultaneous=simultaneous, timeout=timeout)
        order, *witnesses = json.loads(self._native.compare(_entries(first), _entries(second), preorder, options))
        forward, backward = (
            None if witness is None else read_unifier(witness, self.free_symbols) for witness in witnesses
        )
        return Instantiation(order, forward, backward)

    def generalize(
        self,
        unifier: Substitution,
        steps: int = 5,
        *,
        simultaneous: bool = False,
        names: Names = "ids",
        timeout: float | None = None,
    ) -> list[Unifier]:
        """`unifier`, and then up to `steps` unifiers, each strictly more general than the one before.

        A shorter chain is no proof that its end is most general. One that a limit has cut short warns.
        """
        require_natural("steps", steps)
        chain, start = [Unifier(_native.entries(_entries(unifier)))], time.monotonic()
        options = Options(names=names, simultaneous=simultaneous, timeout=timeout)
        # Even with no steps, the start must be a unifier.
        for _ in range(max(steps, 1)):
            try:
                general = json.loads(self._native.generalize(list(chain[-1].items()), options))
            except Error as error:
                if error.kind != "undecided":
                    raise
                warn([f"the chain may go on: {error}"])
                break
            if general is None:
                break
            chain.append(read_unifier(general, self.free_symbols))
            if timeout is not None:
                options = replace(options, timeout=max(timeout - (time.monotonic() - start), 0))
        return chain[: steps + 1]

    def flatten(
        self,
        form: Literal["flat", "dag-solved", "reduction"] = "flat",
        *,
        notation: Notation = "ascii",
        names: Names = "ids",
    ) -> str:
        """The text of the flat problem, of its definitions in dag-solved form, or of its reduction to one without."""
        return self._native.flatten(form, notation, Options(names=names))

    def export(self, format: Literal["dimacs", "tptp"], *, names: Names = "ids", timeout: float | None = None) -> str:
        """The problem for a SAT solver or a first-order prover. If unsatisfiable clauses would not refute it, their
        first comment says so."""
        return self._native.export(format, Options(names=names, timeout=timeout))

    def snapshot(self, *, names: Names = "labels", timeout: float | None = None) -> str:
        """The verdict and the sorted unifiers of the theory's set, as `slmo run --update` writes them."""
        return self._native.snapshot(Options(names=names, timeout=timeout))

    def missed(self, *, names: Names = "ids", timeout: float | None = None) -> list[str]:
        """The `expect` lines that the theory does not meet."""
        return self._native.missed(Options(names=names, timeout=timeout))

    def why(self, claim: Goal | str, *, names: Names = "ids", timeout: float | None = None) -> list[StatedAxiom] | None:
        """A minimal set of axioms from which `claim` follows, or `None` if it does not."""
        text, notices = self._native.why(claim, Options(names=names, timeout=timeout))
        warn(notices)
        axioms = json.loads(text)
        return None if axioms is None else [StatedAxiom(axiom, *(place or (None, None))) for axiom, place in axioms]

    def lcs(
        self, *terms: Term | str, depth: int | None = None, names: Names = "ids", timeout: float | None = None
    ) -> Term:
        """The least common subsumer under the background. It warns if `depth` has cut something off."""
        require_natural("depth", depth)
        term, is_exact, notices = self._native.lcs(list(terms), depth, Options(names=names, timeout=timeout))
        limit = "if individuals count as classes" if depth is None else f"within depth {depth}"
        warn(notices if is_exact else [*notices, f"this is the least common subsumer only {limit}"])
        return term

    def left_out(self) -> list[tuple[str, str | None]]:
        """The kind and the place of each axiom outside EL that can bear on the goals. Verdicts are about the rest."""
        return [(axiom["kind"], axiom["place"]) for axiom in json.loads(self._native.left_out())]


def lcs(*terms: Term | str, depth: int | None = None) -> Term:
    """The least common subsumer, with no background."""
    return Theory().lcs(*terms, depth=depth)
