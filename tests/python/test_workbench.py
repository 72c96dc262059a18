"""The instantiation preorder, forms, exports, term counts, snapshots, and theories as text."""

import pickle
from itertools import pairwise
from pathlib import Path

import pytest
import slmo

X, Y = slmo.variables("X Y")
A, B = slmo.constants("A B")
(r,) = slmo.operators("r")
TYPE_ZERO = slmo.Theory("vars X, Y\nX & r(Y) = r(Y)")


def test_a_chain_climbs_only_under_the_restricted_preorder():
    chain = TYPE_ZERO.generalize("X := r(A), Y := A", 3)
    assert len(chain) == 4 and chain[0] == {"X": r(A), "Y": A}
    assert {TYPE_ZERO.compare(later, earlier).order for earlier, later in pairwise(chain)} == {"more-general"}
    assert TYPE_ZERO.compare(chain[3], chain[2], preorder="unrestricted").order == "incomparable"
    assert len(TYPE_ZERO.generalize(chain[0], 0)) == 1
    with pytest.raises(slmo.Error, match="no unifier"):
        TYPE_ZERO.generalize({"X": A}, 0)
    with pytest.raises(slmo.Error, match="no preorder"):
        TYPE_ZERO.compare("", "", preorder="total")


def test_simultaneous_substitutions():
    theory = slmo.Theory(goals=slmo.Goal(X & A, "=", Y & B))
    general = {"X": X & B, "Y": X & A}
    assert theory.verify(general).verdict == "not-ground"
    assert theory.compare(general, {"X": B, "Y": A}) == slmo.Instantiation("more-general", {"X": slmo.Term("1")}, None)
    assert TYPE_ZERO.verify("X := r(Y), Y := A") and not TYPE_ZERO.verify("X := r(Y), Y := A", simultaneous=True)


def test_general_and_specific_unifiers():
    (general,) = slmo.Theory(goals=slmo.Goal(X, "=", r(Y))).unifiers(set="general")
    assert general.apply(Y).kind == "variable" and general.apply(X) == r(general.apply(Y))
    theory = slmo.Theory("vars X\nr(A & B) <= r(X)\nset specific")
    assert list(theory.unifiers()) == [{"X": A & B}]
    assert list(theory.unifiers(set="minimal")) == [{"X": slmo.Term("1")}]


def test_forms_and_exports():
    theory = slmo.Theory("vars X\ndefine D = r(r(A))\nr(X) = D")
    for form in ("flat", "reduction"):
        assert slmo.Theory(theory.flatten(form, notation="el")).decide().status == "unifiable"
    assert theory.flatten("dag-solved") == "vars D\nD = r(r(A))\n"
    assert any(line.startswith("p cnf ") for line in theory.export("dimacs").splitlines())
    assert "conjecture" in theory.export("tptp")
    with pytest.raises(slmo.Error, match="no format"):
        theory.export("smt")


def test_terms():
    assert len(set(slmo.terms(1, 1, 2))) == slmo.count_terms(1, 1, 2) == 20
    assert slmo.count_terms(100, 0, 0) == 2**100
    for call in (lambda: slmo.terms(1, 1, 2, limit=19), lambda: slmo.count_terms(-1, 1, 1)):
        with pytest.raises(slmo.Error):
            call()


def test_snapshots(tmp_path):
    file = tmp_path / "one.slmo"
    file.write_text("vars X\nX <= A")
    assert [report.snapshot for report in slmo.run(tmp_path, update=True)] == ["written"]
    assert (tmp_path / "snapshots/one.snap").read_text().endswith(slmo.Theory(path=file).snapshot())
    assert all(slmo.run(tmp_path))
    file.write_text("vars X\nX <= B")
    (tmp_path / "two.slmo").write_text("A = (")
    changed, broken = slmo.run(tmp_path)
    assert not changed and "-  X := A\n+  X := B\n" in changed.diff
    assert broken.outcome == "broken" and "two.slmo:1" in broken.detail
    assert slmo.Theory("vars X\nX <= A\nexpect unifiers 2\nexpect unifier X := A").missed() == ["unifiers 2"]


def test_a_theory_prints_as_a_file():
    theory = slmo.Theory("set local", goals=slmo.Goal(r(X), "<=", "D"), definitions={"D": r(A)}, axioms="A <= B")
    assert str(theory) == "vars X\nset local\ndefine D = r(A)\naxiom A <= B\nr(X) <= D\n"
    assert str(eval(repr(theory), {"Theory": slmo.Theory})) == str(theory)


def test_a_pickled_theory_has_the_same_answer(tmp_path, monkeypatch):
    question, file = "vars X\nnephritis = inflammation & located_in(X)", Path("theories/clinic.obo")
    theories = [
        slmo.Theory(goals=slmo.Goal(X, "=", A & r(X)), setting="hybrid"),
        slmo.Theory(path="theories/clinic-question.slmo"),
        slmo.Theory(question, ontology=slmo.Ontology(file)),
        slmo.Theory(question, ontology=slmo.Ontology.parse(file.read_text())),
    ]
    monkeypatch.chdir(tmp_path)
    for theory in theories:
        restored = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(theory))))
        assert restored.snapshot() == theory.snapshot() and theory.decide().status == "unifiable"
    assert ["cannot be shown" in str(theory) for theory in theories] == [False, False, False, True]


@pytest.mark.parametrize(
    "call",
    [
        lambda: slmo.Theory(goals=[r(X) <= r(A)]),
        lambda: slmo.Theory(goals=r(X) == r(A)),
        lambda: slmo.Theory(axioms=[A <= B]),
        lambda: slmo.Theory(r(X) <= r(A)),
        lambda: slmo.prove(A & B <= A),
        lambda: TYPE_ZERO.why(A <= B),
    ],
)
def test_a_comparison_of_terms_is_no_goal(call):
    with pytest.raises(slmo.Error, match=r"slmo\.Goal\("):
        call()


def test_free_symbols_and_several_arguments():
    (f,), (g,) = slmo.operators("f"), slmo.operators("g", free=True)
    assert f(A & B, A) <= f(A, A) and not g(A & B, A) <= g(A, A)
    assert f(A, B).children == (A, B) and str(f(A, "1")) == "f(A, 1)"
    pair = g(A & B) & g(A)
    assert len(pickle.loads(pickle.dumps(pair)).reduce().children) == 2
    theory = slmo.Theory(goals=slmo.Goal(r(X), "<=", r(pair)))
    assert str(theory) == "vars X\nfree g\nr(X) <= r(g(A & B) & g(A))\n" and theory.free_symbols == ["g"]
    restored = pickle.loads(pickle.dumps(theory))
    for unifier in (restored.decide().unifiers[0], restored.compare("X := _1", {"X": pair}).forward):
        assert [len(value.reduce().children) for value in unifier.values()] == [2]
