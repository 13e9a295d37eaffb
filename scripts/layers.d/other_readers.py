"""Has other programs' readers open our layered files and EXRs.

usage: other_readers.py FOLDER [SHARED]
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import OpenEXR  # type: ignore[import-not-found, import-untyped, unused-ignore]
from numpy.typing import NDArray
from PIL import Image
from psd_tools import PSDImage
from psd_tools.constants import Resource

MOST_OFF = 0.03
LEVELS = 16
DPI = 300


def render(*arguments: str | Path) -> None:
    subprocess.run([os.environ["ACETATE"], "render", *arguments], check=True)


def premultiplied(image: Image.Image | None) -> NDArray[np.float64]:
    assert image is not None
    pixels = np.asarray(image.convert("RGBA"), np.float64)
    return np.dstack([pixels[..., :3] * pixels[..., 3:] / 255, pixels[..., 3]])


def check_psd(folder: Path, model: str | Path, options: str, layer: str = "") -> bool:
    arguments = [model, "--size", "512", "--dpi", str(DPI), *options.split()]
    render(*arguments, "-o", folder / "flat.png")
    render(*arguments, *(["--layer", layer] if layer else []), "-o", folder / "layers.psd")
    flat = premultiplied(Image.open(folder / "flat.png"))
    psd = PSDImage.open(folder / "layers.psd")

    names = {each.name for each in psd.descendants()}
    assert {"Flats", "Shade", "Lines"} <= names, names
    assert psd.image_resources.get_data(Resource.RESOLUTION_INFO).horizontal == DPI << 16
    assert np.abs(premultiplied(psd.topil()) - flat).max() <= 2, "the preview is not the picture"

    stacked = premultiplied(psd.composite(force=True, ignore_preview=True))
    off = (np.abs(stacked - flat).max(-1) > LEVELS).sum()
    share = float(off / (np.abs(flat - flat[0, 0]).max(-1) > 0).sum())
    print(f"{Path(model).name} {options} {layer}: {share:.2%} of the model's pixels are off")
    return share < MOST_OFF


def check_exr(folder: Path, options: str) -> bool:
    """The built-in ball has a radius of 1, and is seen from 5 units away."""
    camera = "--camera-position 0,0,5 --camera-target 0,0,0 --size 301"
    passes = "--pass depth --pass normal --pass color --background #808080"
    render("builtin:sphere", *f"{camera} {passes} {options}".split(), "-o", folder / "{pass}.exr")
    depth = OpenEXR.File(str(folder / "depth.exr")).channels()["Z"].pixels
    normal = OpenEXR.File(str(folder / "normal.exr")).channels()["RGBA"].pixels
    color = OpenEXR.File(str(folder / "color.exr")).channels()["RGBA"].pixels

    linear_grey = 0.2159
    print(f"EXR {options}: the ball is {depth[150, 150]:.4f} away")
    return bool(
        abs(depth[150, 150] - 4) < 0.01
        and np.isinf(depth[0, 0])
        and np.allclose(normal[150, 150], [0, 0, 1, 1], atol=0.02)
        and np.allclose(color[0, 0], [linear_grey, linear_grey, linear_grey, 1], atol=0.001)
    )


def main() -> int:
    folder = Path(sys.argv[1])
    results = [check_exr(folder, ""), check_exr(folder, "--supersample 3")]
    for style in ["toon", "manga", "sketch", "pixel", "cel"]:
        results.append(check_psd(folder, "builtin:teapot", f"--style {style}"))
    results.append(check_psd(folder, "builtin:knot", "--background transparent --set shadow.ground=true"))

    if len(sys.argv) > 2:
        models = Path(sys.argv[2], "models")
        knight = next(models.rglob("Knight.glb"))
        results.append(check_psd(folder, knight, "--style comic"))
        results.append(check_psd(folder, knight, "--style toon", "gear=*Sword*,*Shield*"))
        results.append(check_psd(folder, min(models.rglob("*.vrm")), "--style toon"))
        results.append(check_psd(folder, models / "sets/LittlestTokyo.glb", "--style toon"))
    print(f"{sum(results)} of {len(results)} are read as they should be")
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
