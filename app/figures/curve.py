"""A small curve for a table's row. It is an image, as hundreds of charts would be slow."""

from collections.abc import Sequence
from urllib.parse import quote

HEIGHT = 20


def curve_address(values: Sequence[float], colour: str, width: int) -> str:
    bottom = min(*values, 0)
    step, span = width / (len(values) - 1), max(values) - bottom or 1
    points = " ".join(
        f"{at * step:.0f},{HEIGHT - 1 - (value - bottom) / span * (HEIGHT - 2):.1f}"
        for at, value in enumerate(values)
    )
    line = f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.8"/>'
    return svg_address(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{HEIGHT}">{line}</svg>'
    )


def svg_address(svg: str) -> str:
    return f"data:image/svg+xml,{quote(svg, safe='/=:,')}"
