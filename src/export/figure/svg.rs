//! Writes an SVG, with its font and its scene embedded.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{DVec2, UVec2};
use tiny_skia::{PathSegment, Point};

use super::font_subset::FontSubset;
use super::metadata::Metadata;
use super::svg_split::{image_tiles, split_fill, split_lines};
use super::svg_text::TextWriter;
use super::units::{MILLIMETRES_PER_INCH, rounded};
use crate::drawing::{Drawing, Image, Page, Path, Shape};
use crate::error::Result;
use crate::scene::Rgb;
use crate::scene::io::escape_xml;
use crate::text::Font;

/// libxml2, with which librsvg and many other programs read SVG, fails if it holds 10 MB of input at once. It must
/// hold a whole element, and may not discard the earlier ones until it comes to some kilobytes of white space.
const MAX_UNBROKEN_BYTES: usize = 9_000_000;
const BREAK_BYTES: usize = 8192;

/// How large an image or a path may be before it is split.
#[derive(Clone, Copy)]
struct Limits {
    png_bytes: usize,
    path_bytes: usize,
    /// The points in each part of a path that is split.
    part_points: usize,
}

/// Base64 adds a third to a PNG, and a point takes at most about 30 bytes.
const LIMITS: Limits = Limits { png_bytes: 6_000_000, path_bytes: 8_000_000, part_points: 250_000 };

pub fn write(out: &mut dyn Write, page: &Page, metadata: &Metadata) -> Result<()> {
    write_within(LIMITS, out, page, metadata)
}

fn write_within(limits: Limits, out: &mut dyn Write, page: &Page, metadata: &Metadata) -> Result<()> {
    let font = &metadata.figure.font;
    let subsets = &FontSubset::all_of(page, &metadata.figure)?;
    let figure_id = &figure_id(page, metadata, subsets);
    let text_writer = TextWriter { font, subsets, figure_id, points_per_unit: page.points_per_unit() };
    let mut document = Document { out, limits, unbroken_bytes: 0 };
    document.add(|out| write_header(out, page, metadata))?;
    if !subsets.is_empty() {
        document.add(|out| text_writer.write_fonts(out))?;
    }
    for (index, path) in page.drawing.paths(font).iter().enumerate() {
        match path.shape {
            Shape::Text { text, at, size } if !subsets.is_empty() => {
                document.add(|out| text_writer.write_text(out, text, *at, *size, path.paint.color))?
            }
            Shape::Image { corner, extent, pixels } => document.add_image(pixels, *corner, *extent)?,
            _ => document.add_path(path, &format!("{figure_id}-{index}"))?,
        }
    }
    Ok(document.add(|out| writeln!(out, "</svg>"))?)
}

/// The SVG being written, which it keeps within what libxml2 can read.
struct Document<'a> {
    out: &'a mut dyn Write,
    limits: Limits,
    /// The bytes since the last break of white space.
    unbroken_bytes: usize,
}

impl Document<'_> {
    fn add(&mut self, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> std::io::Result<()> {
        let mut markup = Vec::new();
        write(&mut markup)?;
        self.add_markup(&markup)
    }

    fn add_markup(&mut self, markup: &[u8]) -> std::io::Result<()> {
        if self.unbroken_bytes > 0 && self.unbroken_bytes + markup.len() > MAX_UNBROKEN_BYTES {
            writeln!(self.out, "{:BREAK_BYTES$}", "")?;
            self.unbroken_bytes = 0;
        }
        self.unbroken_bytes += markup.len();
        self.out.write_all(markup)
    }

    fn add_image(&mut self, image: &Image, corner: DVec2, extent: DVec2) -> Result<()> {
        let in_units = |pixels: UVec2| pixels.as_dvec2() / UVec2::from(image.size).as_dvec2() * extent;
        for tile in image_tiles(image, self.limits.png_bytes)? {
            self.add(|out| write_image(out, &tile.png, corner + in_units(tile.start), in_units(tile.size)))?;
        }
        Ok(())
    }

    /// Adds one `<path>`, or a group of them if that would be too long.
    fn add_path(&mut self, path: &Path<'_>, id: &str) -> std::io::Result<()> {
        let Limits { path_bytes, part_points, .. } = self.limits;
        let mut markup = Vec::new();
        write_path(&mut markup, path, id)?;
        let is_too_long = markup.len() > path_bytes;
        let parts: Vec<_> = match path.shape {
            Shape::Fill(outlines) if is_too_long => {
                split_fill(outlines.clone(), part_points).into_iter().map(Shape::Fill).collect()
            }
            Shape::Stroke { lines, width } if is_too_long => {
                let groups = split_lines(lines, part_points);
                groups.into_iter().map(|lines| Shape::Stroke { lines, width: *width }).collect()
            }
            _ => return self.add_markup(&markup),
        };
        // The group has the opacity, so that the parts' overlaps are no darker.
        self.add(|out| writeln!(out, r#"<g opacity="{}">"#, path.paint.opacity))?;
        let shapes = parts.into_iter().map(|part| (part, path.paint.color.into())).collect();
        let drawing = Drawing { shapes, ..Drawing::default() };
        for part in drawing.paths(&Font::default()) {
            self.add(|out| write_path(out, &part, id))?;
        }
        self.add(|out| writeln!(out, "</g>"))
    }
}

/// A name for the figure, from which its gradients, its font and its style take theirs. All of these are global to a
/// document, which may nest several figures. It is a checksum, so that a figure always has the same name.
fn figure_id(page: &Page, metadata: &Metadata, subsets: &[FontSubset]) -> String {
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(metadata.xml().as_bytes());
    for subset in subsets {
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

fn write_header(out: &mut dyn Write, page: &Page, metadata: &Metadata) -> std::io::Result<()> {
    let [width, height] = page.size.to_array().map(rounded);
    let [width_mm, height_mm] = (page.inches * MILLIMETRES_PER_INCH).to_array().map(rounded);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#)?;
    write!(out, r#"width="{width_mm}mm" height="{height_mm}mm" viewBox="0 0 {width} {height}" "#)?;
    writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
    writeln!(out, "<title>{}</title>", escape_xml(&metadata.description))?;
    writeln!(out, "<metadata>{}</metadata>", metadata.xml())
}

fn write_image(out: &mut dyn Write, png: &[u8], corner: DVec2, extent: DVec2) -> std::io::Result<()> {
    let [x, y] = corner.to_array().map(rounded);
    let [width, height] = extent.to_array().map(rounded);
    write!(out, r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" "#)?;
    writeln!(out, r#"xlink:href="data:image/png;base64,{}"/>"#, STANDARD.encode(png))
}

/// Writes a `<path>`. The `id` is for its gradient, if it has one.
fn write_path(out: &mut dyn Write, path: &Path<'_>, id: &str) -> std::io::Result<()> {
    let color = path.paint.color;
    match path.shape {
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
    match path.shape {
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

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::drawing::rectangle;

    const SIDE: u32 = 240;

    fn svg_of(drawing: &Drawing, limits: Limits) -> String {
        let page = Page { drawing: drawing.clone(), size: DVec2::splat(SIDE.into()), inches: DVec2::ONE };
        let mut svg = Vec::new();
        write_within(limits, &mut svg, &page, &Metadata::of_scene(&Default::default(), "".as_ref())).unwrap();
        String::from_utf8(svg).unwrap()
    }

    /// The alpha of each pixel, as librsvg draws the SVG at this size.
    fn rendered_alpha(svg: &str, [width, height]: [u32; 2]) -> Vec<u8> {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(svg.as_bytes()).unwrap();
        let size = [format!("--width={width}"), format!("--height={height}")];
        let output = Command::new("rsvg-convert").args(size).arg(file.path()).output();
        let output = output.expect("rsvg-convert is missing; scripts/test installs it");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let mut reader = png::Decoder::new(std::io::Cursor::new(output.stdout)).read_info().unwrap();
        let mut rgba = vec![0; reader.output_buffer_size().unwrap()];
        assert_eq!(reader.next_frame(&mut rgba).unwrap().color_type, png::ColorType::Rgba);
        rgba.into_iter().skip(3).step_by(4).collect()
    }

    /// An image that does not compress, whose alpha depends on the column.
    fn noise(side: u32, alpha: impl Fn(u32) -> u8) -> Drawing {
        let pixel = |index: u32| {
            let [red, green, blue, _] = crc32fast::hash(&index.wrapping_mul(0x9e37_79b9).to_le_bytes()).to_le_bytes();
            [red, green, blue, alpha(index % side)]
        };
        let image = Image { size: [side; 2], rgba: (0..side * side).flat_map(pixel).collect() };
        let mut drawing = Drawing::default();
        drawing.image(DVec2::splat(20.0), DVec2::splat(200.0), image);
        drawing
    }

    #[test]
    fn split_images_and_paths_cover_what_the_whole_ones_do() {
        let small_limits = Limits { png_bytes: 40_000, path_bytes: 100, part_points: 150 };
        let paint = Rgb([0; 3]).with_opacity(0.5);
        let mut outlines = vec![rectangle(DVec2::splat(10.0), DVec2::splat(220.0))];
        for index in 0..100 {
            let mut hole = rectangle(20.0 + 20.0 * UVec2::new(index % 10, index / 10).as_dvec2(), DVec2::splat(13.0));
            hole.reverse();
            outlines.push(hole);
        }
        let mut fill = Drawing::default();
        fill.fill(outlines, paint);
        let spiral = (0..500).map(|step| 120.0 + 0.2 * f64::from(step) * DVec2::from_angle(0.05 * f64::from(step)));
        let mut stroke = Drawing::default();
        stroke.stroke(vec![spiral.collect()], 6.0, paint);
        let opaque = noise(200, |_| 255);
        let translucent = noise(200, |_| 128);

        // Joins fall between pixels at the page's own size, and within them at the others, where a seam would show.
        for (name, drawing, size, tolerance) in [
            ("fill", &fill, [SIDE, 6001], 4),
            ("stroke", &stroke, [331; 2], 40),
            ("opaque", &opaque, [331; 2], 4),
            ("opaque", &opaque, [173; 2], 4),
            ("translucent", &translucent, [SIDE; 2], 4),
        ] {
            let svgs = [LIMITS, small_limits].map(|limits| svg_of(drawing, limits));
            assert!(svgs[1].lines().count() > svgs[0].lines().count() + 3, "{name}");
            let [whole, split] = svgs.map(|svg| rendered_alpha(&svg, size));
            // An overlap paints antialiased edges twice, so only empty and fully covered pixels are compared.
            let covered = *whole.iter().max().unwrap();
            let pixels = whole.iter().zip(&split).filter(|&(&whole, _)| whole == 0 || whole == covered);
            let error = pixels.map(|(whole, split)| whole.abs_diff(*split)).max().unwrap();
            assert!(error <= tolerance, "{name} at {size:?}: {error}");
        }
    }

    #[test]
    fn librsvg_opens_an_image_and_a_path_of_over_ten_megabytes() {
        let mut drawing = noise(1800, |_| 255);
        let corners = (0..300_000).map(|index| 0.4321 * UVec2::new(index % 550, index / 550).as_dvec2());
        drawing.fill(corners.map(|corner| rectangle(corner, DVec2::splat(0.1234))).collect(), Rgb([0; 3]));
        let svg = svg_of(&drawing, LIMITS);
        for tag in ["<image", "<path"] {
            let bytes: usize = svg.lines().filter(|line| line.starts_with(tag)).map(str::len).sum();
            assert!(bytes > 10_000_000, "{tag}: {bytes}");
        }
        assert!(rendered_alpha(&svg, [SIDE; 2]).contains(&u8::MAX));
    }

    #[test]
    fn markup_in_text_is_escaped() {
        let text = r#"</title><script a="b">&' 迷路"#;
        let mut page = Page { drawing: Default::default(), size: DVec2::ONE, inches: DVec2::ONE };
        page.drawing.text(text, DVec2::ZERO, 1.0, crate::scene::palette::INK);
        for (text_mode, tag) in [("live", "text"), ("outlines", "title")] {
            let mut svg = Vec::new();
            let scene = crate::testing::scene(&[("text", text_mode)]);
            write(&mut svg, &page, &Metadata::of_scene(&scene, "".as_ref())).unwrap();
            let document = roxmltree::Document::parse(std::str::from_utf8(&svg).unwrap()).unwrap();
            assert_eq!(document.descendants().rfind(|node| node.has_tag_name(tag)).unwrap().text(), Some(text));
        }
    }
}
