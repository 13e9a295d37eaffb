"""Scenes from bytes and from arrays, and changing them."""

from pathlib import Path

import acetate
import numpy
import PIL.Image
import pytest
import trimesh

SQUARE = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]
HALVES = [[0, 1, 2], [0, 2, 3]]
FROM_THE_FRONT = acetate.Camera(position=(0, 0, 10), target=(0, 0, 0), orthographic=True, fov=11.421)


def unlit(scene):
    """It shows -1 to 1 on both axes."""
    return numpy.asarray(
        acetate.render(scene, style="unlit", size=100, background="transparent", camera=FROM_THE_FRONT)
    )


def test_a_sphere_from_trimesh_covers_its_disc_in_its_colour():
    sphere = trimesh.creation.icosphere(subdivisions=4, radius=0.8)
    sphere.visual.vertex_colors = [200, 40, 10, 255]
    scene = acetate.Scene.from_mesh(
        sphere.vertices, sphere.faces, normals=sphere.vertex_normals, colors=sphere.visual.vertex_colors
    )
    picture = unlit(scene)
    assert picture[..., 3].sum() / 255 == pytest.approx(numpy.pi * 40**2, rel=0.01)
    assert picture[50, 50].tolist() == [200, 40, 10, 255]
    assert (unlit(acetate.Scene.from_bytes(sphere.export(file_type="glb")))[..., 3] == picture[..., 3]).all()


def test_arrays_of_any_layout_and_textures_of_any_kind_are_read_alike():
    columns = numpy.asfortranarray(SQUARE, ">f8")
    square = acetate.Scene.from_mesh(columns, numpy.array(HALVES, "u1"), uvs=[[0, 1], [1, 1], [1, 0], [0, 0]])
    assert square.bounds == ((-1, -1, 0), (1, 1, 0))

    texture = numpy.zeros((8, 8, 3), "u1")
    texture[:4, :4] = [255, 0, 0]
    PIL.Image.fromarray(texture).save("texture.png")
    for image in [texture, texture / 255, PIL.Image.fromarray(texture).convert("P"), "texture.png"]:
        painted = square.copy()
        painted.set_texture(image)
        picture = unlit(painted)
        assert [picture[y, x, 0] for y, x in [(25, 25), (25, 75), (75, 25)]] == [255, 0, 0]
    assert unlit(square)[25, 75, 0] > 200


@pytest.mark.parametrize(
    ("vertices", "faces", "others", "text"),
    [
        (SQUARE, [[0, 1, 4]], {}, "from 0 to 3"),
        (SQUARE, [[0, 1, -1]], {}, "from 0 to 3"),
        (SQUARE, [[0, 1, 2**32 + 2]], {}, "from 0 to 3"),
        (SQUARE, [[0, 1.5, 2]], {}, "whole numbers"),
        (SQUARE, [[0, 1, 2, 3]], {}, "N x 3"),
        (SQUARE, [[0, 1, 2], [0, 1]], {}, "one length"),
        ([[0, 0, numpy.nan], *SQUARE[1:]], HALVES, {}, "finite"),
        (SQUARE, HALVES, {"normals": [[0, 0, 1]]}, "4 positions but 1 normals"),
        (SQUARE, HALVES, {"colors": [[255.0, 0, 0]] * 4}, "from 0 to 1"),
    ],
)
def test_a_wrong_array_is_refused(vertices, faces, others, text):
    with pytest.raises(acetate.UsageError, match=text):
        acetate.Scene.from_mesh(vertices, faces, **others)


def test_clips_and_placements_move_a_scene(puppet):
    assert puppet.animations == {"Wave": 1, "Run": 1, "Fall": 1}
    Path("hop.bvh").write_text(
        "HIERARCHY ROOT root { OFFSET 0 0 0 CHANNELS 1 Yposition } MOTION Frames: 2 Frame Time: 1\n0\n1"
    )
    assert puppet.add_clips("hop.bvh") == ["hop"]

    pair = acetate.Scene.from_mesh(SQUARE, HALVES)
    pair.add(pair.copy(), position=(5, 0, 0), scale=2)
    pair.transform(rotation=(0, 0, 90))
    assert numpy.allclose(pair.bounds, [(-2, -1, 0), (2, 7, 0)])


def test_a_missing_texture_warns_or_with_strict_fails():
    Path("a.mtl").write_text("newmtl a\nmap_Kd gone.png\n")
    Path("a.obj").write_text("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n")
    with pytest.warns(acetate.ModelWarning, match="gone.png"):
        acetate.Scene.load("a.obj")
    with pytest.raises(acetate.InputError, match="gone.png"):
        acetate.Scene.load("a.obj", strict=True)
