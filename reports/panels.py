"""Draw one panel, curves or a map, on given axes. Gaps in the data are always drawn as such."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, get_args

import numpy as np
from matplotlib import colormaps, colors, patheffects, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from reports.content import Axis, Curves, Gap, Guide, Map, Panel, Series, Value
from reports.notation import number, power_of_ten

# Okabe and Ito's colours; the markers differ too, for pages printed in grey.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#222222")
_MARKERS = ("o", "s", "^", "D", "P", "X", "*")
_GAP_MARKERS = {"skipped": "x", "undecided": "d", "not finite": "*", "refuted": "2", "open": "o"}
_GAP_HATCHES = {
    "skipped": "////",
    "undecided": "....",
    "not finite": "xxxx",
    "refuted": "",
    "open": "oo",
}
_BORDER_COLOURS = ("#D55E00", "#F0E442", "#FFFFFF", "#CC79A7")
_PALETTES = {"sequential": "viridis", "diverging": "RdBu_r", "steps": "cividis"}
_OFF_SCALE: dict[str, Any] = {
    "marker": "v",
    "linestyle": "none",
    "markersize": 6,
    "markerfacecolor": "white",
}
_GAP_ROW = 0.04  # of the axes' height
_HALO = [patheffects.withStroke(linewidth=2.6, foreground="white")]


def legend_entries(panel: Panel) -> list[Artist]:
    """What the legend shows: the labelled series, then each kind of gap that occurs."""
    entries: list[Artist] = [
        Line2D([], [], label=series.label, **_look(panel, series, index))
        for index, series in enumerate(panel.series)
        if series.label
    ]
    if isinstance(panel, Map):
        entries += (
            Line2D([], [], label=f"within {number(level)}", **_border_look(rank))
            for rank, level in enumerate(panel.borders)
        )
        return entries + [Patch(label=gap, **_hatching(gap)) for gap in _gaps(panel.values)]
    if any(_off_scale(panel, series).any() for series in panel.series):
        entries.append(Line2D([], [], label="off scale", color="0.3", **_OFF_SCALE))
    gaps = _gaps(series.y for series in panel.series)
    return entries + [Line2D([], [], label=gap, color="0.3", **_gap_look(gap)) for gap in gaps]


def draw_curves(axes: Axes, panel: Curves) -> None:
    _scale(axes, panel)
    for index, series in enumerate(panel.series):
        y, look = _numbers(series.y), _look(panel, series, index)
        beyond = _off_scale(panel, series)
        if panel.y.limits and "marker" in look:
            y = np.clip(y, *panel.y.limits)
        axes.plot(series.x, np.where(y > 0, y, np.nan) if panel.y.log else y, **look)
        for marker, side in (("v", np.less), ("^", np.greater)):
            if (pinned := beyond & side(_numbers(series.y), y)).any():
                x, arrow = np.array(series.x)[pinned], {**_OFF_SCALE, "marker": marker}
                axes.plot(x, y[pinned], color=look["color"], **arrow)
    _limit(axes, panel, headroom=_GAP_ROW * _mark_gaps(axes, panel))
    axes.grid(color="0.9", linewidth=0.6)
    _draw_guides(axes, panel.guides)


def draw_map(axes: Axes, bar: Axes, panel: Map) -> None:
    _scale(axes, panel)
    values = np.array([_numbers(row) for row in panel.values])
    palette, norm = _colouring(panel, values[np.isfinite(values)])
    if panel.colour.log:
        values = np.maximum(values, norm.vmin)
    x, y = _edges(panel.xs, panel.x.log), _edges(panel.ys, panel.y.log)
    mesh = axes.pcolormesh(x, y, values, cmap=palette, norm=norm, rasterized=True)
    for gap in _gaps(panel.values):
        cells = [
            [(x[i], y[j]), (x[i + 1], y[j]), (x[i + 1], y[j + 1]), (x[i], y[j + 1])]
            for j, row in enumerate(panel.values)
            for i, value in enumerate(row)
            if value == gap
        ]
        axes.add_collection(PolyCollection(cells, **_hatching(gap)))
    for rank, level in enumerate(panel.borders):
        sides = _sides(np.array([_numbers(row) for row in panel.values]) <= level, x, y)
        axes.add_collection(LineCollection(sides, capstyle="round", **_border_look(rank)))
    for index, series in enumerate(panel.series):
        axes.plot(series.x, _numbers(series.y), **_look(panel, series, index))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    _limit(axes, panel)
    axes.figure.colorbar(mesh, cax=bar, label=panel.colour.label)
    _ticks(bar.yaxis, panel.colour, integer=panel.palette == "steps")


def _look(panel: Panel, series: Series, index: int) -> dict[str, Any]:
    slot = (index if series.colour is None else series.colour) % len(_COLOURS)
    look: dict[str, Any] = {
        "color": _COLOURS[slot],
        "linestyle": {"dashed": "--", "points": "none", "rings": "none"}.get(series.style, "-"),
        "linewidth": 1.0 if series.style == "dashed" else 1.4,
    }
    if series.style in ("joined", "points"):
        look |= {"marker": _MARKERS[slot], "markersize": 7 if _MARKERS[slot] == "*" else 3.8}
    if series.style == "rings":
        look |= {"marker": "o", "markersize": 7, "markerfacecolor": "none", "markeredgewidth": 0.7}
    if isinstance(panel, Map):
        look |= {"color": "black", "path_effects": _HALO}
        if series.style == "points":
            look["markersize"] *= 1.4
    return look


def _gap_look(gap: Gap) -> dict[str, Any]:
    return {"marker": _GAP_MARKERS[gap], "linestyle": "none", "markersize": 6, "mfc": "none"}


def _hatching(gap: Gap) -> dict[str, Any]:
    face = "#F6D5C0" if gap == "refuted" else "0.94"
    return {"facecolor": face, "edgecolor": "0.55", "linewidth": 0, "hatch": _GAP_HATCHES[gap]}


def _border_look(rank: int) -> dict[str, Any]:
    """Each is thinner than the last, so that borders which coincide all show."""
    width = max(3.6 - 0.9 * rank, 0.9)
    rim = patheffects.withStroke(linewidth=width + 0.6, foreground="0.15")
    colour = _BORDER_COLOURS[rank % len(_BORDER_COLOURS)]
    return {"color": colour, "linewidth": width, "path_effects": [rim]}


def _sides(inside: NDArray[np.bool_], x: NDArray[np.float64], y: NDArray[np.float64]) -> list[Any]:
    """The segments between a cell that is inside and one that is not."""
    upright = np.argwhere(inside[:, 1:] != inside[:, :-1])
    level = np.argwhere(inside[1:] != inside[:-1])
    sides = [[(x[i + 1], y[j]), (x[i + 1], y[j + 1])] for j, i in upright]
    return sides + [[(x[i], y[j + 1]), (x[i + 1], y[j + 1])] for j, i in level]


def _gaps(rows: Iterable[Sequence[Value]]) -> list[Gap]:
    found = {value for row in rows for value in row if isinstance(value, str)}
    return [gap for gap in get_args(Gap) if gap in found]


def _off_scale(panel: Curves, series: Series) -> NDArray[np.bool_]:
    """Markers beyond the limits, which are pinned to the edge. A plain line just leaves."""
    y = _numbers(series.y)
    if not panel.y.limits or series.style not in ("joined", "points"):
        return np.zeros(len(y), bool)
    return (y < panel.y.limits[0]) | (y > panel.y.limits[1])


def _mark_gaps(axes: Axes, panel: Curves) -> int:
    """One row of marks along the top for each colour with gaps. Returns the number of rows."""
    rows: dict[str, int] = {}
    for index, series in enumerate(panel.series):
        colour = _look(panel, series, index)["color"]
        for gap in _gaps([series.y]):
            x = [x for x, y in zip(series.x, series.y, strict=True) if y == gap]
            heights = [0.97 - _GAP_ROW * rows.setdefault(colour, len(rows))] * len(x)
            axes.plot(x, heights, c=colour, transform=axes.get_xaxis_transform(), **_gap_look(gap))
    return len(rows)


def _draw_guides(axes: Axes, guides: Sequence[Guide]) -> None:
    line: dict[str, Any] = {"color": "0.4", "linewidth": 0.8, "linestyle": ":"}
    text: dict[str, Any] = {"color": "0.25", "size": 8, "va": "bottom"}
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    upright = sorted(
        (g.value, g.label) for g in guides if g.axis == "x" and left <= g.value <= right
    )
    to_share = axes.transScale + axes.transLimits
    shares = [to_share.transform((value, high))[0] for value, _ in upright]
    # Labels stand above the frame, clear of the data, and lean apart if they would touch.
    crowded = len(shares) == 2 and shares[1] - shares[0] < 0.2
    for index, (value, label) in enumerate(upright):
        axes.axvline(value, **line)
        side = ("right", "left")[index] if crowded else "center"
        axes.text(value, 1.005, f" {label} ", transform=axes.get_xaxis_transform(), ha=side, **text)
    for guide in guides:
        if guide.axis == "y" and low <= guide.value <= high:
            axes.axhline(guide.value, **line)
            where, upwards = axes.get_yaxis_transform(), {**text, "va": "center", "rotation": 90}
            axes.text(1.01, guide.value, guide.label, transform=where, **upwards)


def _numbers(values: Sequence[Value]) -> NDArray[np.float64]:
    return np.array([math.nan if isinstance(value, str) else value for value in values], float)


def _scale(axes: Axes, panel: Panel) -> None:
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    axes.set(xlabel=panel.x.label, ylabel=panel.y.label)
    for axis, side in ((panel.x, "xlim"), (panel.y, "ylim")):
        if axis.log and not _has_positive(panel, side):
            axes.set(**{side: (1, 10)})  # Matplotlib cannot scale an empty logarithmic axis


def _has_positive(panel: Panel, side: str) -> bool:
    if isinstance(panel, Map):
        return True
    rows = (series.x if side == "xlim" else series.y for series in panel.series)
    return any(not isinstance(value, str) and value > 0 for row in rows for value in row)


def _limit(axes: Axes, panel: Panel, headroom: float = 0.0) -> None:
    if panel.x.limits:
        axes.set_xlim(panel.x.limits)
    low, high = panel.y.limits or axes.get_ylim()
    axes.set_ylim(low, high)
    whole = isinstance(panel, Curves) and all(
        float(x).is_integer() for series in panel.series for x in series.x
    )
    _ticks(axes.xaxis, panel.x, integer=whole)
    _ticks(axes.yaxis, panel.y, integer=False)
    margin = 0.03 if panel.y.limits and isinstance(panel, Curves) else 0.0
    below, above = -margin, (1 + margin) / (1 - min(headroom, 0.5))
    if panel.y.log:
        axes.set_ylim(low * (high / low) ** below, low * (high / low) ** above)
    else:
        axes.set_ylim(low + (high - low) * below, low + (high - low) * above)


def _ticks(side: Any, axis: Axis, *, integer: bool) -> None:
    """Ticks in plain Unicode: mathtext would triple the drawing time."""
    low, high = sorted(side.get_view_interval())
    decades = math.log10(high) - math.log10(low) if axis.log else 0.0
    side.set_minor_locator(ticker.NullLocator())
    side.set_major_formatter(lambda value, _: _plain(value))
    if decades > 2.6:
        stride = next(s for s in (1, 2, 3, 5, 10, 20, 50, 100) if decades / s <= 7.5)
        first = math.ceil(math.log10(low) / stride - 1e-9)
        last = math.floor(math.log10(high) / stride + 1e-9)
        side.set_major_locator(
            ticker.FixedLocator([10.0 ** (n * stride) for n in range(first, last + 1)])
        )
        side.set_major_formatter(lambda value, _: _decade(value))
    elif decades > 0.7:
        side.set_major_locator(ticker.LogLocator(subs=(1, 3) if decades > 1.6 else (1, 2, 5)))
    else:
        side.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=integer))


def _plain(value: float) -> str:
    return f"{value:.8g}".replace("-", "−") if 1e-3 <= abs(value) < 1e5 else number(float(value), 8)


def _decade(value: float) -> str:
    exponent = round(math.log10(value))
    return {0: "1", 1: "10"}.get(exponent, power_of_ten(exponent))


def _edges(centres: Sequence[float], log: bool) -> NDArray[np.float64]:
    middle = np.log10(centres) if log else np.array(centres, float)
    half = np.diff(middle) / 2 if len(middle) > 1 else np.array([0.5])
    edges = np.concatenate([middle[:1] - half[0], middle[:-1] + half, middle[-1:] + half[-1]])
    return 10**edges if log else edges


def _colouring(panel: Map, values: NDArray[np.float64]) -> tuple[colors.Colormap, Any]:
    palette = colormaps[_PALETTES[panel.palette]]
    if panel.colour.log:
        values = values[values > 0]
    span = (values.min(), values.max()) if values.size else (1.0, 10.0)
    low, high = panel.colour.limits or span
    if panel.palette == "diverging":
        reach = max(abs(low), abs(high)) or 1.0
        return palette, colors.Normalize(-reach, reach)
    if panel.palette == "steps":
        count = min(round(high - low) + 1, 256)
        return palette.resampled(count), colors.Normalize(low - 0.5, high + 0.5)
    return palette, (colors.LogNorm if panel.colour.log else colors.Normalize)(low, high)
