# The screenshots of docs/viewer.md and docs/benchmarks.md. They need Xvfb, xdotool, ffmpeg and Chromium.
# The model is Kay Lousberg's KayKit Mage (CC0). Uses $ACETATE, $MODELS and $OUT.
# shellcheck shell=bash

scratch=$(mktemp -d)

# shellcheck disable=SC2016
env -u WAYLAND_DISPLAY xvfb-run -a -s '-screen 0 1100x700x24' bash -ec '
    "$1" view "$2" --hide "Spellbook*" --hide 1H_Wand --animation Idle --style anime --size 1100x700 &
    xdotool search --sync --onlyvisible --name " - Acetate" windowfocus --sync mousemove 5 5 key v space
    sleep 10
    xdotool key space
    sleep 3
    ffmpeg -v error -y -f x11grab -draw_mouse 0 -video_size 1100x700 -i "$DISPLAY" -frames:v 1 "$3"
    xdotool key ctrl+q
    wait
' - "$ACETATE" "$MODELS/kaykit-adventurers/Characters/gltf/Mage.glb" "$scratch/viewer.png"

"$ACETATE" bench --suite sizes,triangles,strip --html "$scratch/report.html" >/dev/null
# Chromium's sandbox cannot run as root.
sandbox=$([ "$(id -u)" != 0 ] || echo --no-sandbox)
chromium --headless ${sandbox:+"$sandbox"} --disable-gpu --disable-background-networking --user-data-dir="$scratch/profile" \
    --hide-scrollbars --window-size=1140,1200 --screenshot="$scratch/report.png" "file://$scratch/report.html" 2>/dev/null

for name in viewer report; do
    ffmpeg -v error -y -i "$scratch/$name.png" \
        -filter_complex 'split[a][b];[a]palettegen=reserve_transparent=0[p];[b][p]paletteuse=dither=none' "$OUT/$name.png"
done
rm -r "$scratch"
