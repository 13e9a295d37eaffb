//! Every setting: its meaning, type, default and range. The defaults are the `toon` style.

use super::limits::Limits::{Range, SampleCount};
use super::schema::{Descriptor, settings};
use super::value::{Field, ImageFile, Kind, Length, MapFile, Ramp, Thresholds, Value, choice};
use crate::{Color, Result, names};

pub(crate) type Setting = Descriptor<Settings>;

impl Setting {
    /// Every setting, with those of one group together.
    pub fn all() -> &'static [Self] {
        ALL
    }

    /// In any letter case, with `-` for `_` and either spelling of "colour".
    pub fn find(key: &str) -> Result<&'static Self> {
        let wanted = key.trim().to_lowercase().replace('-', "_").replace("colour", "color");
        let found = ALL.iter().find(|setting| setting.key == wanted);
        found.ok_or_else(|| names::unknown("setting", key, ALL.iter().map(|setting| setting.key)))
    }
}

choice!(Shading {
    Toon = "toon",
    Cel = "cel",
    Glow = "glow",
    SelfShadow = "self-shadow",
    Strip = "strip",
    Unlit = "unlit",
    MToon = "mtoon",
    Normals = "normals",
    Depth = "depth",
});
choice!(Detail { Auto = "auto", Full = "full" });
choice!(Culling { Auto = "auto", Back = "back", None = "none" });
choice!(TextureFilter { Auto = "auto", Nearest = "nearest", Linear = "linear" });
choice!(ShadowMode { Off = "off", Aperture = "aperture", Cone = "cone", Horizon = "horizon" });
choice!(Mode { Auto = "auto", On = "on", Off = "off" });
choice!(ShadowFit { Close = "close", Loose = "loose" });
choice!(Tiling { Auto = "auto", Repeat = "repeat", Clamp = "clamp" });
choice!(StripSource { Light = "light", View = "view" });
choice!(RampFilter { Linear = "linear", Nearest = "nearest" });
choice!(InkMethod { Strokes = "strokes", Pixels = "pixels" });
choice!(HiddenLines { Off = "off", Dashed = "dashed", Faint = "faint" });
choice!(PatternKind { None = "none", Halftone = "halftone", Hatching = "hatching" });

settings! {
    {
        /// How surfaces are shaded.
        material shading: Shading = Shading::Toon;
        /// Multiplies the surface's own colour, and its alpha where the material uses one.
        material color: Color = Color::WHITE;
        /// What lies behind the model; may be `transparent`.
        global background: Color = Color::hex(0xe7ecf3);
        /// Samples for each pixel. With 1 there is no anti-aliasing of any kind. A device that offers fewer supersamples.
        global samples: u32 = 4, SampleCount;
        /// Draws this many pixels for each one, across and down, and takes their mean. `ink.method=pixels` ignores it.
        global supersample: u32 = 1, Range(1.0, 8.0);
        /// If given, each pixel becomes the nearest of these colours (256 at most). A file is an image, or a `.gpl`, `.pal` or `.hex` palette.
        global palette: Ramp = Ramp::default(), super::limits::Limits::Palette;
        /// How many times each triangle is split in four, to round off smooth-shaded surfaces. Hard edges stay.
        global subdivide: u32 = 0, Range(0.0, 4.0);
        /// Whether triangles and texels too small to see may be merged (`auto`). Classic shadings have `full` unless this is set.
        global detail: Detail = Detail::Auto;
    }

    surface: SurfaceSettings {
        /// Whether back faces are left out (`back`) or drawn (`none`); `auto` asks the model.
        material cull: Culling = Culling::Auto;
        /// Whether the texels of textures are sharp (`nearest`) or smooth (`linear`); `auto` asks the model.
        material filter: TextureFilter = TextureFilter::Auto;
        /// The width of each point of a point cloud.
        material point_size: Length = Length::Percent(0.4), Range(1.0, 64.0);
    }

    light: KeyLight {
        /// The key light's colour, in `toon` and `mtoon`.
        global color: Color = Color::WHITE;
        /// Degrees to the right of the camera, unless the light is placed in the world.
        global azimuth: f32 = -46.0, Range(-360.0, 360.0);
        /// Degrees above the camera.
        global elevation: f32 = 22.0, Range(-90.0, 90.0);
    }

    light2: Light2 {
        /// The colour of `toon`'s light 2, which casts no shadow. Black is off.
        global color: Color = Color::BLACK;
        /// Degrees to the right of the camera.
        global azimuth: f32 = 70.0, Range(-360.0, 360.0);
        /// Degrees above the camera.
        global elevation: f32 = 0.0, Range(-90.0, 90.0);
    }

    light3: Light3 {
        /// The colour of `toon`'s light 3, which casts no shadow. Black is off.
        global color: Color = Color::BLACK;
        /// Degrees to the right of the camera.
        global azimuth: f32 = 140.0, Range(-360.0, 360.0);
        /// Degrees above the camera.
        global elevation: f32 = 25.0, Range(-90.0, 90.0);
    }

    light4: Light4 {
        /// The colour of `toon`'s light 4, which casts no shadow. Black is off.
        global color: Color = Color::BLACK;
        /// Degrees to the right of the camera.
        global azimuth: f32 = 0.0, Range(-360.0, 360.0);
        /// Degrees above the camera.
        global elevation: f32 = -60.0, Range(-90.0, 90.0);
    }

    toon: Toon {
        /// The values of N.L at which each brighter band begins. Cast shadow takes away the bands from 0 up.
        material thresholds: Thresholds = Thresholds(vec![-0.45, 0.2]), Range(-1.0, 1.0);
        /// What each band multiplies the surface by, darkest first. Spread evenly if there are more or fewer than bands.
        material colors: Vec<Color> = vec![Color::hex(0xa9a2d2), Color::hex(0xc0b8de), Color::hex(0xfffcf4)], Range(1.0, 8.0);
        /// Replaces the bands: its left end faces away from the light, and its right end faces it.
        material ramp: Ramp = Ramp::default();
        /// How gradual the change between bands is, in N.L.
        material softness: f32 = 0.0, Range(0.0, 1.0);
        /// How much richer the surface's own hue gets in the shade.
        material saturation: f32 = 0.25, Range(0.0, 2.0);
        /// Brightens what faces up and dims what faces down, so that forms read within a band.
        material sky: f32 = 0.12, Range(0.0, 1.0);
        /// Lifts dark and middle colours, as sunlight does, and leaves white as it is.
        material brighten: f32 = 0.7, Range(0.0, 4.0);
        /// Lifts a dark model until its darker colours are a middle tone, by this share of the way. Black stays black.
        material auto_exposure: f32 = 0.0, Range(0.0, 1.0);
        /// How much of the surface's own colour shows; 0 paints it all in `color`.
        material albedo: f32 = 1.0, Range(0.0, 1.0);
        /// Takes the hue out of the surface's own colour.
        material greyscale: f32 = 0.0, Range(0.0, 1.0);
        /// The strength of the hard highlight on curved surfaces. Rough materials get less.
        material highlight: f32 = 0.8, Range(0.0, 1.0);
        /// The highlight's radius, in degrees of the surface's normal.
        material highlight_size: f32 = 9.0, Range(0.0, 60.0);
        /// The roughness at which the highlight is gone. It is 1 where only `toon.highlight` is set.
        material highlight_roughness: f32 = 0.75, Range(0.4, 1.0);
        /// The highlight's colour.
        material highlight_color: Color = Color::WHITE;
        /// The strength of the rim light along curved outlines.
        material rim: f32 = 0.5, Range(0.0, 1.0);
        /// How far in the rim light reaches, in N.V.
        material rim_width: f32 = 0.33, Range(0.0, 1.0);
        /// The rim light's colour.
        material rim_color: Color = Color::hex(0xfff4e0);
        /// Multiplies the material's emission.
        material emission: f32 = 1.0, Range(0.0, 16.0);
        /// Multiplies the strength of normal maps.
        material normal_strength: f32 = 1.0, Range(0.0, 4.0);
        /// The size of the detail in scans and maps that the light ignores, so that its shapes are few. It is 0 where only `toon.normal_strength` is set.
        material simplify: f32 = 1.0, Range(0.0, 4.0);
        /// Lets a normal map's bumps shade each other, by the method of `self_shadow.mode`.
        material self_shadow: bool = false;
    }

    face: Face {
        /// What `toon` shades as one smooth shape, with no accents: the face that it finds, the whole material, or nothing.
        material mode: Mode = Mode::Auto;
        /// How far that shape's normals replace the surface's own.
        material smoothing: f32 = 1.0, Range(0.0, 1.0);
        /// An artist's face shadow map: the brighter a texel, the further round the light can go before it is in shade.
        material map: ImageFile = None;
        /// Whether creases are inked on a face. They are, where only `ink.creases` or a crease angle is set.
        material creases: bool = false;
    }

    metal: Metal {
        /// What gets hard bands of reflection in `toon`: what the file says is shining metal, the whole material, or nothing.
        material mode: Mode = Mode::Auto;
        /// The contrast of those bands.
        material strength: f32 = 1.0, Range(0.0, 1.0);
    }

    glass: Glass {
        /// What `toon` draws as glass: what is see-through and polished, the whole material, or nothing.
        material mode: Mode = Mode::Auto;
        /// Multiplies the glass's own colour.
        material tint: Color = Color::hex(0xb4dcf0);
        /// The strength of its bright edge and its streaks.
        material shine: f32 = 1.0, Range(0.0, 1.0);
        /// How much fainter the lines behind glass are.
        global dim_lines: f32 = 0.55, Range(0.0, 1.0);
    }

    contact: Contact {
        /// Where `toon` works out shade for folds and inner corners. `auto` leaves out skinned models, and what has a texture or an occlusion map.
        material mode: Mode = Mode::Auto;
        /// How far `toon` takes folds and inner corners towards its darkest band, in two steps.
        material strength: f32 = 0.7, Range(0.0, 1.0);
        /// How far surfaces shade each other, as a share of the model's radius. It is doubled on a scan.
        global reach: f32 = 0.04, Range(0.0, 0.5);
        /// How much the file's own occlusion map counts.
        material map: f32 = 1.0, Range(0.0, 1.0);
    }

    pattern: Pattern {
        /// What `toon` prints over dark areas.
        material kind: PatternKind = PatternKind::None;
        /// The distance between dots or lines. Hatching is never finer than 4.5 pixels.
        material spacing: Length = Length::Percent(0.8), Range(3.0, 256.0);
        /// The pattern's angle in degrees.
        material angle: f32 = 45.0, Range(-180.0, 180.0);
        /// The pattern's colour; its alpha lets the surface through.
        material color: Color = Color::BLACK;
        /// How much of the darkest band it covers.
        material shade: f32 = 0.4, Range(0.0, 1.0);
        /// How much of a black surface it covers, so that colours become tones.
        material albedo: f32 = 0.0, Range(0.0, 1.0);
        /// How many tones those colours fall into; 0 is no limit.
        material tones: u32 = 0, Range(0.0, 16.0);
    }

    shadow: Shadow {
        /// Whether the key light casts shadows, in `toon` and `mtoon`.
        global enabled: bool = true;
        /// Whether a material casts them.
        material cast: bool = true;
        /// Whether they fall on a material.
        material receive: bool = true;
        /// The side of the shadow map in texels; 0 suits it to the picture.
        global size: u32 = 0, Range(0.0, 16384.0);
        /// `close` sizes a distant light's map by what the camera sees. `loose` is one square, and is faster in a close-up.
        global fit: ShadowFit = ShadowFit::Close;
        /// Whether a shadow falls on the ground under the model, in any style and on any background.
        global ground: bool = false;
        /// The ground shadow's colour and alpha.
        global ground_color: Color = Color::from_bytes([0x2e, 0x24, 0x55, 0x48]);
    }

    ink: Ink {
        /// The width of outlines: pixels, or a percentage of the picture's shorter side. 0 is no ink.
        material width: Length = Length::Percent(0.3), Range(0.0, 128.0);
        /// The ink's colour.
        material color: Color = Color::hex(0x1d1626);
        /// How far the ink's colour is replaced by the surface's own, darkened.
        material tint: f32 = 0.45, Range(0.0, 1.0);
        /// How dark that surface colour is made.
        material darken: f32 = 0.62, Range(0.0, 1.0);
        /// What ink turns into where solid black lies on both sides of it. `transparent` leaves it as it is.
        global over_black: Color = Color::TRANSPARENT;
        /// Whether silhouettes are drawn.
        material silhouettes: bool = true;
        /// Whether creases are drawn.
        material creases: bool = true;
        /// The least angle between two faces, in degrees, that makes a hard edge a crease.
        material crease_angle: f32 = 40.0, Range(1.0, 180.0);
        /// The same for an edge that the model's normals smooth over.
        material fold_angle: f32 = 85.0, Range(1.0, 180.0);
        /// Whether open borders and the edges of alpha cut-outs are drawn.
        material borders: bool = true;
        /// Whether the borders between materials are drawn.
        material material_borders: bool = false;
        /// Whether lines are drawn where opaque surfaces pass through each other. Both materials must have it on.
        material intersections: bool = true;
        /// The most triangles that are searched for intersections. The largest meshes are left out first.
        global intersection_limit: u32 = 60_000, Range(0.0, 16_000_000.0);
        /// How lines behind surfaces are drawn.
        material hidden: HiddenLines = HiddenLines::Off;
        /// Whether silhouettes on smooth-shaded meshes follow the smooth surface instead of its edges.
        material smooth: bool = true;
        /// How readily short and crowded lines are left out, the more so in a small picture. 0 keeps all but specks.
        material simplify: f32 = 1.0, Range(0.0, 4.0);
        /// The width of creases, intersections and material borders, as a share of `ink.width`.
        material inner_width: f32 = 0.6, Range(0.0, 2.0);
        /// How far a stroke thins towards its ends; 1 is to a point.
        material taper: f32 = 0.6, Range(0.0, 1.0);
        /// How much wider a line is in shade than in light, as a share of its width.
        material shade_weight: f32 = 0.3, Range(0.0, 1.5);
        /// How much wider a line is at the front of the model than at the back, as a share of its width.
        material near_weight: f32 = 0.2, Range(0.0, 1.5);
        /// How much wider the contour against the background is, as a share of its width.
        material outer_weight: f32 = 0.15, Range(0.0, 2.0);
        /// How much the width varies at random along a line, as a share of it.
        material pressure: f32 = 0.0, Range(0.0, 1.0);
        /// How far a line strays from its place, in widths.
        material wobble: f32 = 0.0, Range(0.0, 4.0);
        /// How far a stroke may run on past its end, in widths.
        material overshoot: f32 = 0.0, Range(0.0, 16.0);
        /// The length of dashes. 0 draws whole lines.
        material dash: Length = Length::Pixels(0.0), Range(0.0, 512.0);
        /// The gap between dashes, as a share of their length.
        material dash_gap: f32 = 0.5, Range(0.1, 8.0);
        /// Picks another hand for pressure, wobble and overshoot.
        material seed: u32 = 0, Range(0.0, 65535.0);
        /// How many times a second those are drawn afresh. 0 holds them steady.
        material boil: f32 = 0.0, Range(0.0, 60.0);
        /// Leaves the surfaces out, though they still hide lines. `--lines-only` sets it, and a transparent background.
        global only: bool = false;
        /// `strokes` follows the mesh's edges. `pixels` outlines the picture's pixels, one pixel wide and with none of the switches above, for pixel art.
        global method: InkMethod = InkMethod::Strokes;
    }

    pixel_art: PixelArt {
        /// Chooses one palette of at most this many colours for a picture, clip or sprite sheet, unless `palette` gives one. 0 is no limit.
        global colors: u32 = 0, Range(0.0, 256.0);
        /// Removes stray pixels, and doubled corners from an outline of `ink.method=pixels`.
        global clean: bool = false;
    }

    cel: Cel {
        /// The number of bands.
        material shades: u32 = 4, Range(1.0, 256.0);
        /// Where N.E is below this, the edge colour shows: 0 is no edge and 1 all edge.
        material edge_width: f32 = 0.2, Range(0.0, 1.0);
        /// The edge's colour.
        material edge_color: Color = Color::BLACK;
        /// The share of the surface's colour that is added everywhere.
        material ambient: Color = Color::rgb(0.3, 0.3, 0.3);
        /// The highlight's exponent.
        material shininess: f32 = 80.0, Range(0.0, 1024.0);
        /// The highlight's strength.
        material specular: f32 = 1.0, Range(0.0, 4.0);
    }

    glow: Glow {
        /// The glow's colour.
        material color: Color = Color::WHITE;
        /// Higher values keep the glow nearer the outline.
        material exponent: f32 = 2.0, Range(0.0, 32.0);
        /// Glow weaker than this is dropped.
        material rejection: f32 = 0.0, Range(0.0, 1.0);
        /// How much glow is added over the style. It is 1 in `glow` itself.
        material strength: f32 = 0.0, Range(0.0, 8.0);
    }

    self_shadow: SelfShadow {
        /// A map from `acetate bake`. Without one, each material's own normal map is baked.
        material map: MapFile = None;
        /// How the opening above each texel is described, from the simplest to the most exact. `off` is plain Dot3.
        material mode: ShadowMode = ShadowMode::Aperture;
        /// The light's colour.
        material light_color: Color = Color::WHITE;
        /// The light that reaches everywhere.
        material ambient: Color = Color::rgb(0.25, 0.25, 0.25);
        /// Whether a normal map that is baked on load tiles; `auto` asks the material's sampler.
        material tiling: Tiling = Tiling::Auto;
    }

    strip: Strip {
        /// The texture that the per-vertex coordinate reads, from dark to lit.
        material ramp: Ramp = Ramp::builtin("three-tone").unwrap_or_default();
        /// Whether the coordinate is N.L or N.E.
        global source: StripSource = StripSource::Light;
        /// How the ramp is read between texels.
        material filter: RampFilter = RampFilter::Linear;
    }

    mtoon: MToon {
        /// Whether a material that declares MToon is shaded by it in place of `toon`. On where no style is named.
        material declared: bool = false;
        /// The light from above that stands for global illumination.
        material sky: Color = Color::BLACK;
        /// The same from below.
        material ground: Color = Color::BLACK;
        /// Multiplies the width of each material's own outline.
        material outline: f32 = 1.0, Range(0.0, 16.0);
    }
}
