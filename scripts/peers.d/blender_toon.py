"""Blender's side of the comparison: Eevee with a toon ramp and a sun that casts shadows.

usage: blender -b --factory-startup -P blender_toon.py -- MODEL OUT_FOLDER SIZE SAMPLES [CLIP DIRECTIONS FRAMES]
"""

import math
import sys
from typing import Any

import numpy

# Blender 3.4's glTF importer uses a name that NumPy has dropped.
vars(numpy)["bool"] = bool

import bpy  # type: ignore[import-not-found]


def give_toon_ramp(material: Any) -> None:
    nodes, links = material.node_tree.nodes, material.node_tree.links
    texture = next(node for node in nodes if node.type == "TEX_IMAGE")
    output = next(node for node in nodes if node.type == "OUTPUT_MATERIAL")
    diffuse, to_rgb, ramp, mix = (
        nodes.new("ShaderNode" + kind) for kind in ("BsdfDiffuse", "ShaderToRGB", "ValToRGB", "MixRGB")
    )
    ramp.color_ramp.interpolation = "CONSTANT"
    ramp.color_ramp.elements[0].color = (0.45, 0.42, 0.65, 1)
    ramp.color_ramp.elements[1].position = 0.2
    mix.blend_type = "MULTIPLY"
    mix.inputs[0].default_value = 1
    for source, target in [
        (diffuse, to_rgb.inputs[0]),
        (to_rgb, ramp.inputs[0]),
        (ramp, mix.inputs[1]),
        (texture, mix.inputs[2]),
        (mix, output.inputs[0]),
    ]:
        links.new(source.outputs[0], target)


def add_camera_and_sun(scene: Any) -> Any:
    """Returns the pivot that turns both about the model."""
    bpy.ops.object.empty_add(location=(0, 0, 1.2))
    pivot = bpy.context.object
    bpy.ops.object.light_add(type="SUN", rotation=(1.0, 0, -0.8))
    bpy.context.object.data.energy = 3
    bpy.context.object.parent = pivot
    bpy.ops.object.camera_add(location=(0, -8, 2.6), rotation=(math.radians(72), 0, 0))
    scene.camera = bpy.context.object
    scene.camera.parent = pivot
    scene.camera.data.type = "ORTHO"
    scene.camera.data.ortho_scale = 3.8
    return pivot


def main() -> None:
    model, folder, size, samples, *sprites = sys.argv[sys.argv.index("--") + 1 :]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=model)
    for material in bpy.data.materials:
        give_toon_ramp(material)
    scene = bpy.context.scene
    pivot = add_camera_and_sun(scene)
    scene.render.engine = "BLENDER_EEVEE"
    scene.eevee.taa_render_samples = int(samples)
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x = scene.render.resolution_y = int(size)
    scene.render.film_transparent = bool(sprites)

    directions, frames, last = 1, 1, 0.0
    if sprites:
        action = next(action for action in bpy.data.actions if action.name.startswith(sprites[0]))
        next(thing for thing in scene.objects if thing.type == "ARMATURE").animation_data.action = action
        directions, frames, last = int(sprites[1]), int(sprites[2]), action.frame_range[1]
    for direction in range(directions):
        pivot.rotation_euler.z = math.radians(30) + math.tau * direction / directions
        for frame in range(frames):
            whole, part = divmod(last * frame / frames, 1)
            scene.frame_set(int(whole), subframe=part)
            scene.render.filepath = f"{folder}/blender_{direction}_{frame}.png"
            bpy.ops.render.render(write_still=True)


main()
