"""Has vpype read the castle's SVG, and counts its strokes against Line Art's.

usage: in_vpype.py FOLDER SHARED. $ACETATE names the program.
"""

import json
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

# Our order may make a pen travel this many times as far as vpype's own sorting does.
MOST_TRAVEL = 1.1


def totals(svg: Path, *steps: str) -> dict[str, float]:
    command = [str(Path(sys.executable).with_name("vpype")), "read", str(svg), *steps, "stat"]
    report = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    figures = re.findall(r"^\s*([\w -]+): ([\d.]+)$", report.split("Totals")[1], re.MULTILINE)
    return {name: float(figure) for name, figure in figures}


def main() -> int:
    svg = Path(sys.argv[1], "castle.svg")
    shared = Path(sys.argv[2])
    case = json.loads((shared / "reference-lines/castle.json").read_text())
    sys.path.insert(0, str(shared / "checks"))
    style = runpy.run_path(str(shared / "checks/lines.py"))["STYLE"]
    flags = [*style, *case["arguments"], "--lines-only", "-o", svg]
    flags[flags.index("--background") + 1] = "transparent"
    subprocess.run([os.environ["ACETATE"], "render", shared / "models" / case["model"], *flags], check=True)

    ours = totals(svg)
    resorted = totals(svg, "linesort")
    line_art = len(case["edges"]) + len(case["intersections"])
    print(f"castle: {ours['Path count']:.0f} strokes in {ours['Layer count']:.0f} layers; Line Art has {line_art}")
    print(f"castle: the pen travels {ours['Pen-up length']:.0f} pixels; {resorted['Pen-up length']:.0f} after linesort")
    is_read_whole = ours["Path count"] == svg.read_text().count("<path")
    is_ordered = ours["Pen-up length"] <= MOST_TRAVEL * resorted["Pen-up length"]
    return int(not (is_read_whole and is_ordered and 0 < ours["Path count"] <= line_art))


if __name__ == "__main__":
    sys.exit(main())
