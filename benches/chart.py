"""Draws docs/performance.svg from the table of peers in docs/performance.md."""

import math
import re
from html import escape
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"
WIDTH, LABELS, ROW, TOP, DECADE = 860, 370, 30, 44, 145


def read_rows() -> list[tuple[str, float]]:
    """Each row's work and peer, with its ratio."""
    section = (DOCS / "performance.md").read_text("utf-8").split("## Against peers")[1]
    lines = section.split("\n## ")[0].splitlines()
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    found = [(row, re.fullmatch(r"([\d.]+) x", row[5])) for row in cells if len(row) > 5]
    return [(f"{row[0]} vs {row[3]}".replace("`", ""), float(hit[1])) for row, hit in found if hit]


def text(x: float, y: float, content: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(content)}</text>'


def main() -> None:
    rows = read_rows()
    bottom = TOP + ROW * len(rows)
    parts = [
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 32}"'
            ' font-family="sans-serif" font-size="14" fill="#d8dce2">'
        ),
        '<rect width="100%" height="100%" fill="#242830"/>',
        text(LABELS, 26, "Times as fast as the peer, on real files (log scale)"),
    ]
    for power in range(4):
        x = LABELS + DECADE * power
        parts.append(f'<path d="M{x} {TOP - 4}V{bottom}" stroke="#454b57"/>')
        parts.append(text(x, bottom + 20, f"{10**power} x", "middle"))
    for index, (label, ratio) in enumerate(rows):
        y, length = TOP + ROW * index, DECADE * max(0.0, math.log10(ratio))
        parts.append(
            f'<rect x="{LABELS}" y="{y}" width="{length:.0f}" height="20" fill="#f0b43c"/>'
        )
        parts.append(text(LABELS - 10, y + 15, label, "end"))
        parts.append(text(LABELS + length + 8, y + 15, f"{ratio:g} x"))
    (DOCS / "performance.svg").write_text("\n".join([*parts, "</svg>\n"]), "utf-8")


if __name__ == "__main__":
    main()
