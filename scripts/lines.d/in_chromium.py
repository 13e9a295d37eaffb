"""Has Chromium draw SVGs, and compares each with the PNG of the same command.

usage: in_chromium.py FOLDER [MODEL]. $ACETATE and $CHROMIUM name the programs.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

SIZE = 640
CASES = {
    "toon": [],
    "manga": ["--style", "manga"],
    "sketch": ["--style", "sketch", "--lines-only", "--background", "white"],
    "blueprint": ["--style", "blueprint", "--set", "ink.hidden=dashed"],
}
# The two anti-alias differently, so a pixel differs when a channel is this many of 255 levels off.
LEVELS = 64
# Of the pixels that the ink changes by that much.
MOST_DIFFERING = 0.02


def render(model: str, out: Path, arguments: list[str]) -> None:
    # The framing allows for the ink's width, so the picture without ink is made by a clear colour.
    subprocess.run([os.environ["ACETATE"], "render", model, "--size", str(SIZE), *arguments, "-o", out], check=True)


def screenshot(svg: Path, out: Path) -> None:
    out.unlink(missing_ok=True)
    flags = ["--headless", "--disable-gpu", "--hide-scrollbars", "--disable-background-networking"]
    # Chromium's sandbox cannot run as root.
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    # The window's frame takes some of its height.
    flags += [f"--window-size={SIZE},{2 * SIZE}", f"--user-data-dir={svg.parent / 'profile'}", f"--screenshot={out}"]
    subprocess.run([os.environ["CHROMIUM"], *flags, svg.as_uri()], check=True, capture_output=True, timeout=300)


def read(path: Path) -> NDArray[np.int32]:
    return np.asarray(Image.open(path).convert("RGB"), np.int32)[:SIZE, :SIZE]


def count_differing(first: Path, second: Path) -> int:
    return int((abs(read(first) - read(second)).max(2) > LEVELS).sum())


def main() -> int:
    folder = Path(sys.argv[1]).resolve()
    model = sys.argv[2] if len(sys.argv) > 2 else "builtin:teapot"
    failures = 0
    for name, arguments in CASES.items():
        svg, ours, bare, theirs = (folder / f"{name}{end}" for end in (".svg", ".png", "-bare.png", "-chromium.png"))
        render(model, svg, arguments)
        render(model, ours, arguments)
        render(model, bare, [*arguments, "--set", "ink.color=transparent"])
        screenshot(svg, theirs)

        share = count_differing(ours, theirs) / count_differing(ours, bare)
        print(f"{name}: Chromium differs in {share:.2%} as many pixels as the ink covers")
        failures += share > MOST_DIFFERING
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
