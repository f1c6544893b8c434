//! Writes an SVG, with its font and its scene embedded.

use std::io::Write;

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::DVec2;
use tiny_skia::{PathSegment, Point};

use super::font_subset::FontSubset;
use super::units::MILLIMETRES_PER_INCH;
use crate::drawing::{Image, Page, Path, Shape, baseline_start};
use crate::scene::io::escape_xml;
use crate::scene::layout::text_width;
use crate::scene::{Rgb, Scene, io, layout};

pub fn write(out: &mut dyn Write, page: &Page, scene: &Scene) -> Result<()> {
    write_header(out, page, scene)?;
    let subset = FontSubset::of(page, scene)?;
    let figure_id = figure_id(page, scene, subset.as_ref());
    if let Some(subset) = &subset {
        write_font(out, subset, &figure_id)?;
    }
    for (index, path) in page.drawing.paths().iter().enumerate() {
        match path.form {
            Shape::Text { text, at, size } if subset.is_some() => {
                write_text(out, text, *at, *size, path.paint.color, page.points_per_unit(), &figure_id)?
            }
            Shape::Image { corner, extent, pixels } => write_image(out, pixels, *corner, *extent)?,
            _ => write_path(out, path, &format!("{figure_id}-{index}"))?,
        }
    }
    Ok(writeln!(out, "</svg>")?)
}

/// A name for the figure, from which its gradients, its font and its style take theirs. All of these are global to a
/// document, which may nest several figures. It is a checksum, so that a figure always has the same name.
fn figure_id(page: &Page, scene: &Scene, subset: Option<&FontSubset>) -> String {
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(io::to_xml(scene).as_bytes());
    if let Some(subset) = subset {
        checksum.update(&subset.bytes);
    }
    // The scene alone is not enough: it may name a file whose contents have changed.
    for (shape, _) in &page.drawing.shapes {
        if let Shape::Gradient { from, to, stops, .. } = shape {
            for coordinate in [from.x, from.y, to.x, to.y] {
                checksum.update(&rounded(coordinate).to_le_bytes());
            }
            for Rgb(channels) in stops {
                checksum.update(channels);
            }
        }
    }
    format!("e{:08x}", checksum.finalize())
}

fn write_header(out: &mut dyn Write, page: &Page, scene: &Scene) -> std::io::Result<()> {
    let [width, height] = page.size.to_array().map(rounded);
    let [width_mm, height_mm] = (page.inches * MILLIMETRES_PER_INCH).to_array().map(rounded);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#)?;
    write!(out, r#"width="{width_mm}mm" height="{height_mm}mm" viewBox="0 0 {width} {height}" "#)?;
    writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
    writeln!(out, "<title>{}</title>", escape_xml(&layout::caption(scene)))?;
    writeln!(out, "<metadata>{}</metadata>", io::to_xml(scene))
}

fn write_font(out: &mut dyn Write, subset: &FontSubset, figure_id: &str) -> std::io::Result<()> {
    let font = STANDARD.encode(&subset.bytes);
    writeln!(out, "<style>@font-face{{font-family:{figure_id};src:url(data:font/ttf;base64,{font})}}")?;
    writeln!(out, ".{figure_id}{{font-kerning:none;font-variant-ligatures:none}}</style>")
}

/// Writes a `<text>`. It is anchored at its middle, so that it keeps its place in an editor that substitutes the font.
/// The whole font is named before its embedded subset, since an editor looks for the first name among those installed.
fn write_text(
    out: &mut dyn Write,
    text: &str,
    centre: DVec2,
    size: f64,
    color: Rgb,
    points_per_unit: f64,
    figure_id: &str,
) -> std::io::Result<()> {
    let start = baseline_start(text, centre, size);
    let x = rounded(start.x + size * text_width(text) / 2.0);
    let y = rounded(start.y);
    let points = rounded(size * points_per_unit);
    let scale = 1.0 / points_per_unit;
    write!(out, r#"<text transform="translate({x} {y}) scale({scale:.5e})" text-anchor="middle" "#)?;
    write!(
        out,
        r#"class="{figure_id}" font-family="'DejaVu Sans', {figure_id}, Verdana, sans-serif" font-size="{points}" "#
    )?;
    writeln!(out, r#"fill="{color}">{}</text>"#, escape_xml(text))
}

fn write_image(out: &mut dyn Write, image: &Image, corner: DVec2, extent: DVec2) -> Result<()> {
    let [x, y] = corner.to_array().map(rounded);
    let [width, height] = extent.to_array().map(rounded);
    write!(out, r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" "#)?;
    writeln!(out, r#"xlink:href="data:image/png;base64,{}"/>"#, STANDARD.encode(encode_png(image)?))?;
    Ok(())
}

fn encode_png(image: &Image) -> Result<Vec<u8>> {
    let [width, height] = image.size;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.write_header()?.write_image_data(&image.rgba)?;
    Ok(bytes)
}

/// Writes a `<path>`. The `id` is for its gradient, if it has one.
fn write_path(out: &mut dyn Write, path: &Path<'_>, id: &str) -> std::io::Result<()> {
    let color = path.paint.color;
    match path.form {
        Shape::Stroke { width, .. } => {
            write!(out, r#"<path fill="none" stroke="{color}" stroke-width="{}""#, rounded(*width))?
        }
        Shape::Gradient { from, to, stops, .. } => {
            write_gradient(out, id, *from, *to, stops)?;
            write!(out, r#"<path fill="url(#{id})""#)?;
        }
        _ => write!(out, r#"<path fill="{color}""#)?,
    }
    if path.paint.opacity < 1.0 {
        write!(out, r#" opacity="{}""#, path.paint.opacity)?;
    }
    write!(out, r#" d=""#)?;
    write_path_data(out, &path.outline)?;
    match path.form {
        Shape::Text { text, .. } => writeln!(out, r#""><title>{}</title></path>"#, escape_xml(text)),
        _ => writeln!(out, r#""/>"#),
    }
}

fn write_gradient(out: &mut dyn Write, id: &str, from: DVec2, to: DVec2, stops: &[Rgb]) -> std::io::Result<()> {
    let [x1, y1] = from.to_array().map(rounded);
    let [x2, y2] = to.to_array().map(rounded);
    write!(out, r#"<linearGradient id="{id}" gradientUnits="userSpaceOnUse" "#)?;
    write!(out, r#"x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}">"#)?;
    for (index, color) in stops.iter().enumerate() {
        let offset = rounded(index as f64 / (stops.len() - 1) as f64);
        write!(out, r#"<stop offset="{offset}" stop-color="{color}"/>"#)?;
    }
    write!(out, "</linearGradient>")
}

/// Writes the value of a path's `d` attribute, with the shorter commands for horizontal and vertical lines.
fn write_path_data(out: &mut dyn Write, outline: &tiny_skia::Path) -> std::io::Result<()> {
    let pair = |point: Point| format!("{} {}", rounded(point.x), rounded(point.y));
    let mut current = Point::zero();
    for segment in outline.segments() {
        let (command, end) = match segment {
            PathSegment::MoveTo(to) => (format!("M{}", pair(to)), to),
            PathSegment::LineTo(to) if to.y == current.y => (format!("H{}", rounded(to.x)), to),
            PathSegment::LineTo(to) if to.x == current.x => (format!("V{}", rounded(to.y)), to),
            PathSegment::LineTo(to) | PathSegment::QuadTo(_, to) => (format!("L{}", pair(to)), to),
            PathSegment::CubicTo(first, second, to) => (format!("C{} {} {}", pair(first), pair(second), pair(to)), to),
            PathSegment::Close => ("Z".into(), current),
        };
        out.write_all(command.as_bytes())?;
        current = end;
    }
    Ok(())
}

/// Rounds to four decimal places, to keep the file small.
fn rounded(number: impl Into<f64>) -> f64 {
    (number.into() * 1e4).round() / 1e4
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_text_is_escaped() {
        let text = r#"</title><script a="b">&' 迷路"#;
        let mut page = Page { drawing: Default::default(), size: DVec2::ONE, inches: DVec2::ONE };
        page.drawing.text(text, DVec2::ZERO, 1.0, crate::scene::palette::INK);
        for (text_mode, tag) in [("live", "text"), ("outlines", "title")] {
            let mut svg = Vec::new();
            write(&mut svg, &page, &crate::testing::scene(&[("text", text_mode)])).unwrap();
            let document = roxmltree::Document::parse(std::str::from_utf8(&svg).unwrap()).unwrap();
            assert_eq!(document.descendants().rfind(|node| node.has_tag_name(tag)).unwrap().text(), Some(text));
        }
    }
}
