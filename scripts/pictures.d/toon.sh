# The pictures of `toon`'s features, each off and then on. Uses `cell`, `join` and the models that stills.sh defines.
# shellcheck shell=bash disable=SC2154

cells=$(mktemp -d)
size=360

# Renders two cells: with the settings in the first argument, and then without them.
off_and_on() {
    local setting off=()
    for setting in $1; do off+=(--set "$setting"); done
    shift
    cell "$@" "${off[@]}"
    cell "$@"
}

bare_head=("$characters/Mage.glb" --animation Idle --hide Mage_Hat --hide 'Spellbook*' --hide '?H_*' --framing portrait)
chair=("$samples/SheenChair/glTF/SheenChair.gltf" --zoom 1.1)

off_and_on face.mode=off "${bare_head[@]}" --set light.azimuth=-70
off_and_on face.mode=off "${bare_head[@]}" --set light.azimuth=55 --set light.elevation=5
join toon-faces 4x1

off_and_on 'toon.simplify=0 toon.highlight_roughness=1' "${chair[@]}"
off_and_on toon.simplify=0 "${chair[@]}" --set light.azimuth=-105 --set toon.albedo=0
join toon-noise 4x1

off_and_on metal.mode=off "$suzanne"
off_and_on glass.mode=off "${vase[@]}"
join toon-metal-glass 4x1

clay=("$buildings/building_castle_blue.gltf" --set toon.albedo=0)
off_and_on shadow.fit=loose "${clay[@]}" --zoom 4 --azimuth -20 --set light.azimuth=-10 --set light.elevation=55 --set shadow.ground=true
off_and_on contact.mode=off "${clay[@]}" --zoom 1.5 --set light.azimuth=-15 --set contact.mode=on
join toon-shadows 4x1

off_and_on 'toon.auto_exposure=0 ink.over_black=transparent' "$inn" --style manga --zoom 2.2
off_and_on ink.over_black=transparent "$inn" --style manga --zoom 2.2 --set toon.auto_exposure=0
join toon-dark 4x1

off_and_on subdivide=0 "${bare_head[@]}" --set subdivide=2
off_and_on subdivide=0 builtin:teapot:10 --set subdivide=3
join toon-subdivide 4x1
rmdir "$cells"
