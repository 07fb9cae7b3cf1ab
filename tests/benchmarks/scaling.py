#!/usr/bin/env python3
"""Measures the speed-up on 2 ranks, memory, and the cost of a task.

Build the program and the tests first, and leave the machine idle.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import machine
from timing import ROOT, Bench, BenchmarkError, Timing, execute, once, succeed

MAP = "map --xi 1e-7:5e-6:301 --chi -50:200:501 --eta 0.5:1:6"
THRESHOLDS = "threshold --xi 2e-6:5e-6:6 --eta 0.85:0.95:6"
BRANCH = "branch --chi 0:112"
CHILDREN = "branch --lambda 80 --eta 1 --xi 4.1e-6 --nu 0.4 --chi 0:90"
FOLLOW = "follow --from {} --xi 2e-6:1e-5 --chi 0:200"
MEMORY_MAP = "map --xi 1e-7:5e-6:{} --chi -50:200:501"

# Runs a rank, and leaves its peak resident memory, in KiB, in a file.
PEAK_MEMORY = """
import os, resource, subprocess, sys
status = subprocess.call(sys.argv[1:], close_fds=False)
with open(f"peak-{os.getpid()}", "w") as file:
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=file)
sys.exit(status)
"""


def on_ranks(ranks: int, *words: str) -> list[str]:
    return ["mpirun", "-n", str(ranks), *words]


def study(bench: Bench, arguments: str) -> list[str]:
    program = str(bench.build / "morphorod")
    return [program, *arguments.split(), "--quiet", "-o", "result.h5"]


def timed(bench: Bench, arguments: str, ranks: int, folder: Path) -> Timing:
    command = on_ranks(ranks, *study(bench, arguments))
    seconds = succeed(command, folder).wall_seconds
    return Timing(seconds, execute(["cksum", "result.h5"], folder)[1])


def speed_up(bench: Bench, arguments: str) -> str:
    one, two = bench.side_by_side(
        *(partial(timed, bench, arguments, ranks) for ranks in (1, 2))
    )
    if one.answer != two.answer:
        raise BenchmarkError(f"the results of `{arguments}` differ")
    return (
        f"| `{arguments}` | {one.seconds:.1f} s on 1 rank, "
        f"{two.seconds:.1f} s on 2: {one.seconds / two.seconds:.2f} times |"
    )


def diagram(bench: Bench, arguments: str) -> str:
    """With the sum of its errands' times, and their longest chain."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bench.morphorod("threshold -o start.h5", folder)
        arguments = arguments.format(folder / "start.h5")
        watched = [*study(bench, arguments), "--", "-continuation_monitor"]
        lines = execute(watched, folder)[1].splitlines()
        times = next(line for line in lines if "longest chain" in line)
        row = speed_up(bench, arguments).replace(f"{folder}/", "")
    return f"{row.removesuffix(' |')}; {times} |"


def peak_memory(bench: Bench, arguments: str, folder: Path) -> Timing:
    watched = [sys.executable, "-c", PEAK_MEMORY, *study(bench, arguments)]
    seconds = succeed(on_ranks(2, *watched), folder).wall_seconds
    peaks = [int(file.read_text()) / 1024 for file in folder.glob("peak-*")]
    return Timing(seconds, " and ".join(f"{p:.0f}" for p in sorted(peaks)))


def memory(bench: Bench, lines: int) -> str:
    peaks = once(partial(peak_memory, bench, MEMORY_MAP.format(lines))).answer
    return f"| peak memory, map of {lines} x 501 | {peaks} MiB on 2 ranks |"


def idle_tasks(bench: Bench, tasks: int, load: str, folder: Path) -> Timing:
    """Rank 1 runs tasks that compute nothing, and rank 0 only coordinates.

    The values are the times before and after the last task is handed out.
    """
    toy = [str(bench.build / "tests" / "toy_sweep"), "run", "remote_only=1"]
    toy += [f"tasks={tasks}", *load.split(), "output=result.h5"]
    start = time.time()
    seconds = succeed(on_ranks(2, *toy), folder).wall_seconds
    sweeping = (folder / "gate").stat().st_mtime - start
    return Timing(seconds, "", (sweeping, seconds - sweeping))


def task_cost(bench: Bench, tasks: int, load: str) -> str:
    def medians(count: int) -> list[float]:
        job = partial(idle_tasks, bench, count, load)
        runs = [once(job).values for _ in range(bench.repeats)]
        return [statistics.median(times) for times in zip(*runs)]

    handing, assembling = (
        1e6 * (many - few) / (tasks - 2)
        for many, few in zip(medians(tasks), medians(2))
    )
    return (
        f"| a task with {load} | {handing:.0f} µs to hand out and "
        f"journal, {assembling:.0f} µs to put in the HDF5 file |"
    )


ROWS = {
    "map": partial(speed_up, arguments=MAP),
    "threshold": partial(speed_up, arguments=THRESHOLDS),
    "branch": partial(diagram, arguments=BRANCH),
    "children": partial(diagram, arguments=CHILDREN),
    "follow": partial(diagram, arguments=FOLLOW),
    "memory": partial(memory, lines=301),
    "memory_tenfold": partial(memory, lines=3010),
    "point": partial(task_cost, tasks=100_000, load="rows=1"),
    "orbit": partial(task_cost, tasks=2_000, load="rows=1 numbers=10000"),
    "block": partial(task_cost, tasks=2_000, load="rows=500"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"among {', '.join(ROWS)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(unknown)}")
    os.environ.update(
        OMP_NUM_THREADS="1",
        OPENBLAS_NUM_THREADS="1",
        OMPI_ALLOW_RUN_AS_ROOT="1",
        OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
        OMPI_MCA_hwloc_base_use_hwthreads_as_cpus="1",
        # Spares the search for a network, which one node does not need.
        OMPI_MCA_pml="ob1",
        OMPI_MCA_btl="self,vader",
    )
    bench = Bench(options.build.resolve(), options.repeats)
    print(f"{machine.describe()}\n\n| work | measured |\n|---|---|")
    try:
        for name in options.rows or ROWS:
            print(ROWS[name](bench), flush=True)
    except BenchmarkError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
