"""A bar chart in SVG: for each pattern set, each program's speed as a share of the fastest's."""

from collections.abc import Mapping
from html import escape

from table import number

COLOURS = ("#1f77d0", "#e8833a", "#8a94a0")
WIDTH, LEFT, BAR, BAR_LENGTH, GAP, TOP = 720, 130, 14, 500, 12, 58


def draw(title: str, speeds: Mapping[str, Mapping[str, float]]) -> str:
    """`speeds` is by group, and then by program."""

    def text(x: float, y: float, content: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(content)}</text>'

    def bar(x: float, y: float, width: float, colour: str) -> str:
        return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{BAR - 2}" rx="2" fill="{colour}"/>'

    parts = [text(16, 24, title, 'font-size="14" font-weight="600"')]
    for index, (program, colour) in enumerate(zip(next(iter(speeds.values())), COLOURS)):
        parts += [bar(LEFT + 100 * index, 34, 12, colour), text(LEFT + 100 * index + 18, 44, program)]
    y = TOP
    for group, by_program in speeds.items():
        parts.append(text(LEFT - 10, y + BAR * len(by_program) / 2 + 3, group, 'text-anchor="end"'))
        for speed, colour in zip(by_program.values(), COLOURS):
            length = BAR_LENGTH * speed / max(by_program.values())
            parts += [bar(LEFT, y, length, colour), text(LEFT + length + 6, y + BAR - 4, number(speed))]
            y += BAR
        y += GAP
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y}" width="{WIDTH}" height="{y}" '
        'font-family="sans-serif" font-size="12" fill="#24292f">',
        f'<rect width="{WIDTH}" height="{y}" rx="6" fill="#fff"/>', *parts, "</svg>\n"])
