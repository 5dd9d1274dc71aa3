"""Draw a small SVG plot on fixed axes, in millimetres. A series is one node, so the PDF renders fast."""

import base64
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.reports.charts.markers import MARKERS, marker_at

INK = "#17466b"
_ACCENT = "#b4530a"

MAIN = f'fill="none" stroke="{INK}" stroke-width="0.6" stroke-linejoin="round"'
DASHED = f'fill="none" stroke="{_ACCENT}" stroke-width="0.45" stroke-dasharray="2.2 0.9"'
DOTTED = 'fill="none" stroke="#333" stroke-width="0.4" stroke-dasharray="0.4 0.7"'
DASH_DOT = 'fill="none" stroke="#2d6a4f" stroke-width="0.4" stroke-dasharray="3.2 0.7 0.4 0.7"'
THIN = 'fill="none" stroke="#555" stroke-width="0.2"'
BAND = 'fill="#d3e0ea"'
BAR = 'fill="#7d9db7"'
DOT = f'fill="{INK}"'
MARK = f'fill="white" stroke="{_ACCENT}" stroke-width="0.6"'

WIDTH = 174

_GRID = 'fill="none" stroke="#bbb" stroke-width="0.1"'
_AXIS = 'fill="none" stroke="#666" stroke-width="0.2"'
_FONT = 2.646
_TEXT = f'font-family="DejaVu Sans" font-size="{_FONT}" fill="#333"'
_CHAR_WIDTH = 0.66 * _FONT
_TOP, _RIGHT, _BOTTOM = 2, 7, 5
_FAR_OUTSIDE = 1000
_RESOLUTION = 0.3


class Series(NamedTuple):
    """The line, fill and marker that distinguish one series from others of its kind."""

    line: str
    fill: str
    marker: str


_COLOURS = (INK, _ACCENT, "#2d6a4f", "#333", "#7a3e8c")
SERIES = tuple(
    Series(
        f'fill="none" stroke="{colour}" stroke-width="0.3"'
        + (' stroke-dasharray="1.6 0.7"' if is_open else ""),
        f'fill="{"white" if is_open else colour}" stroke="{colour}" stroke-width="0.25"',
        marker,
    )
    for first in (0, 1)
    for index, (colour, marker) in enumerate(zip(_COLOURS, MARKERS, strict=True))
    for is_open in [(index + first) % 2]
)


class Axis(NamedTuple):
    low: float
    high: float
    labels: Mapping[float, str]
    title: str = ""
    has_grid: bool = True


@dataclass(frozen=True)
class Chart:
    """A finished chart, its pictures as `data:` URIs. The template sets titles and legend, so they wrap."""

    picture: str
    height: float
    x_title: str
    y_title: str
    legend: Sequence[tuple[str, str]]


@dataclass
class Plot:
    """A chart being drawn. Series appear in the order added, clipped at the axes; NaN leaves a gap."""

    x: Axis
    y: Axis
    height: float
    _series: list[str] = field(default_factory=list)
    _legend: list[tuple[str, str]] = field(default_factory=list)

    def line(self, x: ArrayLike, y: ArrayLike, style: str, label: str) -> None:
        segments = self._segments(x, y)
        self._add("".join(f"M{_points(*segment)}" for segment in segments), style, label, "M0 1.5H8")

    def lines(self, paths: Iterable[ArrayLike], style: str, label: str) -> None:
        """Draw several lines as one series. Each path is a list of (x, y)."""
        self._add("".join(self._outlines(paths)), style, label, "M0 1.5H8")

    def area(self, rings: Iterable[ArrayLike], label: str) -> None:
        outline = "".join(f"{ring}Z" for ring in self._outlines(rings))
        self._add(outline, f'{BAND} fill-rule="evenodd"', label, "M0 0H8V3H0Z")

    def horizontal_band(self, left: ArrayLike, right: ArrayLike, y: ArrayLike, label: str) -> None:
        rows = np.column_stack([left, right, y])
        rows = rows[np.isfinite(rows).all(axis=1)]
        self.area([np.concatenate([rows[:, [0, 2]], rows[::-1, 1:]])], label)

    def label(self, x: float, y: float, text: str) -> None:
        """Write text on a white patch, moved inside the frame if need be."""
        half = _CHAR_WIDTH * len(text) / 2 + 0.3
        across = float(np.clip(self._svg_x(x), self._left + half + 0.3, WIDTH - _RIGHT - half))
        down = float(np.clip(self._svg_y(y), _TOP + 1.5, self.height - _BOTTOM - 1.8))
        patch = _path(
            f"M{across - half:.2f} {down - 1.5:.2f}h{2 * half:.2f}v3h{-2 * half:.2f}Z", 'fill="white"'
        )
        self._series.append(f"{patch}<g {_TEXT}>{_text(across, down + 0.95, 'middle', text)}</g>")

    def horizontal_line(self, y: float, style: str, label: str) -> None:
        self.line([self.x.low, self.x.high], [y, y], style, label)

    def band(self, x: ArrayLike, under: ArrayLike, over: ArrayLike, label: str) -> None:
        segments = self._segments(x, under, over)
        outline = "".join(f"M{_points(at, a)} {_points(at[::-1], b[::-1])}Z" for at, a, b in segments)
        self._add(outline, BAND, label, "M0 0H8V3H0Z")

    def boxes(self, corners: Sequence[tuple[float, float, float, float]], label: str) -> None:
        """Draw rectangles, each given by two opposite corners as (x1, y1, x2, y2)."""
        segments = (segment.ravel() for a, b, c, d in corners for segment in self._segments([a, c], [b, d]))
        self._add(
            "".join(f"M{a:.2f} {b:.2f}H{c:.2f}V{d:.2f}H{a:.2f}Z" for a, c, b, d in segments),
            BAR,
            label,
            "M2 0H6V3H2Z",
        )

    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        style: str = DOT,
        size: float = 0.8,
        marker: str = "diamond",
    ) -> None:
        places = (place for segment in self._segments(x, y) for place in segment.T)
        self._add(
            "".join(marker_at(marker, a, b, size) for a, b in places),
            style,
            label,
            marker_at(marker, 4, 1.5, 1),
        )

    def chart(self) -> Chart:
        left, right, floor = self._left, WIDTH - _RIGHT, self.height - _BOTTOM
        across = dict(zip(self._svg_x(list(self.x.labels)), self.x.labels.values(), strict=True))
        down = dict(zip(self._svg_y(list(self.y.labels)), self.y.labels.values(), strict=True))
        grid = [f"M{x:.2f} {_TOP}V{floor:.2f}" for x in across if self.x.has_grid]
        grid += [f"M{left:.2f} {y:.2f}H{right}" for y in down if self.y.has_grid]
        texts = [_text(x, floor + 3.8, "middle", label) for x, label in across.items()]
        texts += [_text(left - 1.5, y + 0.95, "end", label) for y, label in down.items()]
        frame = f"M{left:.2f} {_TOP - 1}H{right + 2}V{floor:.2f}H{left:.2f}Z"
        body = (
            f'<clipPath id="c"><path d="{frame}"/></clipPath>'
            f'{_path("".join(grid), _GRID)}<g clip-path="url(#c)">{"".join(self._series)}</g>'
            f"{_path(f'M{left:.2f} {_TOP}V{floor:.2f}H{right}', _AXIS)}"
            f"<g {_TEXT}>{''.join(texts)}</g>"
        )
        return Chart(
            _data_uri(body, WIDTH, self.height), self.height, self.x.title, self.y.title, self._legend
        )

    @property
    def _left(self) -> float:
        return max(7, 2.5 + _CHAR_WIDTH * max(map(len, self.y.labels.values()), default=0))

    def _svg_x(self, x: ArrayLike) -> NDArray[np.float64]:
        return _scaled(x, self.x, self._left, WIDTH - _RIGHT)

    def _svg_y(self, y: ArrayLike) -> NDArray[np.float64]:
        return _scaled(y, self.y, self.height - _BOTTOM, _TOP)

    def _segments(self, x: ArrayLike, *ys: ArrayLike) -> list[NDArray[np.float64]]:
        places = np.array([self._svg_x(x), *map(self._svg_y, ys)])
        known = np.flatnonzero(np.isfinite(places).all(axis=0))
        gaps = np.flatnonzero(np.diff(known) > 1) + 1
        return [places[:, segment] for segment in np.split(known, gaps) if segment.size]

    def _outlines(self, paths: Iterable[ArrayLike]) -> list[str]:
        columns = (np.asarray(path, dtype=float).T for path in paths)
        return [f"M{_points(*segment)}" for x_y in columns for segment in self._segments(*x_y)]

    def _add(self, outline: str, style: str, label: str, swatch: str) -> None:
        self._series.append(_path(outline, style))
        if outline and label:
            self._legend.append((_data_uri(_path(swatch, style), 8, 3), label))


def _scaled(values: ArrayLike, axis: Axis, start: float, end: float) -> NDArray[np.float64]:
    shares = (np.asarray(values, dtype=float) - axis.low) / (axis.high - axis.low)
    shares = np.where(np.isfinite(shares), shares, np.nan)
    return np.asarray(start + (end - start) * np.clip(shares, -_FAR_OUTSIDE, _FAR_OUTSIDE), dtype=float)


def _points(x: NDArray[np.float64], y: NDArray[np.float64]) -> str:
    """Format points for an SVG path, dropping those too close to the one before to be seen."""
    first, *others = zip(x.tolist(), y.tolist(), strict=True)
    kept = [first]
    for point in others:
        if math.dist(point, kept[-1]) > _RESOLUTION or point is others[-1]:
            kept.append(point)
    return " ".join(f"{a:.2f} {b:.2f}" for a, b in kept)


def _path(outline: str, style: str) -> str:
    return f'<path d="{outline}" {style}/>' if outline else ""


def _text(x: float, y: float, anchor: str, text: str) -> str:
    # XML has no place for control characters, which a user's text may hold.
    shown = escape("".join(letter if letter.isprintable() else " " for letter in text))
    return f'<text x="{x:.2f}" y="{y:.2f}" text-anchor="{anchor}">{shown}</text>'


def _data_uri(body: str, width: float, height: float) -> str:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">{body}</svg>'
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
