"""The measurements of scripts/peers, as rows of a Markdown table."""

import json
import math
import os
import re
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import models
import numpy
from PIL import Image, ImageFilter

ACETATE = os.environ["ACETATE"]
BUNNY = "/usr/share/glmark2/models/bunny.obj"
F3D = """import sys, f3d
f3d.Engine.autoload_plugins()
engine = f3d.Engine.create_egl()
engine.window.size = (1024, 1024)
engine.scene.add(sys.argv[1])
engine.window.render_to_image().save("f3d.png")"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def output(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def cost(*command: str) -> Cost:
    """Of a whole process. GNU time starts it, or its peak memory would include this script's."""
    start = time.perf_counter()
    output("/usr/bin/time", "-f", "%M", "-o", "peak.txt", *command)
    return Cost(time.perf_counter() - start, int(Path("peak.txt").read_text()) / 1024)


def median_cost(runs: Sequence[Cost]) -> Cost:
    return Cost(median(run.seconds for run in runs), median(run.megabytes for run in runs))


def in_turn(rounds: int, *commands: list[str]) -> list[Cost]:
    """Each command's median cost. A first round, which fills the caches, is not counted."""
    costs = [[cost(*command) for command in commands] for _ in range(rounds + 1)][1:]
    return [median_cost(runs) for runs in zip(*costs)]


def bench(*arguments: str) -> list[Any]:
    return list(json.loads(output(ACETATE, "bench", *arguments, "--json", "-"))["results"])


def frame_ms(*arguments: str) -> float:
    return float(bench(*arguments)[0]["frame_ms"]["median"])


def figure(value: float) -> str:
    return f"{value:.3g}" if value < 999 else f"{value:.0f}"


def row(work: str, peer: str, theirs: float, ours: float, unit: str) -> None:
    ratio = f"{ours / theirs:.2f}x" if ours * 10 > theirs else f"1/{theirs / ours:.0f}"
    print(f"| {work} | {peer} | {figure(theirs)} {unit} | {figure(ours)} {unit} | {ratio} |", flush=True)


def cost_rows(work: str, peer: str, theirs: Cost, ours: Cost) -> None:
    row(f"{work}, time", peer, theirs.seconds, ours.seconds, "s")
    row(f"{work}, memory", peer, theirs.megabytes, ours.megabytes, "MiB")


def glmark2(*options: str, scene: str) -> list[str]:
    return ["glmark2", *options, "-s", "1920x1080", "-b", f"shading:shading=cel:model=bunny:{scene}"]


def pixels_that_glmark2_covers() -> float:
    """The mean over screenshots of one turn, which takes 10 seconds."""
    counts = []
    with subprocess.Popen(glmark2(scene="duration=13"), stdout=subprocess.DEVNULL):
        time.sleep(2)
        for _ in range(20):
            started = time.perf_counter()
            dump = subprocess.run(["xwd", "-root", "-silent"], capture_output=True, check=True).stdout
            header, colors = struct.unpack(">I", dump[:4])[0], struct.unpack(">I", dump[76:80])[0]
            lit = numpy.frombuffer(dump, "u1", offset=header + 12 * colors).reshape(1080, 1920, 4)[..., 1] > 0
            counts.append(int(lit.sum()))
            time.sleep(max(0.5 - (time.perf_counter() - started), 0))
    return mean(counts)


def cel(_: str) -> None:
    bounds = json.loads(output(ACETATE, "info", BUNNY, "--json"))["bounds"]
    radius = math.dist(bounds["min"], bounds["max"]) / 2
    fov = math.degrees(2 * math.atan(radius / (2 + radius)))
    shot = [BUNNY, *f"--style cel --size 1920x1080 --samples 1 --camera-position 0,0,{2 + radius} --fov {fov}".split()]
    theirs, ours, floor = [], [], []
    for _round in range(5):
        theirs.append(
            float(re.findall(r"FrameTime: ([\d.]+)", output(*glmark2("--off-screen", scene="duration=10")))[0])
        )
        ours.append(frame_ms(*shot, "--frames", "600"))
        floor.append(frame_ms(*shot, "--frames", "200", "--hide", "*"))
    row("One `cel` frame of the bunny", "glmark2", median(theirs), median(ours), "ms")
    row("A frame that only clears", "the same", median(theirs), median(floor), "ms")
    output(
        ACETATE,
        "render",
        *shot,
        "--background",
        "transparent",
        "--turntable",
        "--frames",
        "20",
        "-o",
        "bunny/{frame}.png",
    )
    covered = mean(int((numpy.asarray(Image.open(path))[..., 3] > 0).sum()) for path in Path("bunny").iterdir())
    row(
        "Pixels covered",
        "glmark2, less its black outline",
        pixels_that_glmark2_covers() / 1000,
        covered / 1000,
        "thousand",
    )


def blender(knight: str, arguments: str) -> list[str]:
    script = str(Path(__file__).with_name("blender_toon.py"))
    return [
        "blender",
        "-b",
        "--factory-startup",
        "--python-exit-code",
        "1",
        "-P",
        script,
        "--",
        knight,
        os.getcwd(),
        *arguments.split(),
    ]


def still(knight: str) -> None:
    ours, f3d = in_turn(11, [ACETATE, "render", knight, "-o", "acetate.png"], [sys.executable, "-c", F3D, knight])
    for peer, theirs in [("F3D", f3d), ("Blender, 4 samples", in_turn(3, blender(knight, "1024 4"))[0])]:
        cost_rows("Knight to a PNG", peer, theirs, ours)


def cold(knight: str) -> None:
    def with_empty_caches(*command: str) -> Cost:
        with tempfile.TemporaryDirectory() as caches:
            names = ["XDG_CACHE_HOME", "MESA_SHADER_CACHE_DIR", "ACETATE_CACHE_DIR"]
            return cost("env", *(f"{name}={caches}" for name in names), *command)

    commands = [[ACETATE, "render", knight, "-o", "acetate.png"], [sys.executable, "-c", F3D, knight]]
    rounds = [[with_empty_caches(*command) for command in commands] for _round in range(5)]
    ours, f3d = map(median_cost, zip(*rounds))
    cost_rows("Knight to a PNG with empty shader caches", "F3D", f3d, ours)


def scan(_: str) -> None:
    models.write_scan(Path("scan.stl"), 1000)
    ours, f3d = in_turn(
        5, [ACETATE, "render", "scan.stl", "-o", "acetate.png"], [sys.executable, "-c", F3D, "scan.stl"]
    )
    cost_rows("An STL of 2 million triangles to a PNG", "F3D", f3d, ours)


def textures(_: str) -> None:
    models.write_textured(Path("textured.glb"))
    ours = in_turn(3, [ACETATE, "render", "textured.glb", "-o", "acetate.png"])[0]
    print(f"| 150 MiB of textures to a PNG, memory | | | {figure(ours.megabytes)} MiB | |", flush=True)


def our_sheet(knight: str) -> list[str]:
    options = "--animation Walking_A --directions 8 --frames 16 --size 128 -o sheet.png"
    return [ACETATE, "sprites", knight, *options.split()]


def sprites(knight: str) -> None:
    before = in_turn(5, our_sheet(knight))[0]
    theirs = cost(*blender(knight, "128 4 Walking_A 8 16"))
    after = in_turn(5, our_sheet(knight))[0]
    row("128 sprites", "Blender, 4 samples", theirs.seconds, mean([before.seconds, after.seconds]), "s")


def three(knight: str) -> None:
    page = ["node", str(Path(__file__).with_name("three_serve.mjs")), os.environ["THREE"], knight, "Walking_A"]
    driver = [f"{name}={os.environ['SWIFTSHADER']}" for name in ("VK_ICD_FILENAMES", "VK_DRIVER_FILES")]
    cost(*our_sheet(knight))
    rounds = [
        [float(output(*page)), cost("env", *driver, *our_sheet(knight)).seconds, cost(*our_sheet(knight)).seconds]
        for _round in range(5)
    ]
    theirs, on_swiftshader, on_default = map(median, zip(*rounds))
    row("128 sprites, both on SwiftShader", "three.js", theirs, on_swiftshader, "s")
    row("128 sprites, ours on the default device", "three.js", theirs, on_default, "s")


def detail(_: str) -> None:
    models.write_scan(Path("scan.stl"), 1000)
    turntable = [ACETATE, "render", "scan.stl", "--turntable", "--size", "512", "--frames", "100"]
    full, auto = (cost(*turntable, "--detail", name, "-o", name + "/{frame}.png") for name in ("full", "auto"))
    row("A turntable of the STL, `--detail auto`", "`--detail full`", full.seconds, auto.seconds, "s")
    worst = max(changed_share(path, Path("auto", path.name)) for path in Path("full").iterdir())
    print(f"| The model's pixels that changed, in its worst frame | | | {worst:.2%} | |", flush=True)


def changed_share(first: Path, second: Path) -> float:
    """Of the pixels that the model covers, those that lie outside the range of the other picture's 3x3 around them."""
    slack = 4
    pictures = [Image.open(path).convert("RGB") for path in (first, second)]
    is_changed = numpy.zeros((pictures[0].height, pictures[0].width), bool)
    for own, other in (pictures, pictures[::-1]):
        values = numpy.asarray(own, int)
        is_changed |= (values < numpy.asarray(other.filter(ImageFilter.MinFilter(3)), int) - slack).any(axis=2)
        is_changed |= (values > numpy.asarray(other.filter(ImageFilter.MaxFilter(3)), int) + slack).any(axis=2)
    is_covered = (values != values[0, 0]).any(axis=2)
    return float(is_changed.sum() / is_covered.sum())


def strip(_: str) -> None:
    def coordinates_ms(case: Any) -> float:
        return float(sum(each["gpu_ms"]["median"] for each in case["passes"] if each["name"] == "strip-compute"))

    def million(*options: str) -> list[Any]:
        cases = bench("--suite", "strip", "--frames", "9", *options)
        return [case for case in cases if case["vertices"] == max(case["vertices"] for case in cases)]

    by_compute, by_loop, *_per_pixel = million()
    theirs, ours = (coordinates_ms(case) + case["record_ms"]["median"] for case in (by_loop, by_compute))
    row("Strip coordinates, 1 million vertices", "CPU loop and upload", theirs, ours, "ms")
    print(f"| The same when nothing moves | | | {coordinates_ms(million('--still')[0]):.3g} ms | |", flush=True)


def scaling(knight: str) -> None:
    for style in ["cel", "toon"]:
        for what, few, many in [
            ("triangles", "builtin:torus:316", "builtin:torus:1000"),
            ("pixels", "builtin:teapot --size 648", "builtin:teapot --size 2048"),
            ("instances", "builtin:teapot --instances 10", "builtin:teapot --instances 100"),
        ]:
            times = [
                [frame_ms(*case.split(), "--style", style, "--frames", "7") for case in (few, many)] for _ in range(3)
            ]
            small, large = map(median, zip(*times))
            row(f"10x the {what}, `{style}`", "ourselves", small, large, "ms")
    turntable = [ACETATE, "render", knight, "--turntable", "--size", "128", "-o", "turn/{frame}.png", "--frames"]
    short, long = in_turn(1, [*turntable, "100"], [*turntable, "1000"])
    row("10x the frames, time", "ourselves", short.seconds, long.seconds, "s")
    row("10x the frames, memory", "ourselves", short.megabytes, long.megabytes, "MiB")


def nodes(_: str) -> None:
    for mesh in [models.torus(4, 3), models.torus(12, 8)]:
        models.write_grid(mesh, Path("nodes.glb"), Path("one.glb"))
        rounds = [
            [
                bench(model, "--style", "toon", "--size", "1024", "--frames", "9")[0]
                for model in ("one.glb", "nodes.glb")
            ]
            for _round in range(5)
        ]
        for what, field in [("frame", "frame_ms"), ("recording", "record_ms")]:
            one, many = (median(case[field]["median"] for case in cases) for cases in zip(*rounds))
            row(f"4,900 nodes of {len(mesh.triangles)} triangles, {what}", "the same as one mesh", one, many, "ms")


def main() -> None:
    measurements = (cel, still, cold, scan, detail, textures, sprites, three, strip, scaling, nodes)
    parts: dict[str, Callable[[str], None]] = {part.__name__: part for part in measurements}
    knight, *chosen = sys.argv[1:]
    if not set(chosen) <= set(parts):
        sys.exit(f"choose from {', '.join(parts)}")
    print(output(ACETATE, "devices"))
    print("| Work | Peer | Theirs | Acetate | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in chosen or parts:
            parts[name](knight)


main()
