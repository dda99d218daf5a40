//! SVG to PNG, for slides and word processors.

use png::{ColorType, Compression, Encoder, EncodingError, PixelDimensions, Unit};
use resvg::tiny_skia::{Color, Pixmap, Transform};

use super::pdf::parse;

/// Pixels for each point: 300 dots an inch, which journals ask of a raster.
const ZOOM: f32 = 300.0 / 72.0;

const DOTS_PER_METRE: u32 = 11_811;

pub fn from_svg(svg: &str) -> Result<Vec<u8>, String> {
    let tree = parse(svg)?;
    let pixels = |points: f32| (points * ZOOM).round() as u32;
    let pixmap = Pixmap::new(pixels(tree.size().width()), pixels(tree.size().height()));
    let mut pixmap = pixmap.ok_or("the figure has no area")?;
    pixmap.fill(Color::WHITE);
    let zoom = Transform::from_scale(ZOOM, ZOOM);
    resvg::render(&tree, zoom, &mut pixmap.as_mut());
    encode(&pixmap).map_err(|cause| cause.to_string())
}

/// With its size on paper, and the name of the program, by which inflow knows it again.
fn encode(opaque: &Pixmap) -> Result<Vec<u8>, EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, opaque.width(), opaque.height());
    encoder.set_color(ColorType::Rgba);
    encoder.set_compression(Compression::Fast);
    encoder.set_pixel_dims(Some(PixelDimensions {
        xppu: DOTS_PER_METRE,
        yppu: DOTS_PER_METRE,
        unit: Unit::Meter,
    }));
    encoder.add_text_chunk("Software".into(), "inflow".into())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(opaque.data())?;
    writer.finish()?;
    Ok(bytes)
}
