"""Draw point markers as SVG paths."""

_CORNERS = {
    "diamond": ((-1, 0), (0, -1), (1, 0), (0, 1)),
    "triangle": ((-1, 0.8), (0, -1), (1, 0.8)),
    "square": ((-0.75, -0.75), (0.75, -0.75), (0.75, 0.75), (-0.75, 0.75)),
    "wedge": ((-1, -0.8), (0, 1), (1, -0.8)),
    "hourglass": ((-0.9, -0.9), (0.9, -0.9), (-0.9, 0.9), (0.9, 0.9)),
}
MARKERS = tuple(_CORNERS)


def marker_at(name: str, x: float, y: float, size: float) -> str:
    return f"M{' '.join(f'{x + size * a:.2f} {y + size * b:.2f}' for a, b in _CORNERS[name])}Z"
