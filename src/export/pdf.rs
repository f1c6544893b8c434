//! PDF: one page, the size of the figure.

use std::io::Write;

use anyhow::Result;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Pdf, Rect, Ref, TextStr};
use tiny_skia::PathSegment;

use crate::drawing::Page;
use crate::scene::palette;

fn content(page: &Page, points: glam::Vec2) -> Content {
    let scale = points.x / page.size.x as f32;
    let mut content = Content::new();
    content.transform([scale, 0.0, 0.0, -scale, 0.0, points.y]);
    content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    for path in page.drawing.paths() {
        // Publishers' checks often refuse transparency, and only hairlines use it, so they are tinted instead.
        let [red, green, blue] =
            palette::WHITE.mix(path.paint.color, path.paint.opacity).0.map(|channel| f32::from(channel) / 255.0);
        match path.stroke_width {
            Some(width) => content.set_line_width(width).set_stroke_rgb(red, green, blue),
            None => content.set_fill_rgb(red, green, blue),
        };
        for segment in path.outline.segments() {
            match segment {
                PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
                PathSegment::LineTo(to) | PathSegment::QuadTo(_, to) => content.line_to(to.x, to.y),
                PathSegment::CubicTo(first, second, to) => {
                    content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y)
                }
                PathSegment::Close => content.close_path(),
            };
        }
        if path.stroke_width.is_some() {
            content.stroke();
        } else {
            content.fill_nonzero();
        }
    }
    content
}

pub fn write(out: &mut dyn Write, page: &Page) -> Result<()> {
    let [catalog, tree, sheet, stream, info] = [1, 2, 3, 4, 5].map(Ref::new);
    let points = (page.inches * 72.0).as_vec2();
    let mut pdf = Pdf::new();
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([sheet]).count(1);
    let mut writer = pdf.page(sheet);
    writer.parent(tree).media_box(Rect::new(0.0, 0.0, points.x, points.y)).contents(stream).resources();
    writer.finish();
    let compressed = miniz_oxide::deflate::compress_to_vec_zlib(&content(page, points).finish(), 4);
    pdf.stream(stream, &compressed).filter(Filter::FlateDecode);
    pdf.document_info(info).title(TextStr(&page.title)).creator(TextStr("entombed"));
    Ok(out.write_all(&pdf.finish())?)
}
