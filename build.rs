//! Embeds the shaders: compiled afresh with the `shaderc` feature, else from the committed SPIR-V, if that is current.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// GLSL by its path below `shaders/`, with `\n` line ends.
type Sources = BTreeMap<String, String>;

const COMMITTED: &str = "shaders/spirv";
const HASH_FILE: &str = "sources.hash";

/// A macro that makes another form of each shader that tests it, for what a specialisation constant cannot change.
struct Variant {
    /// In lower case it is the Rust function that finds the form.
    name: &'static str,
    suffix: &'static str,
    /// An earlier variant, without which this one is never wanted.
    needs: Option<&'static str>,
}

const VARIANTS: [Variant; 6] = [
    Variant { name: "MULTISAMPLED", suffix: ".ms", needs: None },
    Variant { name: "CUT_OUT", suffix: ".cut", needs: None },
    Variant { name: "NORMALS", suffix: ".normals", needs: None },
    Variant { name: "NEARNESS", suffix: ".nearness", needs: Some("NORMALS") },
    Variant { name: "LAYERS", suffix: ".layers", needs: None },
    Variant { name: "TONE", suffix: ".tone", needs: Some("LAYERS") },
];

/// One SPIR-V module.
#[derive(Clone)]
struct Module<'a> {
    source: &'a str,
    /// In the order of `VARIANTS`.
    variants: Vec<&'static Variant>,
}

impl Module<'_> {
    fn name(&self) -> String {
        let suffixes: String = self.variants.iter().map(|variant| variant.suffix).collect();
        format!("{}{suffixes}", self.source)
    }

    /// Its name in Rust.
    fn constant(&self) -> String {
        self.name().replace('.', "_").to_uppercase()
    }
}

fn main() {
    if let Err(error) = run() {
        println!("cargo::error={}", error.to_string().replace('\n', "\ncargo::error="));
    }
}

fn run() -> Result<()> {
    println!("cargo::rerun-if-changed=shaders");
    println!("cargo::rerun-if-env-changed=ACETATE_SPIRV_OUT");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let sources = read_sources()?;
    let modules = list_modules(&sources);
    let folder = spirv_folder(&sources, &modules, &out)?;
    Ok(fs::write(out.join("shaders.rs"), rust_items(&sources, &modules, &folder)?)?)
}

fn read_sources() -> Result<Sources> {
    let mut sources = Sources::new();
    for prefix in ["", "include/"] {
        for entry in fs::read_dir(Path::new("shaders").join(prefix))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_glsl = [".vert", ".frag", ".comp", ".glsl"].iter().any(|ending| name.ends_with(ending));
            if is_glsl && !name.starts_with('.') {
                let text = fs::read_to_string(entry.path())?;
                sources.insert(format!("{prefix}{name}"), text.replace("\r\n", "\n").replace('\r', "\n"));
            }
        }
    }
    Ok(sources)
}

fn list_modules(sources: &Sources) -> Vec<Module<'_>> {
    let mut modules = Vec::new();
    for (source, text) in sources {
        if source.ends_with(".glsl") {
            continue;
        }
        let text = with_includes(sources, text);
        let mut forms = vec![Module { source, variants: Vec::new() }];
        for variant in &VARIANTS {
            if text.contains(&format!("#ifdef {}", variant.name)) {
                for mut form in forms.clone() {
                    if variant.needs.is_none_or(|needed| form.variants.iter().any(|has| has.name == needed)) {
                        form.variants.push(variant);
                        forms.push(form);
                    }
                }
            }
        }
        modules.extend(forms);
    }
    modules
}

/// A text followed by all that it includes.
fn with_includes(sources: &Sources, text: &str) -> String {
    let mut all = text.to_owned();
    for line in text.lines() {
        if let Some(name) = line.strip_prefix("#include ")
            && let Some(included) = sources.get(&include_path(name.trim_matches('"')))
        {
            all += &with_includes(sources, included);
        }
    }
    all
}

fn include_path(name: &str) -> String {
    format!("include/{}", name.trim_start_matches("include/"))
}

/// A constant for each module, a function that finds each variant, and the constants that the GLSL shares.
fn rust_items(sources: &Sources, modules: &[Module], folder: &Path) -> Result<String> {
    let mut rust = String::new();
    for module in modules {
        let name = module.name();
        let path = folder.join(format!("{name}.spv"));
        let shader = format!("Shader {{ name: {name:?}, spirv: include_bytes!({path:?}) }}");
        writeln!(rust, "pub(crate) const {}: Shader = {shader};", module.constant())?;
    }
    let all: Vec<String> = modules.iter().map(Module::constant).collect();
    writeln!(rust, "#[cfg(test)] pub(crate) const ALL: &[Shader] = &[{}];", all.join(", "))?;

    for Variant { name, suffix, .. } in &VARIANTS {
        writeln!(rust, "pub(crate) fn {}(shader: Shader) -> Shader {{ match shader.name {{", name.to_lowercase())?;
        for module in modules.iter().filter(|module| module.name().contains(suffix)) {
            writeln!(rust, "{:?} => {},", module.name().replace(suffix, ""), module.constant())?;
        }
        writeln!(rust, "_ => shader }} }}")?;
    }

    for line in sources["include/constants.glsl"].lines() {
        if let Some(definition) = line.strip_prefix("const uint ") {
            writeln!(rust, "pub(crate) const {}", definition.replace(" =", ": u32 ="))?;
        }
    }
    Ok(rust)
}

/// FNV-1a, which unlike the standard hasher is the same in every Rust.
fn hash(sources: &Sources) -> String {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    let mut hash = OFFSET_BASIS;
    for (name, text) in sources {
        for byte in format!("{name}\0{text}\0").bytes() {
            hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
        }
    }
    format!("{hash:016x}")
}

#[cfg(not(feature = "shaderc"))]
fn spirv_folder(sources: &Sources, _: &[Module], _: &Path) -> Result<PathBuf> {
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join(COMMITTED);
    if fs::read_to_string(folder.join(HASH_FILE)).unwrap_or_default().trim() != hash(sources) {
        return Err(format!(
            "the SPIR-V in {COMMITTED} is stale: the GLSL has changed. Refresh it with scripts/shaders"
        )
        .into());
    }
    Ok(folder)
}

/// Compiles into the build's own folder, or where `scripts/shaders` asks.
#[cfg(feature = "shaderc")]
fn spirv_folder(sources: &Sources, modules: &[Module], out: &Path) -> Result<PathBuf> {
    let folder = env::var_os("ACETATE_SPIRV_OUT").map_or(out.join(COMMITTED), PathBuf::from);
    fs::create_dir_all(&folder)?;
    let compiler = shaderc::Compiler::new()?;
    for module in modules {
        let mut options = shaderc::CompileOptions::new()?;
        // SPIR-V 1.5: from 1.6, `discard` and workgroup sizes compile to what needs further device features.
        options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
        options.set_warnings_as_errors();
        options.set_include_callback(|name, _, _, _| {
            let resolved_name = include_path(name);
            let content = sources.get(&resolved_name).ok_or("no such file")?.clone();
            Ok(shaderc::ResolvedInclude { resolved_name, content })
        });
        for variant in &module.variants {
            options.add_macro_definition(variant.name, None);
        }
        let kind = match module.source.rsplit('.').next() {
            Some("vert") => shaderc::ShaderKind::Vertex,
            Some("frag") => shaderc::ShaderKind::Fragment,
            _ => shaderc::ShaderKind::Compute,
        };
        let spirv =
            compiler.compile_into_spirv(&sources[module.source], kind, module.source, "main", Some(&options))?;
        fs::write(folder.join(module.name() + ".spv"), spirv.as_binary_u8())?;
    }
    fs::write(folder.join(HASH_FILE), hash(sources) + "\n")?;
    Ok(folder)
}
