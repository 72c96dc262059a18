import itertools
import json
import os
import signal
import subprocess
import sys
import threading

import pytest
import slmo
from slmo import Goal, Term, Theory

VARIABLES, CONSTANTS = ([f"{letter}{i}" for i in range(20)] for letter in "XA")
ENDLESS = f"vars {', '.join(VARIABLES)}\nr({') & r('.join(VARIABLES)}) = r({') & r('.join(CONSTANTS)})"


def test_the_unifiers_are_those_of_the_command():
    text = "vars X, Y\nr(X) & r(Y) = r(A & B) & r('c d')"
    printed = subprocess.run(["slmo", "unify", "-", "--json"], input=text, text=True, capture_output=True, check=True)
    theory = Theory(text)
    assert theory.decide().status == "unifiable"
    listed = [{name: str(term) for name, term in unifier.items()} for unifier in theory.unifiers()]
    assert listed == json.loads(printed.stdout)["unifiers"] and len(listed) == 2


def test_the_command_keeps_its_exit_codes():
    codes = [
        subprocess.run([sys.executable, "-m", "slmo", "prove", claim], check=False).returncode
        for claim in ("A = A", "A = B", "(")
    ]
    assert codes == [0, 1, 2]


def test_requests():
    theory = Theory(variables="X Y", goals="X & Y = A & B")
    assert (theory.count().count, theory.count(set="local", engine="sat").count) == (4, 9)
    assert [(len(answer.unifiers), answer.complete) for answer in map(theory.unify, (3, None))] == [
        (3, False),
        (4, True),
    ]
    assert theory.decide().sizes["variables"] == 2 and theory.variables == ["X", "Y"]
    islands = [Goal(Term.variable(f"X{i}") & Term.variable(f"Y{i}"), "<=", "A") for i in range(15_000)]
    assert Theory(goals=islands).count().count == 2**15_000


def test_definitions_axioms_and_settings():
    (X,), (r,) = slmo.variables("X"), slmo.operators("r")
    theory = Theory(goals="D <= C", definitions={"D": "A" & r(X)}, axioms=["A & r(B) <= C"])
    assert [str(unifier) for unifier in theory.unifiers()] == ["X := B"]
    assert [axiom.axiom for axiom in theory.why("A & r(B) <= C")] == ["A & r(B) <= C"]
    cyclic = Goal(X, "=", r(X))
    assert Theory(goals=cyclic).conflict() == [cyclic]
    assert Theory(goals=cyclic, setting="hybrid").decide().unifiers == [{"X": r(X)}]
    assert Theory("vars X\nA <= X\nB <= X", setting="without-top").decide().status == "not-unifiable"
    assert Theory("vars X\nA <= X\nB <= X\nX <= r(X)\naxiom A <= r(A)\naxiom B <= r(B)").decide().hybrid


def test_verify():
    theory = Theory(path="theories/foreign-atom.slmo")
    assert theory.verify({"X": "A"}).verdict == "minimal"
    hurried = theory.verify({"X": "A"}, timeout=0)
    assert hurried and (hurried.verdict, hurried.reason) == ("minimality-unknown", "timeout")
    assert theory.verify({"X": Term("A & B")}).above == {"X": Term("A")}
    assert not theory.verify({"X": "B"}) and "foreign-atom.slmo" in theory.verify({"X": "B"}).fault


def test_the_list_is_lazy():
    assert len({str(unifier) for unifier in itertools.islice(Theory(ENDLESS).unifiers(), 50)}) == 50


def test_a_list_that_is_cut_short_says_so():
    with pytest.warns(slmo.Notice, match="unbounded"):
        assert list(Theory("vars X\n1 !<= X").unifiers()) == [{"X": Term("Fresh")}]
    assert Theory(ENDLESS).count(timeout=0.1).reason == "timeout"


def test_other_threads_run_during_a_search_and_ctrl_c_ends_it():
    # The timer is a Python thread, so it can fire only if the search has released the GIL.
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        Theory(ENDLESS).count()
    assert Theory("A = A").decide().status == "unifiable"


def test_an_error_has_its_place():
    with pytest.raises(slmo.Error, match="expected") as raised:
        Theory("vars X\nr(X) = = A")
    assert (raised.value.kind, raised.value.file, raised.value.line, raised.value.column) == (
        "syntax",
        "<theory>",
        2,
        8,
    )


@pytest.mark.parametrize(
    "bad",
    [
        lambda: Term("r(" * 10_000),
        lambda: Term("\0"),
        lambda: f"{Term('A'):klingon}",
        lambda: Theory().decide(),
        lambda: Theory(path="no such file"),
        lambda: Theory(goals=Goal("A", "<", "B")),
        lambda: Theory(axioms="A != B"),
        lambda: Theory("A = A", setting="modal"),
        lambda: Theory("A = A").unify(-1),
        lambda: Theory("A = A").decide(timeout=float("nan")),
        lambda: Theory("A = A").decide(engine="steam"),
        lambda: Theory("A = A").verify({"A": "B"}),
        lambda: slmo.lcs(),
        lambda: slmo.prove("A != B"),
        lambda: slmo.Unifier(X=Term("r(X)")).apply("X"),
        lambda: slmo.Ontology.parse("no ontology"),
    ],
)
def test_bad_input_raises_the_one_error(bad):
    with pytest.raises(slmo.Error) as raised:
        bad()
    assert raised.value.kind in ("syntax", "invalid", "io", "limit")
