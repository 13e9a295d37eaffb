# The pictures of docs/lines.md. Uses $ACETATE, $MODELS and $OUT.
# shellcheck shell=bash

panels=$(mktemp -d)
panel_count=0

panel() {
    "$ACETATE" render "$@" -o "$panels/$((panel_count++)).png"
}

# Puts the panels side by side in $OUT/NAME.png, magnified by a whole FACTOR.
join_panels() {
    local filter="format=rgb24,scale=iw*$2:-1:flags=neighbor,tile=${panel_count}x1:padding=4:color=white"
    ffmpeg -v error -y -i "$panels/%d.png" -vf "$filter" -frames:v 1 -pred mixed "$OUT/$1.png"
    rm "$panels"/*.png
    panel_count=0
}

swordsman=("$MODELS/kaykit-adventurers/Characters/gltf/Knight.glb" --animation Idle --azimuth 15 --elevation 10
    --hide '*_Offhand' --hide '2H_*' --hide 'Rectangle_*' --hide 'Spike_*' --hide 'Round_*')
for style in toon manga sketch; do
    panel "${swordsman[@]}" --size 560 --style $style --lines-only --background white --set ink.width=3
done
join_panels pens 1

tavern=("$MODELS/kaykit-medieval/gltf/buildings/blue/building_tavern_blue.gltf" --size 560 --style blueprint --view isometric)
panel "${tavern[@]}" --set ink.intersections=false
panel "${tavern[@]}"
panel "${tavern[@]}" --set ink.hidden=faint
join_panels intersections 1

for amount in 0 1 2; do panel "${swordsman[@]}" --size 128 --set ink.simplify=$amount; done
join_panels simplify 3
rmdir "$panels"
