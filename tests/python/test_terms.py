import functools
import operator
import pickle

import pytest
import slmo
from slmo import Goal, Term

A, B = slmo.constants("A B")
X, Y = slmo.variables("X, Y")
r, s = slmo.operators("r s")


def doubled(leaf, levels):
    for _ in range(levels):
        leaf = r(leaf) & s(leaf)
    return leaf


def test_comparisons_and_hashes_are_about_meanings():
    assert str(r(A & B) & r(A)) == "r(A & B) & r(A)"
    assert r(A & B) & r(A) == Term("∃r.(B ⊓ A)") != r(A)
    assert len({A & B, B & A & "1", "A" & B, A}) == 2
    assert r(A & B) <= r(A) and r(A & B) < r(A) and r(A) >= r(A & B) and not r(A) <= r(B) and not A < A & A
    assert A != "A" and slmo.reduce("A & A & 1").size == 1
    with pytest.raises(TypeError):
        A & 3


def test_a_term_can_be_taken_apart():
    match A & r(X):
        case Term("meet", None, (Term("constant", "A"), Term("apply", "r", (filler,)))):
            assert (filler.kind, filler.name) == ("variable", "X")
        case _:
            pytest.fail("no match")
    assert Term("X & r(Y)", ["Y"]).variables == ["Y"]
    assert Term.constant("heart muscle").name == "'heart muscle'"
    assert Term.meet([]).children == ()


def test_notations():
    term = A & r(X)
    assert (f"{term:el}", repr(term)) == ("A ⊓ ∃r.X", "Term('A & r(X)')")
    assert term._repr_latex_() == r"$\mathsf{A} \sqcap \exists \mathsf{r}.\mathsf{X}$"
    assert Goal(A, "!<=", "B")._repr_latex_() == r"$\mathsf{A} \not\sqsubseteq \mathsf{B}$"
    assert slmo.Unifier(X=A)._repr_latex_() == r"$\{\mathsf{X} \mapsto \mathsf{A}\}$"
    assert pickle.loads(pickle.dumps(term)).variables == ["X"]


def test_huge_terms_stay_shared():
    (unifier,) = slmo.Theory(goals=Goal(doubled(X, 300), "=", doubled(A & B, 300))).unifiers()
    assert unifier.apply(doubled(X, 300)) == doubled(B & A, 300)
    assert slmo.lcs(doubled(A & B, 300), doubled(A, 300) & B) == doubled(A, 300)
    deep = A
    for _ in range(200_000):
        deep = r(deep)
    assert deep.depth == 200_000 and deep <= r("1")


def test_proofs():
    proof = slmo.prove("r(A & B) & r(A) = r(B & A)")
    assert proof and [law for _, law in proof.steps] == [None, "monotonicity"]
    refuted = slmo.prove(Goal(r(A), "<=", r(B)))
    assert not refuted and refuted.countermodel == [{"names": [], "edges": [["r", 1]]}, {"names": ["A"], "edges": []}]


def test_many_names_fold_into_one_meet():
    names = [Term.constant(f"A{number}") for number in range(100_000)]
    meet = functools.reduce(operator.and_, names)
    assert [part.name for part in meet.children] == [name.name for name in names]
