"""The manual's Python runs, and prints what the manual shows."""

import doctest
import re
import runpy
import shutil
from pathlib import Path

import matplotlib
import pytest
import slmo


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", Path(page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_sessions(page, tmp_path, monkeypatch):
    text = "\n".join(blocks(page, "pycon"))
    shutil.copytree("theories", tmp_path / "theories")
    monkeypatch.chdir(tmp_path)
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert results.attempted > 0 and results.failed == 0


def test_the_docstring():
    assert doctest.testmod(slmo) == (0, 2)


def test_the_experiment(tmp_path, monkeypatch):
    (code,) = blocks("docs/python.md", "python")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    Path("experiment.py").write_text(code, encoding="utf-8")
    names = runpy.run_path("experiment.py")
    shares, counts = names["shares"], names["counts"]
    assert len(names["table"]) == 2_400 and shares.between(0.01, 0.99).all() and counts.iloc[-1] > counts.iloc[0]
    assert (tmp_path / "experiment.png").read_bytes().startswith(b"\x89PNG")
