import pytest
from matplotlib.figure import Figure

from reports.content import Axis, Curves, Map, Series
from reports.panels import draw_curves, draw_map, legend_entries

LOG = Axis("error", log=True, limits=(1e-9, 1.0))


def labels(panel):
    return [entry.get_label() for entry in legend_entries(panel)]


def test_gaps_and_values_off_the_scale_are_marked_and_explained():
    y = [1e-3, "skipped", "undecided", "not finite", 0.0]
    panel = Curves("", Axis("x"), LOG, [Series("one", [1, 2, 3, 4, 5], y)])
    axes = Figure().add_subplot()
    draw_curves(axes, panel)
    assert labels(panel) == ["one", "off scale", "skipped", "undecided", "not finite"]
    marks = axes.lines[1:]
    assert [list(line.get_xdata()) for line in marks] == [[5], [2], [3], [4]]
    assert len({line.get_marker() for line in marks}) == 4
    assert axes.get_xlim()[0] < 1 and axes.get_xlim()[1] > 5


def test_a_panel_with_nothing_but_gaps_still_spans_its_points():
    series = Series("one", [1e2, 1e4], ["skipped", "skipped"])
    figure = Figure()
    axes = figure.add_subplot()
    draw_curves(axes, Curves("", Axis("x", log=True), Axis("y", log=True), [series]))
    figure.draw_without_rendering()
    assert axes.get_xlim()[0] <= 1e2 and axes.get_xlim()[1] >= 1e4


@pytest.mark.parametrize("values", [[-0.2, 0.5], [0.1, 0.5], [0.0, 0.0]])
def test_a_diverging_map_is_centred_on_zero(values):
    panel = Map(
        "", Axis("x"), Axis("y"), Axis("W"), [0, 1, 2], [0], [[*values, "skipped"]], "diverging"
    )
    axes, bar = Figure().subplots(2)
    draw_map(axes, bar, panel)
    mesh, hatched = axes.collections
    assert mesh.norm(0.0) == 0.5
    assert len(hatched.get_paths()) == 1
    assert labels(panel) == ["skipped"]
