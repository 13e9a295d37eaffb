"""The module draws what the command does."""

import io
import json
import pickle
import subprocess
from pathlib import Path

import acetate
import numpy
import PIL.Image
import pytest


def command(line, *paths):
    return subprocess.run(["acetate", *line.split(), *paths], capture_output=True, check=True).stdout


def pixels(path):
    return numpy.asarray(PIL.Image.open(path).convert("RGBA"))


def test_a_still_with_every_kind_of_option_is_the_commands(puppet, puppet_path):
    puppet.set_animation("Wave")
    puppet.set_time(0.5)
    puppet.hide("nose")
    puppet.attach("hand", "builtin:cube")
    style = acetate.Style("comic", {"ink.width": 3})
    image = acetate.render(
        puppet,
        style=style,
        settings={"toon.thresholds": [0.1, 0.5], "shadow.ground": True},
        size=(96, 64),
        background=(1, 0.5, 0),
        camera=acetate.Camera(azimuth=-40, orthographic=True),
        light=acetate.Light(direction=numpy.array([1, 2, 3])),
    )
    flags = (
        "render -o - --animation Wave --time 0.5 --hide nose --attach hand=builtin:cube --style comic --set ink.width=3"
        " --set toon.thresholds=0.1,0.5 --set shadow.ground=true --size 96x64 --background 1,0.5,0 --azimuth -40"
        " --orthographic --light-direction 1,2,3"
    )
    assert image.to_png() == command(flags, puppet_path)
    assert style["toon.thresholds"] == acetate.Style("comic")["toon.thresholds"]


def test_an_image_converts_shows_saves_and_pickles(puppet):
    image = acetate.render(puppet, size=(40, 30), background="transparent")
    array = numpy.asarray(image)
    assert (array.shape, array.dtype, array[0, 0, 3], array[15, 20, 3]) == ((30, 40, 4), numpy.uint8, 0, 255)
    assert array.flags.writeable

    image.save(Path("new/picture.webp"))
    for same in [numpy.asarray(image.to_pillow()), pixels(io.BytesIO(image._repr_png_())), pixels("new/picture.webp")]:
        assert (same[array[..., 3] > 0] == array[array[..., 3] > 0]).all()
    assert pickle.loads(pickle.dumps(image)) == image


def test_timings_name_the_passes_and_show_that_the_model_stays_on_one_device(puppet):
    def passes(**options):
        timings = acetate.render(puppet, size=32, style="cel", **options).timings
        assert timings.triangles == 36
        return [each.name for each in timings.passes]

    assert {"upload", "cel"} <= set(passes())
    assert "upload" not in passes()
    with acetate.Renderer(0) as own:
        assert own.device_name in command("devices").decode()
        assert "upload" in passes(renderer=own)


def test_frames_and_animations_are_the_commands(puppet, puppet_path):
    command("render -o frame{frame}.png --animation Run --frames 3 --size 48", puppet_path)
    frames = list(acetate.frames(puppet, animation="Run", frames=3, size=48))
    assert len(frames) == 3
    for number, frame in enumerate(frames):
        assert (numpy.asarray(frame) == pixels(f"frame{number}.png")).all()

    acetate.save_animation(puppet, "ours.gif", turntable=True, frames=4, size=32)
    command("render -o theirs.gif --turntable --frames 4 --size 32", puppet_path)
    assert Path("ours.gif").read_bytes() == Path("theirs.gif").read_bytes()


def test_a_sprite_sheet_is_the_commands(puppet, puppet_path):
    sheet = acetate.sprites(
        puppet, animations="Wave", frames=2, directions=4, size=32, normals=True, layers={"gear": "nose"}
    )
    written = sheet.save("ours/sheet.png")
    flags = (
        "sprites -o theirs/sheet.png --animation Wave --frames 2 --directions 4 --size 32 --normals --layer gear=nose"
    )
    command(flags, puppet_path)
    assert {path.name: path.read_bytes() for path in written} == {
        path.name: path.read_bytes() for path in Path("theirs").iterdir()
    }

    (page,) = sheet.pages
    assert (sheet.cell_size, page.data) == ((32, 32), json.loads(Path("theirs/sheet.json").read_text()))
    assert (numpy.asarray(page.others["gear_normal"]) == pixels("theirs/sheet_gear_normal.png")).all()


def test_a_sheet_takes_its_background_from_the_settings_too():
    sheet = acetate.sprites("builtin:cube", size=numpy.array(16), directions=1, settings={"background": "red"})
    assert list(numpy.asarray(sheet.pages[0].image)[0, 0]) == [255, 0, 0, 255]


def test_a_style_pickles_with_its_changes():
    style = acetate.Style("manga", {"ink.width": 3})
    style.copy()["ink.width"] = 5
    assert acetate.render("builtin:cube", style=pickle.loads(pickle.dumps(style)), size=32) == acetate.render(
        "builtin:cube", style="manga", settings={"ink.width": 3}, size=32
    )


def test_a_drawing_is_the_commands(puppet, puppet_path):
    drawing = acetate.render_svg(puppet, size=64, lines_only=True)
    command("render -o lines.svg --size 64 --lines-only", puppet_path)
    assert "<path" in drawing._repr_svg_()
    assert drawing.to_svg() == Path("lines.svg").read_text()


@pytest.mark.parametrize(
    ("call", "kind", "text"),
    [
        (lambda _: acetate.Scene.load("gone.glb"), acetate.InputError, "gone.glb"),
        (lambda _: acetate.Scene.from_bytes(b"glTF\2\0\0\0"), acetate.InputError, "model"),
        (lambda scene: scene.set_animation("Wvae"), acetate.UsageError, "did you mean `Wave`"),
        (lambda _: acetate.Scene.load("builtin:cube").set_time(float("nan")), acetate.UsageError, "time"),
        (lambda scene: scene.set_time(0.5), acetate.UsageError, "set_animation"),
        (lambda scene: acetate.render(scene, camera="front"), TypeError, "must be an acetate.Camera"),
        (lambda scene: acetate.render(scene, renderer="cpu"), TypeError, "must be an acetate.Renderer"),
        (lambda scene: acetate.render_svg(scene, size=8).save("a.png"), acetate.UsageError, ".svg"),
        (lambda _: acetate.Camera(azimuth="90"), TypeError, "azimuth must be a number"),
        (lambda _: acetate.Camera(azimuth=90, position=(1, 2, 3)), acetate.UsageError, "not by two"),
        (lambda _: acetate.Camera(position="123"), acetate.UsageError, "three numbers"),
        (lambda scene: acetate.render(scene, style="comik"), acetate.UsageError, "comic"),
        (lambda scene: acetate.render(scene, size=-1), acetate.UsageError, "size"),
        (lambda scene: acetate.render(scene, size=(0, 5)), acetate.UsageError, "0x5"),
        (lambda scene: acetate.render(scene, settings={"ink.widht": 2}), acetate.UsageError, "ink.width"),
        (lambda scene: acetate.render(scene, sise=2), TypeError, "option 'sise'; choose from style"),
        (lambda _: acetate.Scene.load("builtin:cube", upp="z"), TypeError, "option 'upp'; choose from up"),
        (lambda scene: acetate.render(scene, size=8).save("a.bmp"), acetate.UsageError, ".webp, .gif or .exr"),
        (lambda scene: acetate.render(scene, renderer=acetate.Renderer("no such")), acetate.UsageError, "device"),
        (lambda scene: acetate.render(scene, size=8).save("/dev/null/a.png"), acetate.OutputError, "a.png"),
        (lambda _: next(acetate.frames("builtin:cube")), acetate.UsageError, "no animation"),
        (lambda _: acetate.Camera(position=(1, 2)), acetate.UsageError, "three numbers"),
        (pickle.dumps, TypeError, "path or bytes"),
    ],
)
def test_errors_are_typed_and_name_the_cause(puppet, call, kind, text):
    with pytest.raises(kind, match=text):
        call(puppet)


def test_the_command_has_the_usual_exit_statuses():
    for words, status in [(["--version"], 0), (["info", "gone.glb"], 1), (["rendr"], 2)]:
        assert subprocess.run(["acetate", *words], capture_output=True, check=False).returncode == status


def test_nothing_is_saved_over_a_file_that_it_was_drawn_from(puppet, monkeypatch):
    PIL.Image.new("RGB", (2, 2), "red").save("skin.png")
    skin = Path("skin.png").resolve()
    before = skin.read_bytes()
    scene = acetate.Scene.load("builtin:cube")
    scene.set_texture("skin.png")
    monkeypatch.chdir("..")

    for save in [
        acetate.render(scene, size=16).save,
        pickle.loads(pickle.dumps(acetate.render(puppet, size=16, settings={"palette": skin}))).save,
        next(acetate.frames(scene, size=16, turntable=True)).save,
        acetate.sprites(scene, size=16).save,
        lambda path: acetate.save_animation(scene, path, size=16, turntable=True),
    ]:
        with pytest.raises(acetate.UsageError, match="one of the files that are read"):
            save(skin)
    assert skin.read_bytes() == before


def test_a_sheet_that_has_shrunk_warns_of_its_old_pages(puppet):
    acetate.sprites(puppet, size=16, max_size=16, directions=2).save("sheet.png")
    with pytest.warns(UserWarning, match="sheet-2.png is left over"):
        acetate.sprites(puppet, size=16, directions=2).save("sheet.png")


def test_the_keywords_mean_what_the_flags_do(puppet_path):
    flags = "--size 40x30 --view top --hide nose --attach hand=builtin:cube --animation Wave --time 0.25 --samples 1"
    command(f"render {flags} --dpi 254 -o command.png", puppet_path)

    scene = acetate.Scene.load(puppet_path, hide="nose", attachments={"hand": "builtin:cube"})
    camera = acetate.Camera(view="top")
    image = acetate.render(scene, size=(40, 30), camera=camera, animation="Wave", time=0.25, samples=1, dpi=254)
    image.save("module.png")
    assert Path("module.png").read_bytes() == Path("command.png").read_bytes()
