# The picture of docs/characters.md and the README: four characters in one clip that was made for none of them. All are CC0.
# Uses $ACETATE, $MODELS and $OUT.
# shellcheck shell=bash

troupe=$(mktemp -d)
cat >"$troupe/troupe.scene.toml" <<SCENE
version = 1

[[model]]
file = "$MODELS/kenney-characters/Model/characterMedium.fbx"
textures = "$MODELS/kenney-characters/Skins/skaterMaleA.png"
position = [-2.1, 0, 0]
scale = 0.5

[[model]]
file = "$MODELS/kaykit-adventurers/Characters/gltf/Knight.glb"
hide = ["*Sword*", "*Shield"]
position = [-0.7, 0, 0]
scale = 0.75

[[model]]
file = "$MODELS/vrm-m3/cool_banana.vrm"
position = [0.65, 0, 0]

[[model]]
file = "$MODELS/threejs/RobotExpressive/RobotExpressive.glb"
position = [2.1, 0, 0]
scale = 0.4
SCENE
"$ACETATE" render "$troupe/troupe.scene.toml" --clips "$MODELS/quaternius-animations/AnimationLibrary_Godot_Standard.gltf" \
    --animation Dance_Loop --azimuth 12 --elevation 8 --fov 20 --fps 20 --size 720x270 -o "$OUT/characters.gif"
rm -r "$troupe"
