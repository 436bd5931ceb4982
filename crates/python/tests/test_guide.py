"""The Python in the docs runs, and prints what they show."""

import doctest
import re

import pytest
from support import ROOT, script

import seqclear

BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", ROOT / "crates/python/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
WITH_PYTHON = [page for page in PAGES if "```python" in page.read_text(encoding="utf-8")]


@pytest.mark.parametrize("page", WITH_PYTHON, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_runs_as_one_script(page, tmp_path, monkeypatch):
    """A `text` block right below some code is what that code prints."""
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    assert blocks
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    # Otherwise pandas fits its tables to the terminal.
    monkeypatch.setenv("COLUMNS", "120")
    printed = script("print(end='\\f')\n".join(code for code, _ in blocks)).split("\f")
    for (code, shown), output in zip(blocks, printed, strict=True):
        if shown:
            assert re.sub(r" +\n", "\n", output) == shown, code


@pytest.mark.parametrize("module", [seqclear, seqclear._network])
def test_the_docstrings_examples(module):
    failed, tried = doctest.testmod(module)
    assert (failed, tried > 0) == (0, True)
