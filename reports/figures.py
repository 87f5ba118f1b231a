"""Lay a figure's panels out in equal cells, and render it.

The layout is fixed, not fitted: that is several times quicker, keeps legends off the data, and
lets the page cut the cells apart, so that they stack on a narrow screen.
"""

import io
import math
import warnings
from dataclasses import dataclass
from string import ascii_lowercase

import reports.backend  # noqa: F401

# isort: split
import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from PIL import Image

from reports.content import Cell, Curves, Figure, Panel
from reports.panels import draw_curves, draw_map, legend_entries

DOTS_PER_INCH = 180
# Inches: the cell's width, the axes' height, the margins round the axes, and a legend's row.
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM, _ROW = 4.3, 2.55, 0.74, 0.16, 0.44, 0.52, 0.18
_BAR, _LONGEST_LABEL = 0.76, 58
_STYLE = {
    "font.size": 9,
    "legend.fontsize": 8.5,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "hatch.linewidth": 0.5,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # a $ in a user's label is a $
}


@dataclass(frozen=True)
class Drawing:
    pdf: bytes
    png: bytes
    panels: list[bytes]
    """One PNG for each panel."""


def draw(figure: Figure) -> Drawing:
    columns = min(2, len(figure.panels))
    rows = [figure.panels[i : i + columns] for i in range(0, len(figure.panels), columns)]
    legend_rows = [max(_legend_shape(panel)[0] for panel in row) for row in rows]
    heights = [_TOP + _HEIGHT + _BOTTOM + _ROW * count + 0.08 for count in legend_rows]
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page has the text in full
        canvas = Canvas(figsize=(columns * _WIDTH, sum(heights)), dpi=DOTS_PER_INCH)
        cells = []
        for index, panel in enumerate(figure.panels):
            row, column = divmod(index, columns)
            left, top = column * _WIDTH, sum(heights[:row])
            letter = f"({ascii_lowercase[index % 26]}) " * (len(figure.panels) > 1)
            _draw_cell(canvas, panel, letter, left, top)
            cells.append((left, top, left + _WIDTH, top + heights[row]))
        raster = FigureCanvasAgg(canvas)
        raster.draw()
        size = raster.get_width_height(physical=True)
        image = Image.frombytes("RGBA", size, bytes(raster.buffer_rgba())).convert("RGB")
        pdf = io.BytesIO()
        canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    boxes = ([round(edge * DOTS_PER_INCH) for edge in cell] for cell in cells)
    crops = [image.crop((a, b, min(c, size[0]), min(d, size[1]))) for a, b, c, d in boxes]
    return Drawing(pdf.getvalue(), _png(image), [_png(crop) for crop in crops])


def data(figure: Figure) -> tuple[list[str], list[list[Cell]]]:
    """Header and rows of all that the figure shows; a gap is its word in place of a value."""
    header = ["panel", "series", "x_label", "y_label", "x", "y", "value"]
    rows: list[list[Cell]] = []
    for panel in figure.panels:
        labels = (panel.x.label, panel.y.label)
        if not isinstance(panel, Curves):
            for y, values in zip(panel.ys, panel.values, strict=True):
                pairs = zip(panel.xs, values, strict=True)
                rows += ([panel.title, panel.colour.label, *labels, x, y, v] for x, v in pairs)
        for series in panel.series:
            points = zip(series.x, series.y, strict=True)
            rows += ([panel.title, series.label, *labels, x, v, None] for x, v in points)
    return header, rows


def _draw_cell(canvas: Canvas, panel: Panel, letter: str, left: float, top: float) -> None:
    """`left` and `top` are inches from the figure's top left corner."""
    across, down = canvas.get_size_inches()

    def box(x: float, width: float) -> tuple[float, float, float, float]:
        return x / across, 1 - (top + _TOP + _HEIGHT) / down, width / across, _HEIGHT / down

    width = _WIDTH - _LEFT - _RIGHT
    if isinstance(panel, Curves):
        draw_curves(canvas.add_axes(box(left + _LEFT, width)), panel)
    else:
        axes = canvas.add_axes(box(left + _LEFT, width - _BAR))
        draw_map(axes, canvas.add_axes(box(left + _LEFT + width - _BAR + 0.08, 0.12)), panel)
    corner = ((left + 0.12) / across, 1 - (top + _TOP - 0.22) / down)
    canvas.text(*corner, _shortened(letter + panel.title, 52), size=9.5, weight="bold")
    if entries := legend_entries(panel):
        canvas.legend(
            entries,
            [_shortened(str(entry.get_label()), _LONGEST_LABEL) for entry in entries],
            loc="upper center",
            bbox_to_anchor=(
                (left + _WIDTH / 2 + 0.1) / across,
                1 - (top + _TOP + _HEIGHT + _BOTTOM) / down,
            ),
            ncols=_legend_shape(panel)[1],
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            columnspacing=1.2,
            handlelength=1.8,
            handletextpad=0.5,
            labelspacing=0.35,
        )


def _legend_shape(panel: Panel) -> tuple[int, int]:
    """Rows and columns: as many columns as the labels leave room for."""
    lengths = [len(str(entry.get_label())) for entry in legend_entries(panel)]
    for columns in (4, 3, 2):
        rows = math.ceil(len(lengths) / columns)
        if sum(length + 6 for length in sorted(lengths)[-columns:]) <= _LONGEST_LABEL + 2:
            return rows, columns
    return len(lengths), 1


def _shortened(text: str, length: int) -> str:
    """Keep the end too, where a path has its file and function."""
    return text if len(text) <= length else f"{text[: length // 2 - 1]}…{text[-length // 2 :]}"


def _png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "png", dpi=(DOTS_PER_INCH, DOTS_PER_INCH))
    return buffer.getvalue()
