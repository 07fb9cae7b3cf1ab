"""The rows of the benchmark table: what is timed beside what."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import auto_branch
import jobs
import machine
from timing import Bench, Timing, once, require_close


@dataclass(frozen=True)
class Line:
    work: str
    ours: Timing
    beside: str = ""
    theirs: Timing | None = None
    target: int = 1  # times faster


def auto(bench: Bench) -> list[Line]:
    machine.install("auto-07p", "gfortran", "libopenblas-dev")
    home = bench.build / "tests" / "auto"
    ours, tuned, plain = bench.side_by_side(
        partial(jobs.threshold, bench),
        auto_branch.prepare(auto_branch.TUNED, home / "tuned"),
        auto_branch.prepare(auto_branch.PLAIN, home / "plain"),
    )
    return [
        Line("`threshold`", ours, "AUTO's planar branch, tuned", tuned, 5),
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
    [ours] = bench.side_by_side(partial(jobs.branch, bench))
    return [Line("`branch` through the 3D fold", ours)]


def slender(bench: Bench) -> list[Line]:
    lines = []
    for slenderness in 127, 200:
        job = partial(jobs.slender_cycle, bench, slenderness)
        [ours] = bench.side_by_side(job)
        lines.append(Line(f"planar `cycle`, lambda = {slenderness}", ours))
    return lines


ROWS: dict[str, Callable[[Bench], list[Line]]] = {
    row.__name__: row
    for row in (auto, stepping, map_xi, map_lambda, curve, branch, slender)
}
