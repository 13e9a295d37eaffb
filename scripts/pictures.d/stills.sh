# The README's gallery, and the pictures of the styles and techniques. Uses $ACETATE, $MODELS and $OUT.
# shellcheck shell=bash

cells=$(mktemp -d)
count=0

# Renders the next cell.
cell() {
    "$ACETATE" render --size "$size" "$@" -o "$cells/$((count++)).png"
}

# Joins the cells into $OUT/NAME.png, in COLUMNSxROWS.
join() {
    ffmpeg -v error -y -i "$cells/%d.png" -vf "format=rgb24,tile=$2:padding=4:color=white" -frames:v 1 -pred mixed "$OUT/$1.png"
    rm "$cells"/*.png
    count=0
}

characters=$MODELS/kaykit-adventurers/Characters/gltf
knight=("$characters/Knight.glb" --animation Idle --hide '*_Offhand' --hide '2H_*' --hide 'Rectangle_*' --hide 'Spike_*' --hide 'Round_*')
mage=("$characters/Mage.glb" --animation Idle --hide 'Spellbook*' --hide 1H_Wand --elevation 8)
buildings=$MODELS/kaykit-medieval/gltf/buildings/blue
robot=("$MODELS/threejs/RobotExpressive/RobotExpressive.glb" --animation Wave --time 0.9)
samples=$MODELS/khronos-samples
vase=("$samples/GlassVaseFlowers/glTF/GlassVaseFlowers.gltf" --hide Flowers1 --hide GlassAlpha --background '#8fa3c4')
suzanne=$samples/Suzanne/glTF/Suzanne.gltf
inn=$MODELS/quaternius-glb/Inn.glb

size=440
cell "${knight[@]}" --azimuth 15 --elevation 10
cell "${vase[@]}"
cell "${mage[@]}" --style anime --set ink.crease_angle=40 --set face.creases=false
cell "$MODELS/vrm-m3/chill_penguin.vrm" --relaxed --framing portrait --background '#ffd9d2' --set subdivide=2
cell "${robot[@]}" --style comic
cell "$suzanne" --style manga --set subdivide=1
cell "$buildings/building_windmill_blue.gltf" --style sketch
cell "$inn" --style blueprint --orthographic
join gallery 4x2

"$ACETATE" styles --sheet "$OUT/styles.png"

size=360
cell builtin:knot --style cel
cell builtin:knot --style cel --set cel.shades=2 --set cel.edge_width=0.35
cell "$buildings/building_castle_blue.gltf" --style cel
join cel 3x1

cell builtin:teapot --style glow --set glow.exponent=1
cell builtin:teapot --style glow
cell builtin:teapot --style glow --set glow.color=red --set glow.exponent=0.5 --set glow.rejection=0.5
join glow 3x1

cell builtin:teapot:12 --style strip
cell builtin:torus:256 --style strip --elevation 40
cell builtin:torus:256 --style strip --elevation 40 --set strip.source=view --set strip.ramp=builtin:silhouette
join strip 3x1

bricks=(builtin:bricks --azimuth 0 --elevation 0 --zoom 1.9 --light-direction -0.55,0.75,0.36 --set self_shadow.ambient=0.35)
cell "${bricks[@]}" --style self-shadow --set self_shadow.mode=off
for mode in aperture cone horizon; do cell "${bricks[@]}" --style self-shadow --set self_shadow.mode=$mode; done
join self-shadow 4x1

cell builtin:teapot --set shadow.ground=true --set light.elevation=45
cell builtin:teapot --set toon.ramp=builtin:sunset --set toon.albedo=0.25
cell builtin:teapot --set toon.albedo=0 --set light.color='#ffc27a' --set light2.color='#58b4ff' \
    --set toon.colors='#4a4468,white' --set toon.thresholds=0.35 --background '#232038'
join toon 3x1
rmdir "$cells"
