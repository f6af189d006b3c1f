"""A plot's shapes as a drawing for a PDF."""

from typing import Any

from reportlab.graphics import shapes
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from escapement.reports.blocks import Json

FONT, SIZE = "SourceSansPro", 7.5
HEIGHT, LEFT, LINE = 125, 34, 10
QUIET, GRID = HexColor("#4d5b68"), HexColor("#e0e6eb")
# The stylesheet's classes: a colour, a line's weight, and its dashes.
STYLES: dict[str, tuple[str, float, Any]] = {
    "wide": ("#5f9bcb", 0.8, None),
    "narrow": ("#9cc3e4", 4, None),
    "minor": ("#9cc3e4", 1, None),
    "filled": ("#e08a1e", 1, None),
    "past": ("#a9b3bc", 0.7, None),
    "forecast": ("#a84b00", 1.1, [4, 3]),
    "point-goal": ("#17603f", 1.1, [4, 3]),
    "second": ("#a84b00", 1.1, [4, 3]),
    "third": ("#17232e", 1.1, [1, 2]),
    "forecast-band": ("#fbefd4", 1, None),
    "goal": ("#d1eee6", 1, None),
}
USUAL = ("#0a5a96", 1.1, None)


def drawing(plot: Json, width: float) -> shapes.Drawing:
    legend = _legend_places(plot, width)
    foot = 16 + LINE * (bool(plot["x_label"]) + (legend[-1][1] + 1 if legend else 0))
    picture = shapes.Drawing(width, HEIGHT + foot + 5)

    def x(percent: float) -> float:
        return LEFT + (width - LEFT - 6) * percent / 100

    def y(percent: float) -> float:
        return foot + HEIGHT * (1 - percent / 100)

    for at, label in plot["y_axis"]:
        picture.add(shapes.Line(x(0), y(at), x(100), y(at), strokeColor=GRID, strokeWidth=0.5))
        picture.add(_words(LEFT - 4, y(at) - 2.5, label, "end"))
    for at, label in plot["x_axis"]:
        picture.add(_words(x(at), foot - LINE, label, "middle"))
    picture.add(_words(x(50), foot - 2 * LINE, plot["x_label"], "middle"))
    for kind, style, _, *at in plot["shapes"]:
        if kind == "rect":
            at = [at[0], at[1], at[0] + at[2], at[1] + at[3]]
        points = [y(n) if place % 2 else x(n) for place, n in enumerate(at)]
        if kind == "dot" or len(points) >= 4:
            picture.add(_shape(kind, style, points))

    kinds = {style: kind for kind, style, *_ in plot["shapes"]}
    for (style, words), (left, line) in zip(plot["legend"], legend, strict=True):
        level = 2 + LINE * (legend[-1][1] - line)
        keys = {"rect": [left, level + 6, left + 10, level - 1], "dot": [left + 5, level + 2.5]}
        flat = [left, level + 2.5, left + 10, level + 2.5]
        picture.add(_shape(kinds[style], style, keys.get(kinds[style], flat)))
        picture.add(_words(left + 13, level, words, "start"))
    return picture


def _legend_places(plot: Json, width: float) -> list[tuple[float, int]]:
    """Each entry's left edge, and its line."""
    places, left, line = [], 0.0, 0
    for _, words in plot["legend"]:
        length = 22 + stringWidth(words, FONT, SIZE)
        if left and left + length > width:
            left, line = 0.0, line + 1
        places.append((left, line))
        left += length
    return places


def _shape(kind: str, style: str, points: list[float]) -> Any:
    code, weight, dashes = STYLES.get(style, USUAL)
    colour = HexColor(code)
    filled: Any = {"fillColor": colour, "strokeColor": None}
    if kind == "dot":
        return shapes.Circle(points[0], points[1], 2.1, **filled)
    if kind == "rect":
        left, top, right, bottom = points
        return shapes.Rect(left, bottom, right - left, top - bottom, **filled)
    return shapes.PolyLine(points, strokeColor=colour, strokeWidth=weight, strokeDashArray=dashes)


def _words(x: float, y: float, words: str, anchor: Any) -> shapes.String:
    return shapes.String(
        x, y, words, fontName=FONT, fontSize=SIZE, fillColor=QUIET, textAnchor=anchor
    )
