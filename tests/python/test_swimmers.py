"""The path of a free rod, and its measures in figures."""

import numpy as np
import pytest

from morphorod import figures, load


def test_repeated_periods_follow_the_mean_velocity(computed):
    result = load(computed("swimmer"))
    (row,) = result.table()
    shapes = result.shapes(row["orbit"])
    path = shapes.repeated(5)
    assert path.centreline[:shapes.time.size] == pytest.approx(
        shapes.centreline, abs=1e-5)
    assert path.centreline[-1, 0, 2] == pytest.approx(
        5 * row["period"] * row["velocity_z"], rel=1e-3)


def test_a_measure_colours_the_plane(computed):
    result = load(computed("swimmers"))
    figure = figures.draw(result, figures.Choice(colour="efficiency"))
    painted = figure.axes[0].collections[0].get_array().compressed()
    values = result.table()["efficiency"]
    assert len(painted) == 2
    assert sorted(painted) == sorted(values[np.isfinite(values)])
