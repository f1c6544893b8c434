//! SVG, with its font and its scene inside.

use std::io::Write;

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tiny_skia::{PathSegment, Point};

use super::font_subset::FontSubset;
use crate::drawing::{Image, Page, Path, Shape, baseline_start};
use crate::scene::io::escape_xml;
use crate::scene::layout::text_width;
use crate::scene::{Scene, io, layout};

fn short(number: impl Into<f64>) -> f64 {
    (number.into() * 1e4).round() / 1e4
}

pub fn write(out: &mut dyn Write, page: &Page, scene: &Scene) -> Result<()> {
    let ([width, height], [width_mm, height_mm]) =
        (page.size.to_array().map(short), (page.inches * 25.4).to_array().map(short));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#)?;
    write!(out, r#"width="{width_mm}mm" height="{height_mm}mm" viewBox="0 0 {width} {height}" "#)?;
    writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
    writeln!(
        out,
        "<title>{}</title>\n<metadata>{}</metadata>",
        escape_xml(&layout::caption(scene)),
        io::to_xml(scene)
    )?;
    let subset = FontSubset::of(page, scene)?;
    if let Some(FontSubset { bytes, .. }) = &subset {
        let font = STANDARD.encode(bytes);
        writeln!(out, "<style>@font-face{{font-family:'DejaVu Sans';src:url(data:font/ttf;base64,{font})}}")?;
        writeln!(out, "text{{font-kerning:none;font-variant-ligatures:none}}</style>")?;
    }
    for (number, path) in page.drawing.paths().iter().enumerate() {
        match path.form {
            Shape::Text { text, at, size } if subset.is_some() => {
                // Centred, so that it keeps its place in an editor that takes another font.
                let (start, scale) = (baseline_start(text, *at, *size), page.points_per_unit());
                let [x, y, points] = [start.x + size * text_width(text) / 2.0, start.y, size * scale].map(short);
                write!(
                    out,
                    r#"<text transform="translate({x} {y}) scale({:.5e})" text-anchor="middle" "#,
                    1.0 / scale
                )?;
                write!(out, r#"font-family="'DejaVu Sans', Verdana, sans-serif" font-size="{points}" "#)?;
                writeln!(out, r#"fill="{}">{}</text>"#, path.paint.color, escape_xml(text))?;
            }
            Shape::Image { corner, extent, pixels } => {
                let [x, y, width, height] = [corner.x, corner.y, extent.x, extent.y].map(short);
                write!(out, r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" "#)?;
                writeln!(out, r#"xlink:href="data:image/png;base64,{}"/>"#, STANDARD.encode(as_png(pixels)?))?;
            }
            _ => write_path(out, path, number)?,
        }
    }
    Ok(writeln!(out, "</svg>")?)
}

fn as_png(Image { size, rgba }: &Image) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size[0], size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.write_header()?.write_image_data(rgba)?;
    Ok(bytes)
}

fn write_path(out: &mut dyn Write, path: &Path<'_>, number: usize) -> std::io::Result<()> {
    let color = path.paint.color;
    match path.form {
        Shape::Stroke { width, .. } => {
            write!(out, r#"<path fill="none" stroke="{color}" stroke-width="{}""#, short(*width))?
        }
        Shape::Gradient { from, to, stops, .. } => {
            let [x1, y1, x2, y2] = [from.x, from.y, to.x, to.y].map(short);
            write!(out, r#"<linearGradient id="g{number}" gradientUnits="userSpaceOnUse" "#)?;
            write!(out, r#"x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}">"#)?;
            for (index, stop) in stops.iter().enumerate() {
                write!(
                    out,
                    r#"<stop offset="{}" stop-color="{stop}"/>"#,
                    short(index as f64 / (stops.len() - 1) as f64)
                )?;
            }
            write!(out, r#"</linearGradient><path fill="url(#g{number})""#)?;
        }
        _ => write!(out, r#"<path fill="{color}""#)?,
    }
    if path.paint.opacity < 1.0 {
        write!(out, r#" opacity="{}""#, path.paint.opacity)?;
    }
    write!(out, r#" d=""#)?;
    write_outline(out, &path.outline)?;
    match path.form {
        Shape::Text { text, .. } => writeln!(out, r#""><title>{}</title></path>"#, escape_xml(text)),
        _ => writeln!(out, r#""/>"#),
    }
}

fn write_outline(out: &mut dyn Write, outline: &tiny_skia::Path) -> std::io::Result<()> {
    let pair = |point: Point| format!("{} {}", short(point.x), short(point.y));
    let mut last = Point::zero();
    outline.segments().try_for_each(|segment| {
        let (command, end) = match segment {
            PathSegment::MoveTo(to) => (format!("M{}", pair(to)), to),
            PathSegment::LineTo(to) if to.y == last.y => (format!("H{}", short(to.x)), to),
            PathSegment::LineTo(to) if to.x == last.x => (format!("V{}", short(to.y)), to),
            PathSegment::LineTo(to) | PathSegment::QuadTo(_, to) => (format!("L{}", pair(to)), to),
            PathSegment::CubicTo(first, second, to) => (format!("C{} {} {}", pair(first), pair(second), pair(to)), to),
            PathSegment::Close => ("Z".into(), last),
        };
        last = end;
        out.write_all(command.as_bytes())
    })
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    #[test]
    fn text_stays_text() {
        let text = r#"</title><script a="b">&' 迷路"#;
        let mut page = Page { drawing: Default::default(), size: DVec2::ONE, inches: DVec2::ONE };
        page.drawing.text(text, DVec2::ZERO, 1.0, crate::scene::palette::INK);
        for (form, tag) in [("live", "text"), ("outlines", "title")] {
            let mut svg = Vec::new();
            write(&mut svg, &page, &crate::testing::scene(&[("text", form)])).unwrap();
            let document = roxmltree::Document::parse(std::str::from_utf8(&svg).unwrap()).unwrap();
            assert_eq!(document.descendants().rfind(|node| node.has_tag_name(tag)).unwrap().text(), Some(text));
        }
    }
}
