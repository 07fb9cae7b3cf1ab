"""AUTO-07p tracing the planar branch; README.md explains the settings."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from timing import (HERE, PAPER_CASE, Job, Timing, execute, references,
                    require_close)

LIBRARY = Path("/usr/lib/auto-07p/lib")
COMPILER = ["gfortran", "-O3", "-march=native", "-ffast-math", "-fopenmp"]
FINAL_CHI = 100


@dataclass(frozen=True)
class Settings:
    modes: int
    constants: str


TUNED = Settings(
    14, "JAC=1, NTST=12, NCOL=3, IAD=0, DS=25, NWTN=7, EPSL=1e-2, EPSU=1e-2"
)
PLAIN = Settings(
    20, "JAC=0, NTST=10, NCOL=4, IAD=3, DS=10, NWTN=7, EPSL=1e-6, EPSU=1e-6"
)


def _write_constants(folder: Path, name: str, settings: str) -> None:
    constants = (HERE / "auto" / f"{name}.constants").read_text()
    (folder / "fort.2").write_text(f"{constants}{settings}\n")


def _last_point(folder: Path) -> tuple[float, float]:
    """Chi and period on the last line of AUTO's branch file."""
    columns = (folder / "fort.7").read_text().splitlines()[-1].split()
    return float(columns[4]), float(columns[-1])


def prepare(settings: Settings, home: Path) -> Job:
    """Compiles and finds the Hopf point in `home`; the job does the rest."""
    home.mkdir(parents=True, exist_ok=True)
    program = str(home / "planar_rod")
    source = str(HERE / "auto" / "planar_rod.F90")
    objects = sorted(map(str, LIBRARY.glob("*.o")))
    execute([*COMPILER, f"-DMODES={settings.modes}", source, *objects,
             "-lopenblas", "-o", program], home)
    dimension = f"NDIM={2 * settings.modes}"
    _write_constants(home, "hopf", dimension)
    execute([program], home)
    wanted = PAPER_CASE | {"chi": FINAL_CHI, "motion": "xz"}
    [expected] = references("cycles", wanted)

    def trace(folder: Path) -> Timing:
        shutil.copy(home / "fort.8", folder / "fort.3")
        constants = f"{dimension}, {settings.constants}"
        _write_constants(folder, "cycles", constants)
        seconds, _ = execute([program], folder)
        chi, period = _last_point(folder)
        require_close("AUTO's last chi", chi, FINAL_CHI, 2e-3)
        require_close("AUTO's period", period, expected["period"], 1e-5)
        return Timing(seconds, f"period {period:.6f}")

    return trace
