//! SVG, `--lines-only` and the standard views, from the command line.

use quick_xml::events::Event;

use crate::binary::Folder;

/// An element's name, and its attributes.
type Element = (String, std::collections::HashMap<String, String>);

/// Fails unless the file is well-formed XML.
fn elements(folder: &Folder, name: &str) -> Vec<Element> {
    let text = std::fs::read_to_string(folder.path(name)).unwrap();
    let mut reader = quick_xml::Reader::from_str(&text);
    let string = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                let pairs = tag.attributes().flatten().map(|each| (string(each.key.as_ref()), string(&each.value)));
                elements.push((string(tag.name().as_ref()), pairs.collect()));
            }
            Event::Eof => return elements,
            _ => {}
        }
    }
}

fn values(elements: &[Element], attribute: &str) -> Vec<String> {
    elements.iter().filter_map(|(_, attributes)| attributes.get(attribute).cloned()).collect()
}

/// The lengths of the straight parts of all the stroked paths.
fn link_lengths(elements: &[Element]) -> Vec<f64> {
    let mut lengths = Vec::new();
    for data in values(elements, "d") {
        let numbers: Vec<f64> = data[1..].split(['L', ' ']).map(|number| number.parse().unwrap()).collect();
        let points: &[[f64; 2]] = numbers.as_chunks().0;
        lengths.extend(points.array_windows().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])));
    }
    lengths
}

#[test]
fn an_svg_has_a_layer_for_each_kind_over_the_colour_and_fills_only_shaped_strokes() {
    let folder = Folder::new();
    folder.succeeds("render builtin:cube --size 200 --style comic -o brush.svg");
    let brush = elements(&folder, "brush.svg");
    assert_eq!(values(&brush, "inkscape:label"), ["Colour", "Creases", "Silhouettes"]);
    assert!(values(&brush, "xlink:href")[0].starts_with("data:image/png;base64,iVBOR"));
    assert!(values(&brush, "stroke").is_empty() && values(&brush, "d").iter().all(|data| data.ends_with('Z')));

    folder.succeeds("render builtin:cube --size 200 --style blueprint --lines-only --set ink.hidden=faint -o even.svg");
    let even = elements(&folder, "even.svg");
    assert_eq!(values(&even, "inkscape:label"), ["Hidden lines", "Creases", "Silhouettes"]);
    assert_eq!(values(&even, "stroke").len(), values(&even, "d").len());
}

#[test]
fn the_standard_views_of_a_cube_draw_each_edge_once() {
    let folder = Folder::new();
    // Square on, the far edges lie behind the near ones. Along the diagonal, all twelve are as long as each other.
    for (view, edges) in [("front", 4), ("side", 4), ("top", 4), ("isometric", 12)] {
        let flags = "--size 100 --style blueprint --lines-only --set ink.hidden=faint";
        folder.succeeds(&format!("render builtin:cube {flags} --view {view} -o cube.svg"));
        let lengths = link_lengths(&elements(&folder, "cube.svg"));
        let edge = lengths.iter().copied().fold(0.0, f64::max);
        assert!((lengths.iter().sum::<f64>() / edge - f64::from(edges)).abs() < 0.01, "{view}: {lengths:?}");
    }
    folder.fails("render builtin:cube --view top --azimuth 10 -o cube.png", 2, "--azimuth");
}

#[test]
fn lines_only_is_the_pictures_own_ink_on_nothing() {
    let folder = Folder::new();
    let flags = "render builtin:teapot --size 160 --set ink.width=4 --set ink.tint=0 --set ink.color=red";
    folder.succeeds(&format!("{flags} -o whole.png"));
    folder.succeeds(&format!("{flags} --lines-only -o lines.png"));
    let lines = folder.picture("lines.png");
    for (line, whole) in lines.pixels().zip(folder.picture("whole.png").pixels()) {
        assert!(line[3] == 0 || line.0[..3] == [255, 0, 0]);
        assert!(line[3] < 255 || line == whole);
    }
    let solid = lines.pixels().filter(|pixel| pixel[3] == 255).count();
    assert!((1000..4000).contains(&solid) && lines.get_pixel(80, 100)[3] == 0, "{solid}");

    folder.succeeds(&format!("{flags} --lines-only --background white -o paper.png"));
    assert_eq!(folder.picture("paper.png").get_pixel(80, 100).0, [255; 4]);
    folder.fails("render builtin:cube --style cel --lines-only -o none.png", 2, "ink.width");
    folder.fails("render builtin:cube --style pixel --lines-only -o none.svg", 2, "ink.method");
}

#[test]
fn frames_and_batches_of_svgs_are_the_same_in_shards() {
    let folder = Folder::new();
    let flags =
        "render builtin:teapot:12 builtin:cube --size 96 --style sketch --set ink.boil=8 --turntable --frames 3";
    folder.succeeds(&format!("{flags} -o all/{{model}}_{{frame}}.svg"));
    for shard in 1..=3 {
        folder.succeeds(&format!("{flags} --shard {shard}/3 -o parts/{{model}}_{{frame}}.svg"));
    }
    let files: Vec<_> = std::fs::read_dir(folder.path("all")).unwrap().flatten().collect();
    assert_eq!(files.len(), 6);
    for file in files {
        let part = std::fs::read(folder.path("parts").join(file.file_name())).unwrap();
        assert!(std::fs::read(file.path()).unwrap() == part);
    }
    folder.fails(&format!("{flags} -o {{model}}.svg"), 2, "{frame}");
}

#[test]
fn a_models_name_stays_text() {
    let folder = Folder::new();
    let scene = "version = 1\n[[model]]\nfile = \"builtin:cube\"\nname = \"<script>&\\u0001\\uFFFF\"\n";
    std::fs::write(folder.path("odd.scene.toml"), scene).unwrap();
    folder.succeeds("render odd.scene.toml --size 64 -o odd.svg");
    assert!(elements(&folder, "odd.svg").iter().all(|(name, _)| name != "script"));
    let text = std::fs::read_to_string(folder.path("odd.svg")).unwrap();
    assert!(text.contains("<title>&lt;script&gt;&amp;") && !text.contains(['\u{1}', '\u{ffff}']));
}
