"""Small results, computed by the program when a test first asks for one."""

import os
import shutil
import subprocess

import pytest

COMMANDS = {
    "stability": "stability",
    "low_map": "map --eta 1,0.9 --xi 1e-8:1.5e-7:3 --chi -50:200:6",
    "high_map": "map --eta 1,0.9 --xi 1.5e-7:5e-6:4 --chi -50:200:6",
    "deep_map": "map --eta 0.5:1:14 --xi 4e-6,5e-6 --chi 40,50",
    "line_map": "map --chi 0:100:5",
    "point_map": "map",
    "onset": "onset --chi 0:100",
    "no_onset": "onset --chi 0:10",
    "onset_grid": "onset --chi 0:100 --xi 1e-6:8e-6:4:log",
    "neutral": "onset --chi 0:100 --xi 2e-6:5e-6",
    "simulate": "simulate --until 1 --frames 5",
    "simulations": "simulate --until 0.2 --chi 0,50 --frames 0",
    "cycle": "cycle --motion xz --chi 45",
    "cycles": "cycle --motion xz --chi 45,50",
    "branch": "branch --chi 0:100",
    "threshold": "threshold --xi 1e-6,5e-6 --chi 0:110",
    "threshold_curve": "threshold --xi 4.8e-6:5e-6",
    "buckling": "branch --chi 0 --weight 0:20",
    "heavy_branch": "branch --chi 0:31 --weight 10",
    "steady_onset": "onset --chi 0 --weight 0:20",
    "steady_onsets": "onset --chi 0 --weight 0:20 --eta 0.7,0.8",
    "weight_map": "map --chi 0:60:4 --weight 0:12:3",
    "sparse_cycles": "cycle --motion xz --chi 37 --weight 0,3",
    "phases": "attractors --xi 4e-6,5e-6 --chi 30:100:3 --starts 0 "
              "--tolerance 1e-3",
    "coexisting": "attractors --chi 65 --starts 0 --tolerance 1e-3",
    "loop": "threshold --to 3d --eta 0.97 --xi 4e-6 --tolerance 1e-3",
    "ramps": "threshold --to 3d --xi 4e-6,5e-6 --tolerance 1e-3",
    "swimmer": "cycle --base free --motion 3d --chi 50 --tolerance 1e-4",
    "swimmers": "cycle --base free --chi 30,50 --lambda 48,50 "
                "--tolerance 1e-3",
    "torus": "simulate --eta 0.8 --chi 61.1 --until 100 --tolerance 1e-3",
}


def run(*words, status=0, folder=None):
    """Runs the program, and checks its exit status."""
    done = subprocess.run([os.environ["MORPHOROD"], *map(str, words)],
                          cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


@pytest.fixture(scope="session")
def computed(tmp_path_factory):
    """Gives the path of a result in COMMANDS."""
    folder = tmp_path_factory.mktemp("results")

    def path_of(name):
        path = folder / f"{name}.h5"
        if not path.exists():
            run(*COMMANDS[name].split(), "-o", path)
        return path

    return path_of


@pytest.fixture
def copy_of(computed, tmp_path):
    """Gives a copy of a result, for a test to change."""
    return lambda name: shutil.copy(computed(name), tmp_path)
