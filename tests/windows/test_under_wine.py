"""acetate.exe under Wine, against the Linux build. scripts/check-windows runs these."""

import contextlib
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from PIL import Image, ImageGrab

PUPPET = Path(__file__).parents[1] / "suite/puppet.gltf"
PATIENCE = 120


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(os.environ["ACETATE_EXE"], tmp_path / "acetate.exe")
    shutil.copy(PUPPET, tmp_path)
    monkeypatch.chdir(tmp_path)


def windows(*words, status=0, **options):
    done = subprocess.run(
        ["wine", "acetate.exe", *words], capture_output=True, timeout=PATIENCE, check=False, **options
    )
    assert done.returncode == status, done.stderr.decode()
    return done


def linux(*words):
    return subprocess.run([os.environ["ACETATE"], *words], capture_output=True, timeout=PATIENCE, check=True)


def files_in(name):
    return {str(path.relative_to(name)): path.read_bytes() for path in Path(name).rglob("*") if path.is_file()}


def test_it_imports_only_libraries_of_windows_itself():
    table = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", "acetate.exe"], text=True)
    system = {path.name.lower() for path in Path(os.environ["WINEPREFIX"], "drive_c/windows/system32").iterdir()}
    imported = {name.lower() for name in re.findall(r"DLL Name: (\S+)", table)}
    assert "kernel32.dll" in imported
    assert {name for name in imported - system if not name.startswith("api-ms-win-")} == set()


@pytest.mark.parametrize("style", ["toon", "cel", "glow", "strip", "self-shadow", "manga"])
def test_a_picture_on_standard_output_has_the_pixels_of_linux(style):
    words = [
        "render",
        "builtin:bricks" if style == "self-shadow" else "builtin:teapot",
        "--style",
        style,
        "--size",
        "300",
        "-o",
        "-",
    ]
    assert windows(*words).stdout == linux(*words).stdout


def test_a_batch_expands_wildcards_and_takes_backslashes_and_any_letters():
    for name in ["騎士.gltf", "Éowyn 머리.gltf"]:
        Path("модели").mkdir(exist_ok=True)
        shutil.copy(PUPPET, Path("модели", name))
    windows("render", "модели\\*.gltf", "--size", "64", "-o", "出力\\small\\{model}.png")
    linux("render", "модели", "--size", "64", "-o", "expected/small/{model}.png")
    assert len(files_in("出力")) == 2
    assert files_in("出力") == files_in("expected")
    assert b"no file matches" in windows("render", "*.fbx", "-o", "a.png", status=1).stderr


def test_a_sprite_sheet_and_an_animation_are_those_of_linux():
    for run, name in [(windows, "made"), (linux, "expected")]:
        run("sprites", "puppet.gltf", "--animation", "W*", "--frames", "4", "--size", "48", "-o", f"{name}/sheet.png")
        run("render", "puppet.gltf", "--animation", "Run", "--frames", "4", "--size", "48", "-o", f"{name}/run.gif")
    assert len(files_in("made")) == 3
    assert files_in("made") == files_in("expected")


def test_an_output_is_replaced_but_not_by_a_failure():
    Path("out").mkdir()
    Path("out/a.png").write_text("old")
    windows("render", "gone.glb", "-o", "out\\a.png", status=1)
    assert files_in("out") == {"a.png": b"old"}
    windows("render", "Z:" + str(Path("puppet.gltf").absolute()).replace("/", "\\"), "--size", "64", "-o", "out\\a.png")
    assert files_in("out") == {"a.png": linux("render", "puppet.gltf", "--size", "64", "-o", "-").stdout}


def wait_for(what, attempt):
    deadline = time.monotonic() + PATIENCE
    while not (found := attempt()):
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(0.2)
    return found


def xdotool(*words):
    return subprocess.run(["xdotool", *words], capture_output=True, text=True, check=False).stdout.strip()


def focus(title):
    window = wait_for(title, lambda: xdotool("search", "--onlyvisible", "--name", title)).split()[0]
    xdotool("windowfocus", "--sync", window, "mousemove", "--window", window, "30", "60")
    return window


@contextlib.contextmanager
def started(*words):
    with subprocess.Popen(["wine", *words], stdout=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_model_opens_the_window_which_exports_through_the_systems_dialog():
    linux("render", "puppet.gltf", "--size", "460x436", "-o", "expected.png")
    expected = Image.open("expected.png").convert("RGB")
    with started("acetate.exe", "puppet.gltf", "--size", "800x500") as process:
        window = focus(" - Acetate")
        row = expected.crop((0, 218, 460, 219)).tobytes()
        wait_for("the picture", lambda: row in ImageGrab.grab().convert("RGB").tobytes())

        xdotool("key", "ctrl+e", "ctrl+e")
        focus("Export as")
        xdotool("key", "Return")
        wait_for("the export", Path("puppet-1.png").exists)
        assert Path("puppet-1.png").read_bytes() == linux("render", "puppet.gltf", "-o", "-").stdout

        xdotool("windowfocus", "--sync", window, "key", "ctrl+q")
        assert process.wait(PATIENCE) == 0


def test_a_double_click_opens_the_window():
    # `start` gives the program a console of its own, as Explorer does.
    with started("start", "/wait", "acetate.exe") as process:
        focus("teapot.* - Acetate")
        xdotool("key", "ctrl+q")
        assert process.wait(PATIENCE) == 0
