"""The stability in a branch's table is that of its stored multipliers."""

import os
import subprocess

import h5py
import numpy


def test_table_and_orbits_agree(tmp_path):
    subprocess.run(
        [os.environ["MORPHOROD"], *"branch --chi 90:99 -o b.h5".split()],
        cwd=tmp_path, check=True, capture_output=True)
    with h5py.File(tmp_path / "b.h5") as result:
        samples = result["samples"]
        names = samples["orbit"].asstr()[:]
        assert set(samples["unstable_count"][:]) == {0, 1}
        for name, count, stable in zip(
                names, samples["unstable_count"], samples["stable"]):
            orbit = result["orbits"][name]
            moduli = numpy.hypot(*orbit["multipliers"][:].T)
            assert len(moduli) > 0
            assert (moduli > 1.001).sum() == count
            assert orbit.attrs["stable"] == stable == (count == 0)
