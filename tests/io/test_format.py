"""Results that earlier builds wrote must stay readable.

tests/data/results holds a small result of each command, and the JSON that its
run printed. With --add, this writes those that are missing. Keep the old ones.
"""

import csv
import json
import os
import subprocess
import sys
import unittest
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "data" / "results"
PROGRAM = os.path.abspath(os.environ["MORPHOROD"])

# Each command's options, and a column of its main table.
SAMPLES = {
    "stability": ("--chi 45 --modes 1", "growth"),
    "onset": ("--chi 0:60", "frequency"),
    "map": ("--xi 1e-6:5e-6:3 --chi -50:200:6", "class"),
    "simulate": ("--until 0.5 --frames 2", "motion"),
    "cycle": ("--motion xz --chi 45 --tolerance 1e-3", "period"),
    "branch": ("--chi 0:42 --tolerance 1e-3", "unstable_count"),
    "threshold": ("--tolerance 1e-3", "onset"),
    "follow": (
        "--from threshold.h5 --xi 4.97e-6:5e-6 --chi 0:200 --tolerance 1e-3",
        "curve_id",
    ),
}


def output_of(line):
    return subprocess.run(
        [PROGRAM, *line.split()],
        cwd=FOLDER,
        check=True,
        text=True,
        stdout=subprocess.PIPE,
    ).stdout


def add_missing_samples():
    for command, (options, _) in SAMPLES.items():
        if not (FOLDER / f"{command}.h5").exists():
            report = output_of(f"{command} {options} --json -o {command}.h5")
            (FOLDER / f"{command}.json").write_text(report)


class Format(unittest.TestCase):
    def assert_holds(self, actual, expected):
        """A later build may add keys, but must keep each value."""
        if isinstance(expected, dict):
            for key, value in expected.items():
                self.assert_holds(actual[key], value)
        elif isinstance(expected, list):
            self.assertEqual(len(actual), len(expected))
            for pair in zip(actual, expected):
                self.assert_holds(*pair)
        elif isinstance(expected, float):
            self.assertAlmostEqual(
                actual, expected, delta=1e-12 * abs(expected)
            )
        else:
            self.assertEqual(actual, expected)

    def test_info_tells_what_the_run_told(self):
        for command in SAMPLES:
            with self.subTest(command=command):
                told = json.loads((FOLDER / f"{command}.json").read_text())
                summary = json.loads(output_of(f"info {command}.h5 --json"))
                self.assert_holds(summary, told)

    def test_export_gives_the_main_table(self):
        for command, (_, column) in SAMPLES.items():
            with self.subTest(command=command):
                lines = output_of(f"export {command}.h5 --csv").splitlines()
                self.assertTrue(next(csv.DictReader(lines))[column])


if __name__ == "__main__":
    if sys.argv[1:] == ["--add"]:
        add_missing_samples()
    else:
        unittest.main()
