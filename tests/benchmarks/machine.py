"""Preparing and describing the machine that the benchmarks run on."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from timing import ROOT, BenchmarkError, execute


def _is_installed(package: str) -> bool:
    query = ["dpkg-query", "-W", "-f=${db:Status-Status}", package]
    return subprocess.run(query, capture_output=True).stdout == b"installed"


def install(*packages: str) -> None:
    """Installs those of the Debian packages that are missing."""
    if not shutil.which("dpkg-query"):
        raise BenchmarkError(f"needs Debian's {', '.join(packages)}")
    missing = [package for package in packages if not _is_installed(package)]
    if not missing:
        return
    print("installing", *missing, file=sys.stderr)
    apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
    execute([*apt, "update"], ROOT)
    execute([*apt, "install", "-y", "--no-install-recommends", *missing], ROOT)


def build_target(build: Path, target: str) -> None:
    """Configures afresh, to see packages just installed, and builds."""
    execute(["cmake", "-S", str(ROOT), "-B", str(build)], ROOT)
    execute(["cmake", "--build", str(build), "--target", target], ROOT)


def pin_to_one_core() -> None:
    """Holds for every process started from here on."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def describe() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line for line in lines if line.startswith("model name"))
    processor = next(names, platform.machine()).split(":")[-1].strip()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {system}"
