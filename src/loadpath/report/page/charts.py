"""Lays out a check's figures for the template, in the units of their SVG."""

import base64
import io
import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from markupsafe import Markup, escape
from PIL import Image, ImageColor
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array
from loadpath.memory import raise_if_out_of_memory
from loadpath.report.figures import (
    Diagram,
    Drawing,
    Figure,
    Interaction,
    Map,
    Maps,
    Perimeters,
    Plan,
)

_log = logging.getLogger("loadpath")

_AMOUNTS = ("#ffffe0", "#e3f4b8", "#b5e2b4", "#7fcdbb", "#46b3c3", "#2389bc", "#2459a6")
_STEPS = (0.5, 1, 2, 3, 4, 6, 8)
"""Finer at the low end, so that spans still show beside the moments over a column."""
_BEYOND, _UNBOUNDED = "#3b1466", "#8a8a8a"
_RATIOS = {
    0.25: "#f2f7fb", 0.5: "#d3e5f3", 0.75: "#a5cbe4", 1.0: "#6baed6",
    1.25: "#fee0a0", 1.5: "#fdb863", 2.0: "#e08214",
}  # fmt: skip
"""Upper bounds. There is no red, which the page keeps for failures."""
_HIGH_RATIO = "#8c4a08"
_SCALE_COVERS = 99.5
"""In percent of the cells, so that a singular peak does not flatten the rest."""
_PIXELS_PER_CELL = 4
_LONGEST = 200.0
_ALONG_A_BEAM = (520.0, 170.0)
_HEADROOM = 2.0
"""A resistance of more than this many times the largest demand is drawn at the edge."""
_LEFT, _TOP, _RIGHT, _BOTTOM = 38.0, 16.0, 14.0, 28.0


@dataclass(frozen=True, eq=False)
class Axes:
    low: Array
    high: Array
    size: Array
    names: tuple[str, str]
    _paths: dict[tuple[BaseGeometry | None, int], str] = field(default_factory=dict)
    """The maps of one figure all show the same slab and supports."""

    @property
    def view_box(self) -> str:
        width, height = self.size + np.array([_LEFT + _RIGHT, _TOP + _BOTTOM])
        return f"{-_LEFT} {-_TOP} {width:.1f} {height:.1f}"

    def place(self, points: Array) -> Array:
        shares = (points - self.low) / (self.high - self.low)
        return np.asarray(((shares * (1, -1) + (0, 1)) * self.size).round(1))

    def ticks(self, axis: int) -> list[tuple[float, str]]:
        low, high = sorted((self.low[axis], self.high[axis]))
        step = _round_up((high - low) / max(self.size[axis] / 24, 1))
        values = np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
        places = self.place(values[:, None])[:, axis].tolist()
        return [(at, f"{value:g}") for at, value in zip(places, values.tolist(), strict=True)]

    @cached_property
    def scales(self) -> Markup:
        """Both axes with their ticks and names, as SVG."""
        (width, height), along, up = self.size.tolist(), self.ticks(0), self.ticks(1)
        marks = [f"M{at},{height}v3" for at, _ in along] + [f"M0,{at}h-3" for at, _ in up]
        under = [f'<text x="{at}" y="{height}" dy="13">{value}</text>' for at, value in along]
        beside = [f'<text x="-5" y="{at}" dy="3">{value}</text>' for at, value in up]
        return Markup(
            f'<path class="axis" d="M0,0V{height}H{width}{"".join(marks)}"/>\n'
            f'<g text-anchor="middle">{"".join(under)}'
            f'<text x="{width / 2}" y="{height}" dy="25">{escape(self.names[0])}</text>'
            f'<text y="-7">{escape(self.names[1])}</text></g>\n'
            f'<g text-anchor="end">{"".join(beside)}</g>'
        )

    def path(self, shape: BaseGeometry | None, dimension: int) -> str:
        """Of the shape's lines or of its areas, as far as they are in view."""
        if (shape, dimension) not in self._paths:
            self._paths[shape, dimension] = self._traced(shape, dimension)
        return self._paths[shape, dimension]

    @cached_property
    def _window(self) -> BaseGeometry:
        return shapely.box(*self.low, *self.high)

    def _traced(self, shape: BaseGeometry | None, dimension: int) -> str:
        parts = shapely.get_parts(shape)
        near = parts[shapely.get_dimensions(parts) >= dimension]
        if not len(near):
            return ""
        parts = shapely.get_parts(shapely.intersection(near, self._window))
        parts = parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)]
        return "".join(
            self.line(shapely.get_coordinates(line)) + ("Z" if dimension == 2 else "")
            for line in (shapely.get_rings(parts) if dimension == 2 else parts)
        )

    def line(self, points: Array) -> str:
        return "M" + " ".join(f"{x:g},{y:g}" for x, y in self.place(points).tolist())

    def around(self, shape: BaseGeometry) -> str:
        return self.path(self._window.difference(shape), 2)


@dataclass(frozen=True)
class Chart:
    kind: str
    figure: Figure
    axes: Axes
    layout: Mapping[str, object]


def drawn(drawing: Drawing, render: Callable[[Chart], str]) -> list[str] | None:
    """None if it breaks, which must not cost the reader the verdicts."""
    try:
        return [render(_chart(figure)) for figure in drawing()]
    except Exception as error:
        raise_if_out_of_memory(error)
        _log.debug("a figure could not be drawn", exc_info=True)
        return None


def _chart(figure: Figure) -> Chart:
    if isinstance(figure, Maps):
        return _maps(figure)
    if isinstance(figure, Diagram):
        return _diagram(figure)
    return _perimeters(figure) if isinstance(figure, Perimeters) else _interaction(figure)


def _round_up(value: float, steps: tuple[float, ...] = (1, 2, 5)) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (*steps, 10) if step * power >= value)


def _plan_axes(plan: Plan, subject: BaseGeometry, margin: float) -> Axes:
    low, high = np.reshape(subject.bounds, (2, 2)) + np.array([[-margin], [margin]])
    size = ((high - low) * _LONGEST / (high - low).max()).round(1)
    return Axes(low, high, size, (f"{plan.axes[0]} [m]", f"{plan.axes[1]} [m]"))


def _maps(figure: Maps) -> Chart:
    axes = _plan_axes(figure.plan, figure.plan.slab, 0.35)
    every = np.concatenate([each.values.ravel() for each in figure.maps])
    finite = every[np.isfinite(every)]
    if figure.is_ratio:
        bounds, colours = list(_RATIOS), [*_RATIOS.values(), _HIGH_RATIO]
    else:
        most = max(float(np.percentile(finite, _SCALE_COVERS)) if len(finite) else 0.0, 1.0)
        step = _round_up(most / _STEPS[-1], (1, 1.5, 2, 3, 4, 5))
        count = 1 + sum(step * each < most for each in _STEPS[:-1])
        bounds, colours = [step * each for each in _STEPS[:count]], [*_AMOUNTS[:count], _BEYOND]
    corners = axes.place(np.reshape(figure.plan.slab.bounds, (2, 2)))
    layout = {
        "box": [*corners.min(axis=0), *np.ptp(corners, axis=0).round(1)],
        "scale": list(zip(bounds, colours, strict=False)),
        "beyond": colours[-1] if (finite > bounds[-1]).any() else None,
        "unbounded": _UNBOUNDED if np.isinf(every).any() else None,
        "maps": [
            (
                each.name,
                np.isinf(each.values).any(),
                _png(each.values, bounds, colours),
                *_peak(each, figure.plan, axes),
            )
            for each in figure.maps
        ],
    }
    return Chart("maps", figure, axes, layout)


def _peak(shown: Map, plan: Plan, axes: Axes) -> tuple[float, Array | None]:
    values = np.where(np.isfinite(shown.values), shown.values, 0.0)
    cell = np.array(np.unravel_index(values.argmax(), values.shape))
    low, high = np.reshape(plan.slab.bounds, (2, 2))
    point = low + ((cell + 0.5) / values.shape)[::-1] * (high - low)
    return float(values.max()), axes.place(point) if values.max() > 0 else None


def _png(values: Array, bounds: list[float], colours: list[str]) -> str:
    if np.isnan(values).any():
        from scipy import ndimage

        # Cells off the slab copy their neighbours, so that the colours reach the outline.
        nearest = ndimage.distance_transform_edt(
            np.isnan(values), return_distances=False, return_indices=True
        )
        values = values[tuple(nearest)]
    filled = values[::-1]
    smooth = _enlarged(np.minimum(filled, 1.5 * bounds[-1]))
    classes = np.zeros(smooth.shape, dtype=np.uint8)
    for bound in bounds:
        classes += ~(smooth <= bound)
    if np.isinf(filled).any():
        classes[_enlarged(np.isinf(filled).astype(float)) > 0.5] = len(colours)
    image = Image.fromarray(classes)
    image.putpalette([part for each in (*colours, _UNBOUNDED) for part in ImageColor.getrgb(each)])
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=4)
    return base64.b64encode(png.getvalue()).decode()


def _enlarged(cells: Array) -> Array:
    """Interpolated linearly between the centres of the cells."""
    image = Image.fromarray(cells.astype(np.float32))
    size = image.width * _PIXELS_PER_CELL, image.height * _PIXELS_PER_CELL
    return np.asarray(image.resize(size, Image.Resampling.BILINEAR))


def _perimeters(figure: Perimeters) -> Chart:
    subject = shapely.geometrycollections([figure.near, figure.inner, figure.outer])
    axes = _plan_axes(figure.plan, subject, 0.4)
    return Chart("perimeters", figure, axes, {})


def _interaction(figure: Interaction) -> Chart:
    curve = figure.curve[:, ::-1]
    points = np.outer([0.0, figure.n_d, figure.n_rd], [figure.eccentricity, 1.0])
    every = np.concatenate([curve, points])
    low, high = every.min(axis=0), every.max(axis=0)
    spare = 0.06 * (high - low)
    axes = Axes(low - spare * (0, 1), high + spare, np.full(2, _LONGEST), ("M [kNm]", "N [kN]"))
    layout = {
        "curve": axes.line(curve),
        "ray": axes.line(points),
        "design": axes.place(points[1]),
        "resistance": axes.place(points[2]),
    }
    return Chart("interaction", figure, axes, layout)


def _diagram(figure: Diagram) -> Chart:
    x, demand = figure.x, figure.demand
    most = _HEADROOM * max(float(np.abs(demand).max()), 1e-3)
    resistance = np.clip(figure.resistance, -most, most)
    every = np.concatenate(
        [demand, resistance, *([] if figure.shifted is None else [figure.shifted])]
    )
    spare = 0.06 * max(float(np.ptp(every)), 1e-3)
    low, high = (every.min() - spare, every.max() + spare)[:: -1 if figure.is_downward else 1]
    supports = np.clip(figure.supports, x[0] - 0.3, x[-1] + 0.3)
    first, last = supports.min(initial=x[0]), supports.max(initial=x[-1])
    names = ("x [m]", figure.quantity)
    axes = Axes(np.array([first, low]), np.array([last, high]), np.array(_ALONG_A_BEAM), names)

    def lines(rows: Array) -> str:
        return "".join(axes.line(np.column_stack([x, row])) for row in rows)

    outline = np.column_stack(
        [np.concatenate([x, x[::-1]]), np.concatenate([demand[0], demand[1, ::-1]])]
    )
    layout = {
        "demand": axes.line(outline) + "Z",
        "shifted": None if figure.shifted is None else lines(figure.shifted),
        "resistance": lines(resistance),
        "is_cut": bool((resistance != figure.resistance).any()),
        "zero": axes.line(np.array([[first, 0.0], [last, 0.0]])),
        "supports": "".join(
            axes.line(np.array([[a, low], [b, low], [b, high], [a, high]])) + "Z"
            for a, b in supports
        ),
    }
    return Chart("diagram", figure, axes, layout)
