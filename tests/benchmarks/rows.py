"""The rows of the benchmark table: what is timed beside what."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import auto_branch
import jobs
import machine
import release
from release import Case, seeded
from timing import Bench, BenchmarkError, Timing, once, require_close

# The first seeds whose rods settle on a cycle by time 200.
SETTLING_SEEDS = [1, 4, 11]
MEGABYTES_OF_ATTRACTORS = 400


@dataclass(frozen=True)
class Line:
    work: str
    ours: Timing
    beside: str = ""
    theirs: Timing | None = None
    target: float = 1  # times faster


def auto(bench: Bench) -> list[Line]:
    machine.install("auto-07p", "gfortran", "libopenblas-dev")
    home = bench.build / "tests" / "auto"
    ours, tuned, plain = bench.side_by_side(
        partial(jobs.threshold, bench),
        auto_branch.prepare(auto_branch.TUNED, home / "tuned"),
        auto_branch.prepare(auto_branch.PLAIN, home / "plain"),
    )
    return [
        Line("`threshold`", ours, "AUTO's planar branch, tuned", tuned, 1),
        Line("`threshold`", ours, "AUTO's planar branch, plain", plain, 5),
    ]


def stepping(bench: Bench) -> list[Line]:
    [ours] = bench.side_by_side(partial(jobs.threshold, bench))
    theirs = once(partial(jobs.stepped_threshold, bench))
    beside = "`simulate`, lowering chi in steps"
    return [Line("`threshold`", ours, beside, theirs, 100)]


def _map(
    bench: Bench, eta: float, name: str, interval: str, lines: int
) -> list[Line]:
    machine.install("libopenblas-dev")
    machine.build_target(bench.build, "dense_eigenvalues")
    once(partial(jobs.map_line, bench, eta))
    options = f"--eta {eta} --{name} {interval}:{lines}"
    ours, theirs = bench.side_by_side(
        partial(jobs.stability_map, bench, options, lines),
        partial(jobs.dense_eigenvalues, bench),
    )
    work = f"`map` of ({name}, chi), per plane and point"
    return [Line(work, ours, "dgeev, 203 x 203", theirs, 100)]


def map_xi(bench: Bench) -> list[Line]:
    return _map(bench, 0.9, "xi", "1.5e-7:5e-6", 301)


def map_lambda(bench: Bench) -> list[Line]:
    return _map(bench, 1, "lambda", "20:250", 461)


def curve(bench: Bench) -> list[Line]:
    ours, theirs = bench.side_by_side(
        partial(jobs.curve, bench), partial(jobs.curve_point_by_point, bench)
    )
    for chi, alone in zip(ours.values, theirs.values):
        require_close("chi on the curve", chi, alone, jobs.CHI_TOLERANCE)
    work = f"`threshold` at {jobs.CURVE_POINTS} values of xi"
    return [Line(work, ours, "one run for each", theirs, 3)]


def _beside_release(
    bench: Bench, work: str, cases: list[Case], target: float
) -> Line:
    ours, theirs = release.compare(bench, cases)
    return Line(work, ours, "the release", theirs, target)


def branch(bench: Bench) -> list[Line]:
    same = release.same_points
    once(partial(jobs.branch, bench))
    works = {
        "`branch --chi 0:112`": [Case("branch --chi 0:112", same)],
        "planar `branch`": seeded(
            [1, 3, 4], "branch --chi 0:100 --depth 0", same),
        "`branch` with its later branches": seeded(
            [3], "branch --chi 0:100", same),
    }
    return [_beside_release(bench, work, cases, 3)
            for work, cases in works.items()]


def threshold(bench: Bench) -> list[Line]:
    paper = [Case("threshold", release.same_points)]
    rods = seeded(list(range(1, 9)), "threshold", release.same_points)
    return [_beside_release(bench, "`threshold`", cases, 1.5)
            for cases in (paper, rods)]


def imperfect(bench: Bench) -> list[Line]:
    same = release.same_points
    works = {
        "`threshold --tilt 2`": [Case("threshold --tilt 2", same)],
        "`threshold` with a tilt": seeded(
            [2, 3], "threshold --tilt {tilt}", same),
        "`threshold` with a natural curvature": seeded(
            [2, 3], "threshold --natural-x {curvature}", same),
    }
    return [_beside_release(bench, work, cases, 6)
            for work, cases in works.items()]


def onset(bench: Bench) -> list[Line]:
    command = "onset --chi 0:100 --tilt {tilt} --azimuth {azimuth}"
    cases = seeded([2, 3], command, release.same_points)
    return [_beside_release(bench, "`onset` with no mirror", cases, 10)]


def attractors(bench: Bench) -> list[Line]:
    command = "attractors --chi -40 --tolerance 1e-3 --starts 1"
    cases = [Case(command, release.same_attractors)]
    line = _beside_release(bench, "`attractors` at chi = -40", cases, 3)
    if line.ours.megabytes > MEGABYTES_OF_ATTRACTORS:
        raise BenchmarkError(f"it takes {line.ours.megabytes:.0f} MB")
    return [line]


def simulate(bench: Bench) -> list[Line]:
    settling = seeded(SETTLING_SEEDS, "simulate --chi {chi} --until 200",
                      release.same_cycle)
    works = {
        "that settles": (settling, 1.0),
        "irregular": (seeded([5], "simulate --chi {chi} --until 100",
                             release.same_path), 1.5),
        "chaotic with snaps": ([Case("simulate --chi 120 --until 60",
                                     release.same_mean_power)], 1.5),
    }
    return [_beside_release(bench, f"3D `simulate`, {name}", cases, target)
            for name, (cases, target) in works.items()]


def slender(bench: Bench) -> list[Line]:
    lines = []
    for slenderness in 127, 200:
        job = partial(jobs.slender_cycle, bench, slenderness)
        [ours] = bench.side_by_side(job)
        lines.append(Line(f"planar `cycle`, lambda = {slenderness}", ours))
    return lines


ROWS: dict[str, Callable[[Bench], list[Line]]] = {
    row.__name__: row
    for row in (auto, stepping, map_xi, map_lambda, curve, slender, threshold,
                imperfect, onset, branch, attractors, simulate)
}
