//! Model formats that Acetate does not read, so that it can name them and say what to do.

use std::path::Path;

use crate::Error;

pub(super) struct ForeignFormat {
    /// The name includes its article, as in "a USD file".
    name: &'static str,
    extensions: &'static [&'static str],
    /// What such a file may start with.
    signatures: &'static [&'static [u8]],
    /// How to convert it.
    cure: &'static str,
}

const THROUGH_BLENDER: &str = "import it into Blender and export it as glTF";
const THROUGH_CAD: &str = "open it in FreeCAD or your CAD program and export it as STL, 3MF or glTF";
const FROM_ITS_PROGRAM: &str = "open it in that program and export it as FBX, glTF or OBJ";

const fn format(
    name: &'static str,
    extensions: &'static [&'static str],
    signatures: &'static [&'static [u8]],
    cure: &'static str,
) -> ForeignFormat {
    ForeignFormat { name, extensions, signatures, cure }
}

static FORMATS: [ForeignFormat; 20] = [
    format("a Blender file", &["blend"], &[b"BLENDER"], "open it in Blender and export it as glTF"),
    format("a COLLADA (DAE) file", &["dae"], &[b"<COLLADA"], "convert it to glTF with Blender 4 or `assimp export`"),
    format("a USD file", &["usd", "usda", "usdc", "usdz"], &[b"PXR-USDC", b"#usda"], THROUGH_BLENDER),
    format("a STEP file", &["step", "stp"], &[b"ISO-10303-21"], THROUGH_CAD),
    format("an IGES file", &["iges", "igs"], &[], THROUGH_CAD),
    format(
        "a MikuMikuDance (PMX or PMD) model",
        &["pmx", "pmd"],
        &[b"PMX ", b"Pmd\0"],
        "import it into Blender with the MMD Tools add-on and export it as glTF",
    ),
    format("a 3D Studio (3DS) file", &["3ds"], &[], THROUGH_BLENDER),
    format("an Alembic file", &["abc"], &[b"Ogawa"], THROUGH_BLENDER),
    format("an X3D or VRML file", &["x3d", "wrl"], &[b"#VRML", b"<X3D"], THROUGH_BLENDER),
    format("an AMF file", &["amf"], &[b"<amf"], "open it in a slicer and export it as 3MF or STL"),
    format("an AutoCAD drawing", &["dwg", "dxf"], &[], THROUGH_CAD),
    format("a CAD program's own file", &["sldprt", "sldasm", "f3d", "ipt", "fcstd"], &[], THROUGH_CAD),
    format("a 3ds Max scene", &["max"], &[], FROM_ITS_PROGRAM),
    format("a Maya scene", &["ma", "mb"], &[b"//Maya ASCII"], FROM_ITS_PROGRAM),
    format("a Cinema 4D scene", &["c4d"], &[], FROM_ITS_PROGRAM),
    format("a SketchUp model", &["skp"], &[], FROM_ITS_PROGRAM),
    format("a Rhino model", &["3dm"], &[b"3D Geometry File Format"], FROM_ITS_PROGRAM),
    format("a LightWave object", &["lwo"], &[], FROM_ITS_PROGRAM),
    format("a ZBrush file", &["ztl", "zpr"], &[], FROM_ITS_PROGRAM),
    format("a VRoid Studio project", &["vroid"], &[], "open it in VRoid Studio and export it as VRM"),
];

impl ForeignFormat {
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS.iter().find(|format| format.extensions.contains(&extension.as_str()))
    }

    /// Recognises a format by the start of a file, read as text.
    pub fn of_content(head: &str) -> Option<&'static Self> {
        let start = skip_xml_prologue(head).as_bytes();
        FORMATS.iter().find(|format| format.signatures.iter().any(|signature| start.starts_with(signature)))
    }

    pub fn refusal(&self) -> Error {
        Error::input(format!("it is {}, which Acetate does not read; {}", self.name, self.cure))
    }
}

/// Returns the text after any XML declarations and comments.
fn skip_xml_prologue(mut text: &str) -> &str {
    while text.starts_with("<?") || text.starts_with("<!") {
        let end = if text.starts_with("<!--") { "-->" } else { ">" };
        let Some((_, rest)) = text.split_once(end) else { break };
        text = rest.trim_start();
    }
    text
}
