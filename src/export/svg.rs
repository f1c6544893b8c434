//! SVG.

use std::io::Write;

use anyhow::Result;
use tiny_skia::{PathSegment, Point};

use crate::drawing::Page;

/// Text made safe for XML content and attributes.
fn escaped(text: &str) -> String {
    let escape = |symbol: char| match symbol {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(symbol)),
        _ if symbol.is_control() => " ".into(),
        _ => symbol.into(),
    };
    text.chars().map(escape).collect()
}

fn short(number: impl Into<f64>) -> f64 {
    (number.into() * 1e4).round() / 1e4
}

pub fn write(out: &mut dyn Write, page: &Page) -> Result<()> {
    let ([width, height], [width_mm, height_mm]) =
        (page.size.to_array().map(short), (page.inches * 25.4).to_array().map(short));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width_mm}mm" height="{height_mm}mm" viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(out, "<title>{}</title>", escaped(&page.title))?;
    for path in page.drawing.paths() {
        let color = path.paint.color;
        match path.stroke_width.map(short) {
            Some(width) => write!(
                out,
                r#"<path fill="none" stroke="{color}" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round""#
            )?,
            None => write!(out, r#"<path fill="{color}""#)?,
        }
        if path.paint.opacity < 1.0 {
            write!(out, r#" opacity="{}""#, path.paint.opacity)?;
        }
        write!(out, r#" d=""#)?;
        write_outline(out, &path.outline)?;
        match path.text {
            Some(text) => writeln!(out, r#""><title>{}</title></path>"#, escaped(text))?,
            None => writeln!(out, r#""/>"#)?,
        }
    }
    Ok(writeln!(out, "</svg>")?)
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
        let text = r#"</title><script a="b">&'"#;
        let mut page = Page { drawing: Default::default(), size: DVec2::ONE, inches: DVec2::ONE, title: text.into() };
        page.drawing.text(text, DVec2::ZERO, 1.0, crate::scene::palette::INK);
        let mut svg = Vec::new();
        write(&mut svg, &page).unwrap();
        let document = roxmltree::Document::parse(std::str::from_utf8(&svg).unwrap()).unwrap();
        let titles = document.descendants().filter(|node| node.has_tag_name("title"));
        assert_eq!(titles.map(|title| title.text().unwrap()).collect::<Vec<_>>(), [text; 2]);
    }
}
