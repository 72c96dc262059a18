import slmo


def test_a_refutation_is_certified_and_holds_for_no_other_theory():
    theory = slmo.Theory("vars X\nA <= X\nX <= B")
    certification = theory.certify()
    assert certification.answer.status == "not-unifiable"
    assert theory.check(certification.certificate).claim == "not-unifiable"

    validity = slmo.Theory("vars X\nA <= X\nX <= B\naxiom A <= B").check(certification.certificate)
    assert not validity
    assert validity.step is not None
    assert validity.cause == "`A <= B` may hold"


def test_a_whole_list_is_certified_and_a_part_of_one_is_not():
    theory = slmo.Theory("vars X, Y\nX & Y <= A")
    certification = theory.certify()
    assert theory.check(certification.certificate).unifiers == certification.answer.unifiers

    short = theory.certify(limit=1)
    assert not short
    assert "whole list" in short.why_uncertified


def test_only_a_refutation_is_explained():
    assert slmo.Theory("vars X\nr(X) <= A").explain()[-1] == "A has no counterpart on the left, in r(X)."
    assert slmo.Theory("vars X\nX <= A").explain() is None
