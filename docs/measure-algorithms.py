#!/usr/bin/env python3
"""Rewrites the table of costs in algorithms.md and draws algorithms.svg, from seeded runs of `stillframe simulate`."""
import json
import math
import re
import subprocess
from pathlib import Path

DOCS = Path(__file__).resolve().parent
SIZES = [4, 7, 10, 16, 22, 31]
SIZES_IN_TABLE = [4, 10, 31]
COLOURS = {"log-f": "#0072b2", "log-n": "#d55e00", "sqrt-f": "#009e73"}
WIDTH, HEIGHT = 250, 170


def simulate(algorithm, signed, n):
    command = [DOCS.parent / "stillframe", "simulate", "--algorithm", algorithm, "--members", str(n), "--runs", "4"]
    command += ["--json", "--signed"] if signed else ["--json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def table(results):
    lines = ["| variant | n | f | decided by | rounds | bound | messages | bound | bytes |", "|---|" + "--:|" * 8]
    keys = ["members", "faulty", "maxDecidedBy", "maxRounds", "roundBound", "maxMessages", "messageBound", "maxBytes"]
    for result in results:
        if result["members"] in SIZES_IN_TABLE:
            name = result["algorithm"] + (", signed" if result["signed"] else "")
            lines.append("| " + " | ".join([name] + [f"{result[key]:,}" for key in keys]) + " |")
    return "\n".join(lines)


def text(x, y, words, anchor="middle", style=""):
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{words}</text>'


def panel(results, title, measured, bound, ticks, scale):
    """One chart over n. The ticks map values to their labels, and the scale is linear or logarithmic."""
    low, high = scale(min(ticks)), scale(max(ticks))

    def place(n, value):
        return WIDTH * (n - 2) / 31, HEIGHT * (high - scale(value)) / (high - low)

    parts = [text(0, -12, title, "start", 'font-weight="bold"'), text(WIDTH / 2, HEIGHT + 32, "members")]
    for value, label in ticks.items():
        y = place(0, value)[1]
        parts += [f'<path d="M0 {y:.1f}H{WIDTH}" stroke="#ddd"/>', text(-6, y + 4, label, "end")]
    parts += [text(place(n, max(ticks))[0], HEIGHT + 16, n) for n in SIZES]
    for algorithm, colour in COLOURS.items():
        own = [result for result in results if result["algorithm"] == algorithm]
        for key, style in [(bound, 'stroke-dasharray="3 4"'), (measured, 'stroke-width="2"')]:
            if key:
                points = " ".join("%.1f,%.1f" % place(result["members"], result[key]) for result in own)
                parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" {style}/>')
        for result in own:
            x, y = place(result["members"], result[measured])
            parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5" fill="{colour}"/>')
    return "\n".join(parts)


def plot(results):
    charts = [
        ("rounds", "maxRounds", "roundBound", {value: value for value in range(0, 41, 10)}, float),
        ("messages", "maxMessages", "messageBound", {10**e: f"{10**e:,}" for e in range(1, 6)}, math.log),
        ("bytes", "maxBytes", None, {1e2: "100 B", 1e3: "1 kB", 1e6: "1 MB", 1e9: "1 GB"}, math.log),
    ]
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 980 540" font-family="sans-serif" font-size="12">',
        "<title>Rounds, messages and bytes of the six variants, by number of members</title>",
        '<rect width="980" height="540" fill="#fff"/>',
        text(955, 24, "solid: the worst run; dashed: the bound, where it lies above that", "end"),
    ]
    for index, (algorithm, colour) in enumerate(COLOURS.items()):
        parts.append(text(65 + 80 * index, 24, "● " + algorithm, "start", f'fill="{colour}" font-weight="bold"'))
    for row, (signed, kind) in enumerate([(False, "plain, f &lt; n/3"), (True, "signed, f &lt; n/2")]):
        own = [result for result in results if result["signed"] == signed]
        for column, (name, *chart) in enumerate(charts):
            parts.append(f'<g transform="translate({65 + 320 * column} {70 + 250 * row})">')
            parts += [panel(own, f"{name}: {kind}", *chart), "</g>"]
    return "\n".join(parts + ["</svg>", ""])


def main():
    results = [simulate(algorithm, signed, n) for signed in (False, True) for algorithm in COLOURS for n in SIZES]
    page = DOCS / "algorithms.md"
    words = re.sub(r"(?s)(?<=<!-- costs -->\n).*(?=<!-- end -->)", table(results) + "\n\n", page.read_text("utf-8"))
    page.write_text(words, "utf-8")
    (DOCS / "algorithms.svg").write_text(plot(results), "utf-8")


if __name__ == "__main__":
    main()
