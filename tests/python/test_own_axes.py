"""Every figure can be drawn into axes that the user made."""

import pytest
from matplotlib.figure import Figure
from PIL import Image

from morphorod import InputError, load, run
from morphorod.figures import KINDS, Choice, animate, draw

RESULTS = {"diagram": "branch", "sweep": "cycles", "multipliers": "branch",
           "map": "high_map", "frequency": "high_map", "growth": "line_map",
           "spectrum": "stability", "modes": "stability", "curves": "neutral",
           "rod": "cycle", "tip": "cycle", "series": "simulate",
           "animation": "cycle", "fields": "cycle", "phases": "phases",
           "attractors": "coexisting", "hysteresis": "loop",
           "section": "torus", "tones": "torus", "colours": "swimmers"}


def data_of(axes):
    return [line.get_xydata().tolist() for line in axes.lines]


@pytest.mark.parametrize("kind", KINDS)
def test_a_figure_goes_into_one_axes_and_leaves_the_rest(computed, kind):
    figure = Figure((7, 3), dpi=30)
    other = figure.add_subplot(1, 2, 1)
    axes = figure.add_subplot(
        1, 2, 2, projection="3d" if kind in ("rod", "animation") else None)
    result = load(computed(RESULTS[kind]))
    assert draw(result, kind=kind, axes=axes) is figure
    own = draw(result, kind=kind).axes[0]
    assert axes.has_data() and not other.has_data()
    assert data_of(axes) == data_of(own)
    assert len(axes.collections) == len(own.collections)
    assert list(figure.get_size_inches()) == [7, 3]
    assert not figure.texts and not figure.legends
    figure.draw_without_rendering()


def test_panels_fill_an_array_of_axes_in_order(computed):
    panels = Figure().subplots(2, 2)
    draw(load(computed("branch")), Choice(y=["period", "power"], title="$5"),
         axes=panels)
    assert [axes.get_ylabel() for axes in panels.flat] == [
        "period", "mean power", "", ""]
    assert panels[0, 0].get_title() == r"\$5"
    assert panels[0, 0].get_legend() is not None


@pytest.mark.parametrize("name, words", [
    ("high_map", "1 of 2 shown"), ("no_onset", "holds no bifurcation")])
def test_what_is_missing_is_said(computed, name, words):
    axes = Figure().add_subplot()
    draw(load(computed(name)), axes=axes)
    assert words in axes.get_title() + "".join(
        text.get_text() for text in axes.texts)


def test_unfit_axes_are_refused_untouched(computed):
    axes = Figure().add_subplot()
    with pytest.raises(InputError, match='with projection="3d"'):
        draw(load(computed("cycle")), axes=axes)
    with pytest.raises(InputError, match="needs 2 axes"):
        draw(load(computed("branch")), Choice(y=["period", "power"]),
             axes=axes)
    with pytest.raises(InputError, match="must be matplotlib axes"):
        draw(load(computed("branch")), axes=axes.figure)
    assert not axes.has_data()


def test_an_animation_moves_the_rod_in_the_given_axes(tmp_path):
    axes = Figure((3, 3), dpi=40).add_subplot(projection="3d")
    result = run("simulate", until=0.2, frames=17, amplitude=0.5)
    animate(result, axes=axes).save(tmp_path / "rod.gif", writer="pillow")
    assert axes.collections
    assert Image.open(tmp_path / "rod.gif").n_frames > 2  # equal ones merge
