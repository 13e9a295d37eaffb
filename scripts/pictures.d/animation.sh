# The pictures of the README's animation, docs/animation.md, docs/sprites.md and docs/recipes.md.
# The models are Kay Lousberg's KayKit Adventurers (CC0). Uses $ACETATE, $MODELS and $OUT.
# shellcheck shell=bash

characters=$MODELS/kaykit-adventurers/Characters/gltf
knight=("$characters/Knight.glb" --hide '*_Offhand' --hide '2H_*' --hide 'Rectangle_*' --hide 'Spike_*' --hide 'Round_*')
mage=("$characters/Mage.glb" --hide 'Spellbook*' --hide 1H_Wand)
sheets=$(mktemp -d)

"$ACETATE" render "${knight[@]}" --animation Walking_A --size 360 -o "$OUT/walk.gif"
"$ACETATE" render "${mage[@]}" --animation Idle --time 0 --turntable --frames 36 --fps 12.5 --size 200 -o "$OUT/turntable.gif"

"$ACETATE" sprites "${knight[@]}" --animation Walking_A --frames 8 --directions 4 --view isometric --size 96 -o "$sheets/sprites.png"
"$ACETATE" sprites "${mage[@]}" --animation Idle --time 0 --style pixel --size 48 --elevation 10 --normals --depth -o "$sheets/pixel.png"
cp "$sheets/sprites.png" "$OUT/sprites.png"
# A browser would blur the pixels if it enlarged them.
ffmpeg -v error -y -i "$sheets/pixel.png" -i "$sheets/pixel_normal.png" -i "$sheets/pixel_depth.png" \
    -filter_complex 'vstack=3,scale=2*iw:2*ih:flags=neighbor+full_chroma_int+full_chroma_inp' "$OUT/sprites-pixel.png"

gear=(--layer 'armour=*Helmet,*Cape' --layer sword=1H_Sword --layer shield=Badge_Shield --shadow-layer)
"$ACETATE" sprites "${knight[@]}" "${gear[@]}" --animation Walking_A --time 0.2 --azimuth 20 --elevation 20 --directions 1 \
    --size 160x128 -o "$sheets/k.png"
layers=()
for layer in _shadow '' _armour _sword _shield; do layers+=(-i "$sheets/k$layer.png"); done
stack='[0][1]overlay=format=rgb[a];[a][2]overlay=format=rgb[b];[b][3]overlay=format=rgb[c];[c][4]overlay=format=rgb[all]'
ffmpeg -v error -y "${layers[@]}" -filter_complex "$stack;[0][1][2][3][4][all]hstack=6" "$OUT/sprites-layers.png"
rm -r "$sheets"
