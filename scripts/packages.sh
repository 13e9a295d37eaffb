# Sourced by the other scripts. `need GROUP...` installs whichever system packages of those groups are missing.
# shellcheck shell=bash

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
TARGET=${CARGO_TARGET_DIR:-$PWD/target}
# For tools that take long to install.
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/acetate
SWIFTSHADER=/usr/lib/chromium/vk_swiftshader_icd.json

on_swiftshader() {
    VK_ICD_FILENAMES=$SWIFTSHADER VK_DRIVER_FILES=$SWIFTSHADER "$@"
}

packages() {
    case $1:$2 in
    apt-get:render) echo g++ libvulkan1 mesa-vulkan-drivers ;;
    dnf:render) echo gcc-c++ vulkan-loader mesa-vulkan-drivers ;;
    pacman:render) echo gcc vulkan-icd-loader vulkan-swrast ;;
    brew:render) echo molten-vk vulkan-loader ;;

    # Debian 12's own validation layer misses hazards; Chromium ships a current one, and SwiftShader.
    apt-get:test)
        echo ffmpeg parallel xvfb xauth xdotool x11-apps weston libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2 fonts-wqy-microhei
        if grep -qs '^ID=ubuntu' /etc/os-release; then echo vulkan-validationlayers; else echo chromium-common; fi
        ;;
    dnf:test) echo vulkan-validation-layers ffmpeg-free parallel xorg-x11-server-Xvfb xdotool xwd weston libxkbcommon-x11 libXcursor libXi libXrandr wqy-microhei-fonts ;;
    pacman:test) echo vulkan-validation-layers ffmpeg parallel xorg-server-xvfb xdotool xorg-xwd weston libxkbcommon-x11 libxcursor libxi libxrandr wqy-microhei ;;
    brew:test) echo vulkan-validationlayers ffmpeg parallel ;;

    apt-get:shaders) echo g++ libshaderc-dev glslang-dev spirv-tools ;;
    dnf:shaders) echo libshaderc-devel ;;
    pacman:shaders | brew:shaders) echo shaderc ;;

    apt-get:python) echo python3 python3-venv ;;
    dnf:python) echo python3 ;;
    pacman:python | brew:python) echo python ;;

    apt-get:windows) echo rustc-web cargo-web rust-web-src g++-mingw-w64-x86-64-win32 ;;
    apt-get:wine) echo wine wine64 xvfb xauth xdotool x11-apps ;;

    apt-get:desktop) echo shared-mime-info desktop-file-utils python3-gi ;;
    apt-get:browser) echo chromium ;;
    apt-get:svg) echo librsvg2-bin ;;
    dnf:svg) echo librsvg2-tools ;;
    pacman:svg | brew:svg) echo librsvg ;;
    apt-get:node | dnf:node | pacman:node) echo nodejs npm ;;
    brew:node) echo node ;;
    apt-get:peers) echo glmark2-x11 blender python3-numpy libgl1-mesa-dri libegl1 libgl1 libopengl0 xvfb xauth x11-apps time ;;
    *) echo "No package list for '$2' under $1; install what scripts/packages.sh names for apt." >&2 ;;
    esac
}

is_installed() {
    case $1 in
    apt-get) dpkg-query -W -f '${Status}\n' "$2" 2>/dev/null | grep -q 'ok installed' ;;
    dnf) rpm -q --whatprovides "$2" ;;
    pacman) pacman -Q "$2" ;;
    brew) brew list "$2" ;;
    esac >/dev/null 2>&1
}

need() {
    local manager group package missing=() as_root=(env)
    for manager in apt-get dnf pacman brew none; do command -v $manager >/dev/null && break; done
    for group in "$@"; do
        for package in $(packages "$manager" "$group"); do is_installed "$manager" "$package" || missing+=("$package"); done
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing with $manager: ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo env)
    case $manager in
    apt-get)
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
        ;;
    dnf) "${as_root[@]}" dnf install -y "${missing[@]}" ;;
    pacman) "${as_root[@]}" pacman -S --needed --noconfirm "${missing[@]}" ;;
    brew) brew install "${missing[@]}" ;;
    esac >&2
}

# Gives Chromium's validation layer a manifest, where .cargo/config.toml tells the loader to look.
use_validation_layer() {
    local library=/usr/lib/chromium/libVkLayer_khronos_validation.so
    [ -e $library ] || return 0
    export VK_ADD_LAYER_PATH=$PWD/target/layers
    mkdir -p "$VK_ADD_LAYER_PATH"
    cat >"$VK_ADD_LAYER_PATH/validation.json" <<END
{"file_format_version": "1.2.0", "layer": {"name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL",
 "library_path": "$library", "api_version": "1.4.0", "implementation_version": "1", "description": "Validation",
 "instance_extensions": [{"name": "VK_EXT_debug_utils", "spec_version": "1"}, {"name": "VK_EXT_layer_settings", "spec_version": "2"}]}}
END
}

# Sets PYTHON to an interpreter that has these packages from PyPI.
need_python() {
    need python
    [ -x "$TARGET/python/bin/pip" ] || python3 -m venv "$TARGET/python"
    PYTHON=$TARGET/python/bin/python
    "$PYTHON" -m pip install -q --disable-pip-version-check "$@"
}

# Debian 12's libshaderc_combined.a lacks glslang, so the libraries are merged into one that links.
use_shaderc() {
    need shaders
    local libraries name
    libraries=/usr/lib/$(uname -m)-linux-gnu
    [ -e "$libraries/libshaderc_combined.a" ] || return 0
    export SHADERC_LIB_DIR=$TARGET/shaderc
    [ ! -e "$SHADERC_LIB_DIR/libshaderc_combined.a" ] || return 0
    mkdir -p "$SHADERC_LIB_DIR"
    {
        echo "create libshaderc_combined.a"
        for name in shaderc_combined glslang MachineIndependent GenericCodeGen OSDependent OGLCompiler SPIRV SPIRV-Tools-opt SPIRV-Tools; do
            if [ -e "$libraries/lib$name.a" ]; then echo "addlib $libraries/lib$name.a"; fi
        done
        printf 'save\nend\n'
    } | (cd "$SHADERC_LIB_DIR" && ar -M)
}
