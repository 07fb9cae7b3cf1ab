"""The same commands in this program and in the release, side by side."""

import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from timing import ROOT, Bench, BenchmarkError, Timing, execute, require_close

sys.path.append(str(ROOT / "tests" / "validation"))
from random_rods_checks.rod import Rod  # noqa: E402

COMMIT = "7140578"
RELATIVE_TOLERANCE = 1e-4
PATH_TOLERANCE = 1e-2
STANDARD_ERRORS = 3  # within which two chaotic means agree
LONGEST_WAIT = 20  # seconds, for a search of the release

Check = Callable[[Any, Any], str]
"""Compares our JSON with the release's, and sums ours up."""


def built_beside(bench: Bench) -> Bench:
    """Builds the release from the repository's history, once."""
    home = bench.build / "tests" / f"release-{COMMIT}"
    if not (home / "build" / "morphorod").is_file():
        print(f"building {COMMIT}", file=sys.stderr)
        home.mkdir(parents=True, exist_ok=True)
        execute(["git", "archive", "-o", str(home / "source.tar"), COMMIT],
                ROOT)
        execute(["tar", "xf", "source.tar"], home)
        execute(["cmake", "-B", "build", "-DMORPHOROD_TESTS=OFF"], home)
        execute(["cmake", "--build", "build", "--target", "morphorod_program"],
                home)
    return replace(bench, build=home / "build")


def _require_same(name: str, ours: Any, theirs: Any, share: float) -> None:
    require_close(name, ours[name], theirs[name], share * abs(theirs[name]))


def same_cycle(ours: Any, theirs: Any) -> str:
    for name in "period", "power":
        _require_same(name, ours, theirs, RELATIVE_TOLERANCE)
    return f"period {ours['period']:.5f}"


def same_mean_power(ours: Any, theirs: Any) -> str:
    if {ours["motion"], theirs["motion"]} != {"not_periodic"}:
        raise BenchmarkError("the motion is not irregular in both")
    error = math.hypot(ours["power_error"], theirs["power_error"])
    require_close("power", ours["power"], theirs["power"],
                  STANDARD_ERRORS * error)
    return f"power {ours['power']:.3g}"


def same_path(ours: Any, theirs: Any) -> str:
    """For an irregular motion, before two runs have drifted apart."""
    _require_same("aspect_ratio", ours, theirs, PATH_TOLERANCE)
    return f"aspect ratio {ours['aspect_ratio']:.2f}"


def same_points(ours: Any, theirs: Any) -> str:
    """Ours holds the release's first points; it may find more."""
    shown = []
    for point in theirs["points"][:3]:
        alike = [each for each in ours["points"]
                 if each["type"] == point["type"]]
        if not alike:
            raise BenchmarkError(f"there is no {point['type']}")
        if point["chi"] is not None:
            nearest = min(alike, key=lambda p: abs(p["chi"] - point["chi"]))
            _require_same("chi", nearest, point, RELATIVE_TOLERANCE)
        shown.append(point["type"])
    return ", ".join(shown)


@dataclass(frozen=True)
class Case:
    command: str
    check: Check


def seeded(seeds: list[int], command: str, check: Check) -> list[Case]:
    """`command` may hold {chi}, the rod's own."""
    rods = [Rod.draw(seed) for seed in seeds]
    return [Case(f"{command.format(chi=rod.chi)} {rod.options()}", check)
            for rod in rods]


def compare(bench: Bench, cases: list[Case]) -> tuple[Timing, Timing]:
    """Our time and the release's, as geometric means over the cases."""
    benches = bench, built_beside(bench)
    results: dict[Bench, Any] = {}

    def run(each: Bench, case: Case, folder: Path) -> Timing:
        seconds, results[each] = each.morphorod(case.command, folder)
        return Timing(seconds, "")

    logarithms = [0.0, 0.0]
    answer = ""
    for case in cases:
        timings = bench.side_by_side(
            *(partial(run, each, case) for each in benches))
        try:
            answer = case.check(*(results[each] for each in benches))
        except BenchmarkError as error:
            raise BenchmarkError(f"{case.command}: {error}") from error
        for side, timing in enumerate(timings):
            logarithms[side] += math.log(timing.seconds) / len(cases)
    if len(cases) > 1:
        answer = f"{len(cases)} rods"
    ours, theirs = (math.exp(each) for each in logarithms)
    return Timing(ours, answer), Timing(theirs, COMMIT)


def slow_search(bench: Bench, command: str, folder: Path) -> Timing:
    """A `cycle` that may find none, and is ended if it takes too long."""
    words = [str(bench.build / "morphorod"), *command.split(), "--json"]
    start = time.perf_counter()
    try:
        process = subprocess.run(words, cwd=folder, capture_output=True,
                                 timeout=LONGEST_WAIT, check=False)
    except subprocess.TimeoutExpired:
        return Timing(LONGEST_WAIT, "ended, with no answer")
    seconds = time.perf_counter() - start
    if process.returncode != 0:
        return Timing(seconds, "finds none")
    cycle = json.loads(process.stdout)
    stability = "stable" if cycle["stable"] else "unstable"
    return Timing(seconds, f"period {cycle['period']:.5f}, {stability}")
