"""Timing whole processes and checking their answers."""

import csv
import json
import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
KIBIBYTE = 1024
PAPER_CASE = {"lambda": 50, "eta": 0.9, "xi": 5e-6, "nu": 0.5}


class BenchmarkError(Exception):
    """A process failed, or its answer missed the required accuracy."""


@dataclass(frozen=True, order=True)
class Timing:
    """The time of some work whose answer has passed its check."""

    seconds: float
    answer: str
    values: tuple[float, ...] = ()
    megabytes: float = 0


Job = Callable[[Path], Timing]
"""Does the work once, in the empty folder it is given."""


@dataclass(frozen=True)
class Usage:
    """What a process took and gave."""

    seconds: float  # of processor time, with that of its children
    wall_seconds: float
    megabytes: float
    status: int
    output: str
    errors: str


def measure(command: list[str], folder: Path) -> Usage:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output, \
            tempfile.TemporaryFile("w+") as errors:
        try:
            process = subprocess.Popen(command, cwd=folder, stdout=output,
                                       stderr=errors)
        except OSError as error:
            raise BenchmarkError(str(error)) from error
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        return Usage(usage.ru_utime + usage.ru_stime,
                     time.perf_counter() - start,
                     usage.ru_maxrss * KIBIBYTE / 1e6, process.returncode,
                     output.read(), errors.read())


def succeed(command: list[str], folder: Path) -> Usage:
    usage = measure(command, folder)
    if usage.status != 0:
        raise BenchmarkError(
            f"{shlex.join(command)} exited with {usage.status}:\n"
            + (usage.errors or usage.output)[-2000:]
        )
    return usage


def execute(command: list[str], folder: Path) -> tuple[float, str]:
    """The processor time and standard output of a process."""
    usage = succeed(command, folder)
    return usage.seconds, usage.output


@dataclass(frozen=True)
class Bench:
    """The programs under test, and how often to time them."""

    build: Path
    repeats: int

    def morphorod(self, arguments: str, folder: Path) -> tuple[float, Any]:
        """The processor time and JSON output of a morphorod command."""
        seconds, output = execute(self.command(arguments), folder)
        return seconds, json.loads(output)

    def command(self, arguments: str) -> list[str]:
        return [str(self.build / "morphorod"), *arguments.split(), "--json"]

    def side_by_side(self, *jobs: Job) -> list[Timing]:
        """Each job's median run. They take turns, to share any drift."""
        rounds = [[once(job) for job in jobs] for _ in range(self.repeats)]
        return [sorted(runs)[len(runs) // 2] for runs in zip(*rounds)]


def once(job: Job) -> Timing:
    with tempfile.TemporaryDirectory(prefix="morphorod-") as folder:
        return job(Path(folder))


def require_close(
    name: str, value: float | None, expected: float, tolerance: float
) -> None:
    if value is None or not abs(value - expected) <= tolerance:
        raise BenchmarkError(
            f"{name} is {value}, not within {tolerance:.2g} of {expected}"
        )


def _cell(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def references(table: str, wanted: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows of tests/data/TABLE.csv that hold the wanted values."""
    with open(ROOT / "tests" / "data" / f"{table}.csv", newline="") as file:
        rows = [
            {key: _cell(text) for key, text in row.items()}
            for row in csv.DictReader(file)
        ]
    found = [row for row in rows if wanted.items() <= row.items()]
    if not found:
        raise BenchmarkError(f"{table}.csv has no row with {wanted}")
    return found
