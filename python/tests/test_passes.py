import acetate
import numpy
import pytest

CAMERA = acetate.Camera(position=(0, 0, 5), target=(0, 0, 0))


def test_passes_are_arrays_and_the_depth_is_in_world_units():
    passes = acetate.render_passes("builtin:sphere", ["depth", "normal", "color"], size=(49, 33), camera=CAMERA)
    assert list(passes) == ["depth", "normal", "color"]
    assert passes["depth"].shape == (33, 49) and passes["depth"].dtype == numpy.float32
    assert passes["depth"][16, 24] == pytest.approx(4, abs=0.01) and passes["depth"][0, 0] == numpy.inf
    assert passes["normal"][16, 24] == pytest.approx([128, 128, 255, 255], abs=3)
    assert (passes["color"] == numpy.asarray(acetate.render("builtin:sphere", size=(49, 33), camera=CAMERA))).all()


def test_with_no_names_every_pass_is_drawn_and_a_wrong_name_gets_the_right_one():
    assert {"flats", "lines", "object"} < set(acetate.render_passes("builtin:cube", size=8))
    with pytest.raises(acetate.UsageError, match="normal"):
        acetate.render_passes("builtin:cube", "normals")


def test_a_picture_is_saved_as_layers_and_a_film_as_passes(tmp_path):
    acetate.save_picture("builtin:cube", tmp_path / "cube.psd", size=16, layers={"box": "*"})
    layered = (tmp_path / "cube.psd").read_bytes()
    assert layered.startswith(b"8BPS") and b"Shadow of box" in layered

    acetate.save_animation(
        "builtin:cube", tmp_path / "{pass}.gif", size=16, turntable=True, frames=2, passes=["lines", "depth"]
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cube.psd", "depth.gif", "lines.gif"]
