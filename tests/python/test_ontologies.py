from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas
import pytest
import slmo
from slmo import Term, Theory


@pytest.fixture(scope="module")
def clinic():
    return slmo.Ontology(Path("theories/clinic.obo"))


def test_threads_share_an_ontology(clinic):
    def site(name):
        theory = Theory(f"vars X\n{name} = inflammation & located_in(X)", ontology=clinic)
        return str(theory.decide(names="labels").unifiers[0]["X"])

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(site, ["carditis", "nephritis", "hepatitis"] * 10)) == ["heart", "kidney", "liver"] * 10


def test_an_unknown_name_warns(clinic):
    with pytest.warns(slmo.Notice, match="did you mean heart"):
        assert clinic.why("carditis <= located_in(haert)") is None


def test_why_lcs_and_classify(clinic):
    because = clinic.why("'muscle tissue' <= tissue", names="labels")
    assert [(axiom.axiom, Path(axiom.file).name) for axiom in because] == [("'muscle tissue' <= tissue", "clinic.obo")]
    assert clinic.lcs("hepatitis", "nephritis", names="labels") == Term("inflammation & 'located in'(organ)")
    assert len(clinic.classify()) == clinic.summary().classes == 23


def test_matches(clinic):
    found = clinic.match("inflammation" & Term.apply("located in", Term.variable("X")), names="labels")
    assert (found.matches[0].label, found.matches[0].unifier) == ("carditis", {"X": Term("heart")})
    table = pandas.DataFrame(clinic.match_dosdp("theories/organ-disorder.yaml", near_misses=True).near_misses)
    assert list(table["label"][:3]) == ["inflammation", "injury", "trauma"]


def test_findings_go_into_a_table_and_can_be_dismissed(clinic):
    scan = clinic.scan(2)
    assert list(pandas.DataFrame(scan.findings)["kind"]) == ["equivalent", "unifiable"]
    assert pandas.DataFrame(scan.pairs).query("rank == 2")["first_label"].iloc[0] == "injury"
    assert scan.cut and "<html" in scan.report("html")
    later = clinic.scan(1, dismissed=scan.findings[0].dismissal)
    assert (later.dismissed, later.findings[0].id) == (1, scan.findings[1].id)
