"""`morphorod export`, read back by VTK."""

from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.vtkFiltersCore import (vtkFeatureEdges, vtkMassProperties,
                                       vtkTriangleFilter)
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from conftest import run
from morphorod import load


def entries(collection, part):
    """The times and the files of one part of a .pvd."""
    return [(float(entry.get("timestep")),
             collection.parent / entry.get("file"))
            for entry in ElementTree.parse(collection).iter("DataSet")
            if entry.get("name") == part]


def read(path):
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(path))
    return output_of(reader)


def output_of(algorithm, data=None):
    if data is not None:
        algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def values(array):
    return np.array([array.GetTuple(index)
                     for index in range(array.GetNumberOfTuples())])


def test_vtk_reads_the_stored_centreline_and_directors(computed, tmp_path):
    collection = tmp_path / "a&b <\"é'>.pvd"
    run("export", computed("simulate"), "-o", collection)
    shapes = load(computed("simulate")).shapes("run0")
    frames = entries(collection, "centreline")
    assert [time for time, _ in frames] == list(shapes.time)
    for frame, (_, path) in enumerate(frames):
        line = read(path)
        assert line.GetCell(0).GetNumberOfPoints() == len(shapes.arclength)
        np.testing.assert_allclose(values(line.GetPoints().GetData()),
                                   shapes.centreline[frame], rtol=1e-8)
        expected = {"kappa": shapes.kappa[frame], **{
            f"d{i + 1}": shapes.directors[frame, :, i] for i in range(3)}}
        for name, array in expected.items():
            np.testing.assert_allclose(
                values(line.GetPointData().GetArray(name)), array, rtol=1e-8)


def test_the_surface_is_a_closed_elliptical_tube(computed, tmp_path):
    run("export", computed("cycle"), folder=tmp_path)
    surface = read(entries(tmp_path / "cycle.pvd", "surface")[7][1])
    result = load(computed("cycle"))
    shapes = result.shapes(result.table("cycles")["orbit"][0])
    np.testing.assert_allclose(values(surface.GetPoints().GetData()),
                               shapes.surface(7)[:, :-1].reshape(-1, 3),
                               atol=1e-8)
    holes = vtkFeatureEdges()
    holes.FeatureEdgesOff()
    assert output_of(holes, surface).GetNumberOfCells() == 0
    mass = vtkMassProperties()
    mass.SetInputData(output_of(vtkTriangleFilter(), surface))
    polygon_area = 8 * np.sin(2 * np.pi / 16) * 0.9 / 50 ** 2
    assert mass.GetVolume() == pytest.approx(polygon_area, rel=2e-3)


def test_a_branch_sample_is_rebuilt_from_its_states(computed, tmp_path):
    sample = load(computed("branch")).table("samples").row(-1)
    run("export", computed("branch"), "--orbit", sample["orbit"],
        "-o", tmp_path / "sample")
    frames = entries(tmp_path / "sample.pvd", "centreline")
    tips = np.array([values(read(path).GetPoints().GetData())[-1]
                     for _, path in frames])
    assert frames[-1][0] == pytest.approx(sample["period"])
    assert tips.max(axis=0) == pytest.approx(
        [sample[f"tip_{side}_max"] for side in "xyz"], abs=1e-3)


def test_force_replaces_the_frames_and_nothing_else(computed, tmp_path):
    folder = tmp_path / "simulate_frames"
    folder.mkdir()
    (folder / "surface_0099.vtp").touch()
    (folder / "notes.txt").touch()
    words = ("export", computed("simulate"), "-o", tmp_path)
    assert "--force" in run(*words, status=2).stderr
    run(*words, "--force")
    assert not (folder / "surface_0099.vtp").exists()
    assert (folder / "notes.txt").exists()


@pytest.mark.parametrize("name, options, words", [
    ("onset", [], "--csv"),
    ("simulations", [], "--frames"),
    ("simulate", ["--orbit", "other"], "'other'"),
    ("simulate", ["-o", "nowhere/rod.pvd"], "does not exist"),
    ("simulate", ["-o", "a\tb.pvd"], "control characters"),
])
def test_bad_input_writes_nothing(computed, tmp_path, name, options, words):
    done = run("export", computed(name), *options, status=2, folder=tmp_path)
    assert words in done.stderr
    assert not list(tmp_path.iterdir())
