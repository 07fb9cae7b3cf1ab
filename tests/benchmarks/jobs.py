"""The timed pieces of work, each with the check of its answer."""

import json
import math
import statistics
from operator import itemgetter
from pathlib import Path
from typing import Any

from stepping import BRACKET, Stepping
from timing import (PAPER_CASE, Bench, BenchmarkError, Timing, execute,
                    references, require_close)

CHI_TOLERANCE = 2e-3
CYCLE_TOLERANCE = 1e-4  # relative, on period and power
EIGENVALUE_TOLERANCE = 1e-4  # relative to the modulus
CURVE_START, CURVE_END, CURVE_POINTS = 2e-6, 5e-6, 20
MAP_CHI = [-50 + step / 2 for step in range(501)]
MAP_CHI_OPTION = f"--chi {MAP_CHI[0]}:{MAP_CHI[-1]}:{len(MAP_CHI)}"


def _reference_threshold(xi: float = PAPER_CASE["xi"]) -> float:
    wanted = PAPER_CASE | {"xi": xi, "branch": "xz"}
    return float(references("bifurcations", wanted)[0]["chi"])


def threshold(bench: Bench, folder: Path) -> Timing:
    seconds, result = bench.morphorod("threshold", folder)
    chi = result["points"][0]["chi"]
    require_close("the threshold", chi, _reference_threshold(), CHI_TOLERANCE)
    return Timing(seconds, f"chi {chi:.4f}")


def stepped_threshold(bench: Bench, folder: Path) -> Timing:
    search = Stepping(bench, folder)
    lower, upper = search.bracket()
    middle = (lower + upper) / 2
    require_close("the bracket", middle, _reference_threshold(), BRACKET)
    effort = f"{search.simulated:.0f} time units in {search.runs} runs"
    return Timing(search.seconds, f"chi {lower:.2f} to {upper:.2f}, {effort}")


def _checked_curve(seconds: float, points: list[Any]) -> Timing:
    ordered = sorted(points, key=itemgetter("xi"))
    chi = tuple(point["chi"] for point in ordered if point["type"] != "none")
    require_close("the number of thresholds", len(chi), CURVE_POINTS, 0)
    for xi, value in (CURVE_START, chi[0]), (CURVE_END, chi[-1]):
        expected = _reference_threshold(xi)
        require_close(f"chi at xi = {xi}", value, expected, CHI_TOLERANCE)
    return Timing(seconds, f"chi {chi[0]:.4f} to {chi[-1]:.4f}", chi)


def curve(bench: Bench, folder: Path) -> Timing:
    command = f"threshold --xi {CURVE_START}:{CURVE_END}:{CURVE_POINTS}"
    seconds, result = bench.morphorod(command, folder)
    return _checked_curve(seconds, result["points"])


def curve_point_by_point(bench: Bench, folder: Path) -> Timing:
    spacing = (CURVE_END - CURVE_START) / (CURVE_POINTS - 1)
    total, points = 0.0, []
    for index in range(CURVE_POINTS):
        xi = CURVE_START + index * spacing
        command = f"threshold --xi {xi} -o point{index}.h5"
        seconds, result = bench.morphorod(command, folder)
        total += seconds
        points += result["points"]
    return _checked_curve(total, points)


def stability_map(
    bench: Bench, options: str, lines: int, folder: Path
) -> Timing:
    """Time per plane and point of a map with `lines` lines along chi."""
    command = f"map {options} {MAP_CHI_OPTION} -o map.h5"
    seconds, result = bench.morphorod(command, folder)
    points = lines * len(MAP_CHI)
    classified = sum(result["counts"].values())
    require_close("the number of points classified", classified, points, 0)
    answer = f"2 x {points} points in {seconds:.1f} s"
    return Timing(seconds / (2 * points), answer)


def map_line(bench: Bench, eta: float, folder: Path) -> Timing:
    """A line along chi, whose stable points lie between reference onsets."""
    case = {"lambda": 50, "eta": eta, "xi": 5e-6}
    onsets = [row["chi"] for row in references("onsets", case)]
    lowest = max(chi for chi in onsets if chi < 0)
    highest = min(chi for chi in onsets if chi > 0)
    expected = sum(lowest < chi < highest for chi in MAP_CHI)
    command = f"map --eta {eta} {MAP_CHI_OPTION} -o line.h5"
    seconds, result = bench.morphorod(command, folder)
    stable = result["counts"].get("stable")
    require_close("the number of stable points", stable, expected, 0)
    return Timing(seconds, f"{stable} stable points")


def dense_eigenvalues(bench: Bench, folder: Path) -> Timing:
    """The mean time of dgeev alone, over some reference points."""
    program = str(bench.build / "tests" / "dense_eigenvalues")
    times = []
    for row in references("eigenvalues", {"plane": "xz", "eta": 0.9}):
        case = [str(row[name]) for name in ("lambda", "eta", "xi", "chi")]
        result = json.loads(execute([program, *case], folder)[1])
        modulus = math.hypot(row["growth"], row["frequency"])
        tolerance = EIGENVALUE_TOLERANCE * modulus
        for name in "growth", "frequency":
            require_close(f"dgeev's {name} at {case}", result[name],
                          row[name], tolerance)
        times.append(result["seconds"])
    return Timing(statistics.mean(times), f"mean of {len(times)} matrices")


def branch(bench: Bench, folder: Path) -> Timing:
    seconds, result = bench.morphorod("branch --chi 0:112", folder)
    found = []
    for row in references("bifurcations", PAPER_CASE):
        name = f"{row['branch']} {row['type']}"
        misses = {
            abs(point["chi"] - row["chi"]): point["chi"]
            for point in result["points"]
            if f"{point['branch']} {point['type']}" == name
        }
        if not misses:
            raise BenchmarkError(f"branch found no {name}")
        chi = misses[min(misses)]
        require_close(f"the {name}", chi, row["chi"], CHI_TOLERANCE)
        found.append(f"{row['type']} {chi:.3f}")
    return Timing(seconds, ", ".join(found))


def slender_cycle(bench: Bench, slenderness: int, folder: Path) -> Timing:
    wanted = {"lambda": slenderness, "eta": 1, "motion": "xz"}
    [row] = references("cycles", wanted)
    case = f"--eta 1 --lambda {slenderness} --chi {row['chi']}"
    seconds, result = bench.morphorod(f"cycle --motion xz {case}", folder)
    for name in "period", "power":
        tolerance = CYCLE_TOLERANCE * row[name]
        require_close(f"the {name}", result[name], row[name], tolerance)
    answer = f"chi {row['chi']:g}, period {result['period']:.6f}"
    return Timing(seconds, answer)
