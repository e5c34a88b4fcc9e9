"""Draws how many cases each program solves within a given time, as SVG."""

import math
from xml.sax.saxutils import escape

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"]
LEFT, RIGHT, TOP, BOTTOM = 50, 590, 20, 300
SHORTEST = 0.003


def plot_cases_solved(seconds: dict[str, list[float]], cases: int, longest: float) -> str:
    def x(time: float) -> int:
        return round(LEFT + (RIGHT - LEFT) * math.log(max(time / SHORTEST, 1)) / math.log(longest / SHORTEST))

    def y(solved: int) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * solved / cases)

    def text(at_x: int, at_y: int, words: object, anchor: str = "middle", colour: str = "black") -> str:
        return (
            f'<text x="{at_x}" y="{at_y}" text-anchor="{anchor}" fill="{colour}">{escape(str(words))}</text>'
        )

    parts = ['<rect width="700" height="345" fill="white"/>']
    for time in (10.0**power for power in range(-2, 4) if 10.0**power <= longest):
        parts += [
            f'<path d="M{x(time)} {TOP}V{BOTTOM}" stroke="#ddd"/>',
            text(x(time), BOTTOM + 17, f"{time:g}"),
        ]
    for solved in range(0, cases + 1, max(1, cases // 4)):
        parts += [
            f'<path d="M{LEFT} {y(solved)}H{RIGHT}" stroke="#ddd"/>',
            text(LEFT - 8, y(solved) + 4, solved, "end"),
        ]
    for i, (label, times) in enumerate(seconds.items()):
        colour = COLOURS[i % len(COLOURS)]
        steps = "".join(f"H{x(time)}V{y(solved)}" for solved, time in enumerate(sorted(times), 1))
        parts.append(
            f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>'
        )
        parts.append(text(RIGHT + 12, TOP + 10 + 20 * i, label, "start", colour))
    parts.append(
        text((LEFT + RIGHT) // 2, BOTTOM + 37, "cases solved within a time limit, in seconds, on one thread")
    )
    size = 'viewBox="0 0 700 345" width="700" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
