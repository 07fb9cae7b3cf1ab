"""Runs the commands of docs/tutorial.md, and checks the numbers it quotes."""

import os
import re
import subprocess
from pathlib import Path

TUTORIAL = Path(__file__).resolve().parents[2] / "docs" / "tutorial.md"


def test_the_tutorial_runs_and_prints_what_it_says(tmp_path):
    folder = Path(os.environ["MORPHOROD"]).parent
    environment = {**os.environ, "PATH": f"{folder}:{os.environ['PATH']}"}
    # A step is a block of commands and the text up to the next block.
    steps = re.findall(r"```sh\n(.*?)```(.*?)(?=```sh|\Z)",
                       TUTORIAL.read_text(encoding="utf-8"), re.DOTALL)
    assert len(steps) > 5
    for commands, text in steps:
        run = subprocess.run(
            ["bash", "-euc", commands], cwd=tmp_path, env=environment,
            capture_output=True, text=True, check=False)
        assert run.returncode == 0, commands + run.stderr
        for quoted in re.findall(r"\*\*(.+?)\*\*", text):
            assert quoted in run.stdout, commands + run.stdout
        for picture in re.findall(r"-o (\S+\.png)", commands):
            assert (tmp_path / picture).stat().st_size > 5000
