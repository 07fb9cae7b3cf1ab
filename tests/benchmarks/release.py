"""The same commands in this program and in the release, side by side."""

import json
import math
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from timing import (ROOT, Bench, BenchmarkError, Timing, execute,
                    require_close, succeed)

sys.path.append(str(ROOT / "tests" / "validation"))
from random_rods_checks.rod import Rod, rounded  # noqa: E402

COMMIT = "82ed2c5"
RELATIVE_TOLERANCE = 1e-4
PATH_TOLERANCE = 1e-2
STANDARD_ERRORS = 3  # within which two chaotic means agree
IMPERFECTIONS = {"tilt": (1, 5), "azimuth": (15, 75), "curvature": (0.1, 0.5)}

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
    """The same bifurcations in the same order, within their errors."""
    our_points, their_points = (
        each["points"] + each.get("further_points", [])
        for each in (ours, theirs))
    types = [[point.get("type") for point in points]
             for points in (our_points, their_points)]
    if types[0] != types[1]:
        raise BenchmarkError(f"the points are {types[0]}, not {types[1]}")
    for point, other in zip(our_points, their_points):
        if other["chi"] is not None:
            require_close("chi", point["chi"], other["chi"],
                          point["error"] + other["error"])
    return f"points: {len(our_points)}"


def same_attractors(ours: Any, theirs: Any) -> str:
    found, known = (sorted(each["attractors"], key=lambda a: a["power"])
                    for each in (ours, theirs))
    motions = [[each["motion"] for each in side] for side in (found, known)]
    if motions[0] != motions[1]:
        raise BenchmarkError(f"the motions are {motions[0]}, not {motions[1]}")
    for one, other in zip(found, known):
        _require_same("power", one, other, one["error"] + other["error"])
    return ", ".join(motions[0])


@dataclass(frozen=True)
class Case:
    command: str
    check: Check


def seeded(seeds: list[int], command: str, check: Check) -> list[Case]:
    """`command` may hold the rod's own {chi}, and a {tilt} in degrees, an
    {azimuth} and a natural {curvature} that are drawn for it."""
    cases = []
    for rod in map(Rod.draw, seeds):
        dice = rod.dice("imperfections")
        drawn = {name: rounded(dice.uniform(*bounds), 2)
                 for name, bounds in IMPERFECTIONS.items()}
        options = command.format(chi=rod.chi, **drawn)
        cases.append(Case(f"{options} {rod.options()}", check))
    return cases


def compare(bench: Bench, cases: list[Case]) -> tuple[Timing, Timing]:
    """Our time and the release's, as geometric means over the cases, each
    with its largest memory."""
    benches = bench, built_beside(bench)
    results: dict[Bench, Any] = {}

    def run(each: Bench, case: Case, folder: Path) -> Timing:
        usage = succeed(each.command(case.command), folder)
        results[each] = json.loads(usage.output)
        return Timing(usage.seconds, "", megabytes=usage.megabytes)

    rounds = []
    answer = ""
    for case in cases:
        rounds.append(bench.side_by_side(
            *(partial(run, each, case) for each in benches)))
        try:
            answer = case.check(*(results[each] for each in benches))
        except BenchmarkError as error:
            raise BenchmarkError(f"{case.command}: {error}") from error
    if len(cases) > 1:
        answer = f"{len(cases)} rods"
    ours, theirs = (
        Timing(statistics.geometric_mean(each.seconds for each in side), name,
               megabytes=max(each.megabytes for each in side))
        for side, name in zip(zip(*rounds), (answer, COMMIT)))
    return ours, theirs
