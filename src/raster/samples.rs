//! One small picture in every image format, for tests.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat};

/// Each sample is 4 by 4 pixels of this grey.
pub(crate) const GREY: [u8; 4] = [100, 100, 100, 255];

pub(crate) fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub(crate) fn all() -> Vec<(&'static str, Vec<u8>)> {
    let image = DynamicImage::from(image::RgbaImage::from_pixel(4, 4, GREY.into()));
    let block = solid_uastc_block();
    // A Zstandard frame of one stored block.
    let frame = [&[0x28, 0xb5, 0x2f, 0xfd, 0x20, 16, 16 << 3 | 1, 0, 0][..], &block].concat();
    vec![
        ("PNG", encode(image.clone(), ImageFormat::Png)),
        ("16-bit PNG", encode(image.to_rgb16(), ImageFormat::Png)),
        ("grey PNG", encode(image.to_luma_alpha8(), ImageFormat::Png)),
        ("palette PNG", palette_png()),
        ("JPEG", encode(image.to_rgb8(), ImageFormat::Jpeg)),
        ("WebP", encode(image.clone(), ImageFormat::WebP)),
        ("TGA", encode(image.to_rgb8(), ImageFormat::Tga)),
        ("grey TGA", encode(image.to_luma8(), ImageFormat::Tga)),
        ("BMP", encode(image.to_rgb8(), ImageFormat::Bmp)),
        ("GIF", encode(image.clone(), ImageFormat::Gif)),
        ("TIFF", encode(image.to_rgb8(), ImageFormat::Tiff)),
        ("16-bit TIFF", encode(image.to_rgba16(), ImageFormat::Tiff)),
        ("DDS", plain_dds()),
        ("DDS with BC7", bc7_dds()),
        ("KTX2", ktx2(&block, 0)),
        ("KTX2 with Zstandard", ktx2(&frame, 2)),
    ]
}

/// `pixel_format` is its flags, four-character code, bits a pixel and four channel masks.
fn dds(pixel_format: [u32; 7], data: &[u8]) -> Vec<u8> {
    const HAS_SIZE_AND_FORMAT: u32 = 0x1007;
    const IS_TEXTURE: u32 = 0x1000;
    let mut words = vec![u32::from_le_bytes(*b"DDS "), 124, HAS_SIZE_AND_FORMAT, 4, 4];
    words.resize(19, 0);
    words.push(32);
    words.extend(pixel_format);
    words.extend([IS_TEXTURE, 0, 0, 0, 0]);
    [bytemuck::cast_slice(&words), data].concat()
}

fn plain_dds() -> Vec<u8> {
    const IS_RGB: u32 = 0x40;
    dds([IS_RGB, 0, 24, 0xff_0000, 0xff00, 0xff, 0], &[GREY[0]; 4 * 4 * 3])
}

fn bc7_dds() -> Vec<u8> {
    const HAS_CODE: u32 = 4;
    const BC7: u32 = 98;
    const TWO_DIMENSIONS: u32 = 3;
    // Mode 5: six colour ends of seven bits after the mode's eight, then two alpha ends of eight.
    let mut block: u128 = 1 << 5 | 0xffff << 50;
    for end in 0..6 {
        block |= u128::from(GREY[0] >> 1) << (8 + 7 * end);
    }
    let data = [bytemuck::cast_slice(&[BC7, TWO_DIMENSIONS, 0, 1, 0]), &block.to_le_bytes()[..]].concat();
    dds([HAS_CODE, u32::from_le_bytes(*b"DX10"), 0, 0, 0, 0, 0], &data)
}

fn palette_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 4, 4);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette([[0; 3], [GREY[0]; 3]].concat());
    encoder.write_header().unwrap().write_image_data(&[0xf0; 4]).unwrap();
    bytes
}

fn solid_uastc_block() -> [u8; 16] {
    const SOLID_MODE: u128 = 0x17;
    (SOLID_MODE | u128::from(u32::from_le_bytes(GREY)) << 5).to_le_bytes()
}

fn ktx2(level: &[u8], supercompression: u32) -> Vec<u8> {
    const UASTC: u32 = 166;
    let header = [0, 1, 4, 4, 0, 0, 1, 1, supercompression, 104, 44, 0, 0, 0, 0, 0, 0];
    let level_index = [148, 0, level.len() as u32, 0, 16, 0];
    let descriptor = [44, 0, 2 | 40 << 16, UASTC | 1 << 8 | 2 << 16, 3 | 3 << 8, 16, 0, 127 << 16, 0, 0, u32::MAX];
    let words = header.into_iter().chain(level_index).chain(descriptor).flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(level.iter().copied()).collect()
}
