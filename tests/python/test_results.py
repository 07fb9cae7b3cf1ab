import json

import h5py
import numpy as np
import pytest

import morphorod
from conftest import run


def test_a_table_holds_what_the_program_reports(computed):
    reported = json.loads(run("info", computed("onset"), "--json").stdout)
    with morphorod.load(computed("onset")) as result:
        assert (result.command, result.status) == ("onset", "complete")
        assert list(result.intervals["chi"]) == [0, 100]
        assert result.fixed_parameters["lambda"] == 50
        assert "chi" not in result.fixed_parameters
        assert list(result.table("points")) == reported["points"]
        assert len(result.table("curves")) == 0


def test_rows_are_picked_and_grouped(computed):
    rows = morphorod.load(computed("high_map")).table("map")
    assert len(rows.where(eta=0.9, chi=100)) == 4
    assert len(rows.where(xi=1.76667e-6)) == 12
    assert [(key, len(part)) for key, part in rows.split(["eta"])] == [
        ({"eta": 1}, 24), ({"eta": 0.9}, 24)]
    with pytest.raises(morphorod.InputError, match="no column 'zeta'"):
        rows["zeta"]


def test_the_surface_has_the_semi_axes_of_the_rod(computed):
    shapes = morphorod.load(computed("simulate")).shapes("run0")
    offsets = shapes.surface(2) - shapes.centreline[2, :, np.newaxis]
    parts = np.einsum("sak,sik->sai", offsets, shapes.directors[2])
    assert abs(parts).max(axis=(0, 1)) == pytest.approx(
        [0.9 / 50, 1 / 50, 0], abs=1e-6)


def truncate(path):
    with open(path, "r+b") as file:
        file.truncate(3000)


def overwrite(path):
    with open(path, "w") as file:
        file.write("lambda = 50\n")


def changed(change):
    def spoil(path):
        with h5py.File(path, "r+") as file:
            change(file)
    return spoil


@pytest.mark.parametrize("spoil, words", [
    (truncate, "truncated or damaged"),
    (overwrite, "not an HDF5 file"),
    (changed(lambda file: file.attrs.pop("format")), "not a morphorod result"),
    (changed(lambda file: file.attrs.modify("format_version", 2)), "newer"),
    (changed(lambda file: file.pop("inputs")), "lacks 'inputs'"),
    (changed(lambda file: file["points/chi"].resize((1,))), "damaged"),
])
def test_a_bad_file_gets_a_plain_message(copy_of, spoil, words):
    path = copy_of("onset")
    spoil(path)
    with pytest.raises(morphorod.InputError, match=words):
        morphorod.load(path).table("points")
