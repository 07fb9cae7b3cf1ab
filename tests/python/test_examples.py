"""The case files of the paper's figures."""

from pathlib import Path

import pytest

from conftest import run

CASES = Path(__file__).parents[2] / "examples" / "paper"


@pytest.mark.parametrize("case", sorted(CASES.iterdir()), ids=lambda c: c.stem)
def test_a_case_file_is_valid(case):
    assert "lambda" in run(case, "--check").stdout
