"""Uses a thumbnailer as GNOME's file manager does, but for its sandbox.

usage: thumbnails.py THUMBNAILER SCRATCH_FOLDER
"""

import shutil
import struct
import subprocess
import sys
from pathlib import Path

from gi.repository import Gio, GLib  # type: ignore[import-not-found]

GROUP = "Thumbnailer Entry"
SIZE = 128
FIRST_BYTES = {
    "glb": b"glTF\2\0\0\0",
    "vrm": b"glTF\2\0\0\0",
    "gltf": b'{"asset": {}}',
    "obj": b"v 0 0 0\n",
    "stl": b"solid part\n",
    "3mf": b"PK\3\4",
    "fbx": b"Kaydara FBX Binary  \0",
    "ply": b"ply\nformat ascii 1.0\n",
    "vox": b"VOX \x96\0\0\0",
}


def main() -> None:
    entry = GLib.KeyFile()
    entry.load_from_file(sys.argv[1], GLib.KeyFileFlags.NONE)
    listed = entry.get_string_list(GROUP, "MimeType")
    for extension, first_bytes in FIRST_BYTES.items():
        found, _ = Gio.content_type_guess(f"model.{extension}", first_bytes)
        if found not in listed:
            sys.exit(f"a .{extension} file is {found}, which the thumbnailer does not list")

    # Some file managers give the output no ending.
    model = shutil.copy("tests/suite/puppet.gltf", Path(sys.argv[2], "it's a $model.gltf"))
    output = Path(sys.argv[2], "thumbnail {1}")
    fields = {"%i": str(model), "%o": str(output), "%s": str(SIZE)}
    _, words = GLib.shell_parse_argv(entry.get_string(GROUP, "Exec"))
    subprocess.run([fields.get(word, word) for word in words], check=True)

    png = output.read_bytes()
    if not png.startswith(b"\x89PNG") or struct.unpack(">II", png[16:24]) != (SIZE, SIZE):
        sys.exit(f"the thumbnail is no PNG of {SIZE} pixels")
    print(f"The thumbnailer lists all {len(FIRST_BYTES)} formats, and drew a thumbnail")


main()
