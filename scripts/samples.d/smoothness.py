"""Draws a still and a sprite sheet at 4 and at 8 samples, which may differ only a little, and only at edges.

usage: smoothness.py FOLDER. $ACETATE names the program.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Picture = NDArray[np.float64]

PUPPET = Path(__file__).parents[2] / "tests/suite/puppet.gltf"
COMMANDS = {
    "still": ["render", "builtin:teapot", "--size", "320", "--background", "transparent"],
    "sheet": ["sprites", str(PUPPET), "--animation", "Wave", "--frames", "4", "--directions", "4", "--size", "96"],
}
# In levels of 255. An edge's coverage may be off by a sample or so, which is a quarter of its contrast.
NOTICEABLE = 8
FAR_OFF = 96
MOST_FAR_OFF = 0.001
MOST_MEAN_DIFFERENCE = 1.5


def acetate(*arguments: str | Path) -> None:
    """A message from the validation layer fails the command."""
    subprocess.run([os.environ["ACETATE"], *arguments, "--validate"], check=True, stdout=subprocess.DEVNULL)


def draw(command: list[str], samples: int, output: Path) -> Picture:
    """Returns premultiplied colours, as those of clear pixels mean nothing."""
    acetate(*command, "--samples", str(samples), "-o", output)
    picture = np.asarray(Image.open(output).convert("RGBA"), dtype=np.float64)
    picture[..., :3] *= picture[..., 3:] / 255
    return picture


def is_by_an_edge(picture: Picture) -> NDArray[np.bool_]:
    padded = np.pad(picture, ((1, 1), (1, 1), (0, 0)), mode="edge")
    around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3), axis=(0, 1))
    return np.asarray(np.ptp(around, axis=(3, 4)).max(axis=-1) > 0)


def faults(four: Picture, eight: Picture) -> list[str]:
    if four.shape != eight.shape:
        return ["the sizes differ"]
    difference = np.abs(four - eight).max(axis=-1)
    away_from_edges = difference[~is_by_an_edge(four)]
    found = {
        "the picture is nearly blank": (four[..., 3] > 0).mean() < 0.05,
        "the pictures are the same, so the number of samples was not obeyed": difference.max() == 0,
        "they differ away from edges": (away_from_edges > NOTICEABLE).mean() > MOST_FAR_OFF,
        "too many pixels are far off": (difference > FAR_OFF).mean() > MOST_FAR_OFF,
        "they differ too much on average": difference.mean() > MOST_MEAN_DIFFERENCE,
    }
    return [fault for fault, is_there in found.items() if is_there]


def main() -> int:
    folder = Path(sys.argv[1])
    # `render` would supersample on a device that lacks 8 samples, but `bench` refuses it.
    acetate("bench", "builtin:cube", "--samples", "8", "--size", "64", "--frames", "1")

    status = 0
    for name, command in COMMANDS.items():
        four, eight = (draw(command, samples, folder / f"{name}-{samples}.png") for samples in (4, 8))
        found = faults(four, eight)
        if not faults(four, np.roll(eight, 1, axis=1)):
            found.append("the comparison does not notice a shift by one pixel")
        print(f"{name}: {'; '.join(found) or 'the pictures at 4 and 8 samples agree'}")
        status |= bool(found)
    return status


if __name__ == "__main__":
    sys.exit(main())
