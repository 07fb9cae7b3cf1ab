"""The rows of the benchmark table: what is timed beside what."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import auto_branch
import jobs
import machine
import release
from release import Case, seeded
from timing import Bench, Timing, once, require_close

# The first seeds whose rods settle on a cycle by time 200.
SETTLING_SEEDS = [1, 4, 11]
# Motion, chi, lambda, eta, xi and nu of searches that keep the release long.
SLOW_CYCLES = [
    ("xz", 92.1, 80, 1, 4.1e-6, 0.4),
    ("xz", 139.1, 42, 0.56, 2.9e-6, 0.4),
    ("3d", 81.9, 54.2, 0.59, 1.1e-6, 0.4),
    ("3d", -33, 26.9, 0.63, 5.1e-7, 0.4),
]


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


def branch(bench: Bench) -> list[Line]:
    ours, theirs = bench.side_by_side(
        partial(jobs.branch, bench),
        partial(jobs.branch, release.built_beside(bench)),
    )
    rods = seeded([1, 3, 4], "branch --chi 0:80 --depth 0",
                  release.same_points)
    return [
        Line("`branch` through the 3D fold", ours, "the release", theirs, 3),
        _beside_release(bench, "planar `branch`", rods, 3),
    ]


def _beside_release(
    bench: Bench, work: str, cases: list[Case], target: float
) -> Line:
    ours, theirs = release.compare(bench, cases)
    return Line(work, ours, "the release", theirs, target)


def threshold(bench: Bench) -> list[Line]:
    paper = [Case("threshold", release.same_points)]
    rods = seeded(list(range(1, 9)), "threshold", release.same_points)
    return [_beside_release(bench, "`threshold`", cases, 1.3)
            for cases in (paper, rods)]


def simulate(bench: Bench) -> list[Line]:
    cycle, mean = release.same_cycle, release.same_mean_power
    works = {
        "to time 100": [Case("simulate --until 100", cycle)],
        "to time 300": [Case("simulate --until 300", cycle)],
        "to time 200": seeded(
            SETTLING_SEEDS, "simulate --chi {chi} --until 200", cycle),
        "irregular": seeded(
            [5], "simulate --chi {chi} --until 100", release.same_path),
        "chaotic with snaps": [Case("simulate --chi 120 --until 60", mean)],
    }
    return [_beside_release(bench, f"3D `simulate`, {name}", cases, 3)
            for name, cases in works.items()]


def slow_cycle(bench: Bench) -> list[Line]:
    lines = []
    for motion, chi, *rod in SLOW_CYCLES:
        command = (f"cycle --motion {motion} --chi {chi} "
                   "--lambda {} --eta {} --xi {} --nu {}".format(*rod))
        search = partial(release.slow_search, command=command)
        [ours] = bench.side_by_side(lambda f: search(bench, folder=f))
        theirs = once(lambda f: search(release.built_beside(bench), folder=f))
        work = f"`cycle --motion {motion}`, lambda = {rod[0]}"
        lines.append(Line(work, ours, "the release", theirs, 10))
    return lines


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
                branch, simulate, slow_cycle)
}
