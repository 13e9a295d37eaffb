# The picture of docs/layers.md. Uses $ACETATE, $MODELS and $OUT.
# shellcheck shell=bash

passes=$(mktemp -d)
"$ACETATE" render "$MODELS/kaykit-adventurers/Characters/gltf/Knight.glb" --animation Idle --azimuth 20 --elevation 10 \
    --hide '*_Offhand' --hide '2H_*' --hide 'Rectangle_*' --hide 'Spike_*' --hide 'Round_*' \
    --size 300x340 --background white -o "$passes/{pass}.png"
number=0
for name in color flats shade shadow lines normal depth object; do
    ffmpeg -v error -y -f lavfi -i color=white:300x340 -i "$passes/$name.png" -filter_complex overlay=format=rgb,format=rgb24 \
        -frames:v 1 "$passes/$((number++)).png"
done
ffmpeg -v error -y -i "$passes/%d.png" -vf tile=4x2:padding=4:color=white -frames:v 1 -pred mixed "$OUT/passes.png"
rm -r "$passes"
