"""A forked child has none of its parent's threads."""

import multiprocessing
from pathlib import Path

import pytest
import slmo

pytestmark = [
    pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system has no fork"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]

PATIENCE = 120
ISLANDS = "\n".join(f"vars X{n}, Y{n}\nX{n} & Y{n} = A{n}" for n in range(600))
started = []


def parallel_work(_=None):
    findings = slmo.Ontology(Path("theories/clinic.obo")).scan().findings
    # Each open list occupies a thread, and must not keep other work from having one.
    lists = [slmo.Theory(ISLANDS).unifiers() for _ in range(3)]
    return [finding.id for finding in findings], [str(next(own)) for own in lists], slmo.Theory(ISLANDS).count().count


def read_inherited_list():
    with pytest.raises(slmo.Error, match="before a fork"):
        list(started[0])
    return "refused"


def test_a_child_works_after_its_parent_has_used_threads():
    expected = parallel_work()
    assert expected[0] and expected[2] == 2**600
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(parallel_work, range(3)).get(PATIENCE) == [expected] * 3


def test_a_list_of_the_parent_is_an_error_in_the_child():
    started.append(slmo.Theory(ISLANDS).unifiers())
    first = next(started[0])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(read_inherited_list).get(PATIENCE) == "refused"
    assert next(started.pop()) != first
