//! Writes a PDF of one page, the size of the figure, with the scene in its metadata.

use std::io::Write;

use anyhow::Result;
use glam::DVec2;
use pdf_writer::types::{FunctionShadingType, LineCapStyle, LineJoinStyle};
use pdf_writer::writers::Resources;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};
use tiny_skia::PathSegment;

use super::font_subset::FontSubset;
use super::metadata::Metadata;
use super::pdf_font::deflate;
use super::units::POINTS_PER_INCH;
use crate::drawing::{Image, Page, Path, Shape, baseline_start};
use crate::scene::{Font, Rgb};

pub fn write(out: &mut dyn Write, page: &Page, metadata: &Metadata) -> Result<()> {
    let mut writer = Writer { pdf: Pdf::new(), next_id: Ref::new(1), content: Content::new(), resources: Vec::new() };
    let catalog_id = writer.next_id.bump();
    let page_tree_id = writer.next_id.bump();
    let page_id = writer.next_id.bump();
    let content_id = writer.next_id.bump();
    let info_id = writer.next_id.bump();
    let metadata_id = writer.next_id.bump();

    writer.pdf.catalog(catalog_id).pages(page_tree_id).metadata(metadata_id);
    writer.pdf.metadata(metadata_id, xmp_metadata(metadata).as_bytes());
    writer.pdf.document_info(info_id).title(TextStr(&metadata.description)).creator(TextStr("entombed"));
    writer.pdf.pages(page_tree_id).kids([page_id]).count(1);

    let font = &metadata.figure.font;
    let subsets = FontSubset::all_of(page, &metadata.figure)?;
    let mut fonts = EmbeddedFonts { font, ids: Vec::new(), subsets };
    for subset in &fonts.subsets {
        let id = subset.embed(&mut writer.pdf, &mut writer.next_id)?;
        writer.resources.push((Resource::Font, id));
        fonts.ids.push(id);
    }
    // Version 1.4 is the one that every publisher takes.
    writer.pdf.set_version(1, 4);
    writer.draw_page(page, &fonts);
    let Writer { mut pdf, content, resources, .. } = writer;
    pdf.stream(content_id, &deflate(&content.finish())).filter(Filter::FlateDecode);

    let points = (page.inches * POINTS_PER_INCH).as_vec2();
    let mut pdf_page = pdf.page(page_id);
    pdf_page.parent(page_tree_id).media_box(Rect::new(0.0, 0.0, points.x, points.y)).contents(content_id);
    write_resource_dictionary(pdf_page.resources(), &resources);
    pdf_page.finish();
    Ok(out.write_all(&pdf.finish())?)
}

/// A kind of object that the content stream refers to by name.
#[derive(Clone, Copy, PartialEq)]
enum Resource {
    Font,
    Opacity,
    Shading,
    Image,
}

/// The figure's font, and the subsets of it and of its fallbacks. There are none if text is drawn as outlines.
struct EmbeddedFonts<'a> {
    font: &'a Font,
    subsets: Vec<FontSubset>,
    ids: Vec<Ref>,
}

/// Turns shapes into a content stream, and writes the objects that it refers to.
struct Writer {
    pdf: Pdf,
    next_id: Ref,
    content: Content,
    resources: Vec<(Resource, Ref)>,
}

impl Writer {
    fn draw_page(&mut self, page: &Page, fonts: &EmbeddedFonts<'_>) {
        // A PDF measures in points, and its y runs up.
        let scale = page.points_per_unit();
        let height = POINTS_PER_INCH * page.inches.y;
        self.content.transform(to_f32([scale, 0.0, 0.0, -scale, 0.0, height]));
        self.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);

        let mut opacity = 1.0;
        for path in page.drawing.paths(fonts.font) {
            if path.paint.opacity != opacity {
                opacity = path.paint.opacity;
                self.set_opacity(opacity);
            }
            self.draw_path(&path, fonts, scale);
        }
    }

    fn draw_path(&mut self, path: &Path<'_>, fonts: &EmbeddedFonts<'_>, scale: f64) {
        let [red, green, blue] = color_components(path.paint.color);
        match path.shape {
            Shape::Gradient { from, to, stops, .. } => self.draw_gradient(path, *from, *to, stops),
            Shape::Image { corner, extent, pixels } => self.draw_image(pixels, *corner, *extent),
            Shape::Stroke { width, .. } => {
                self.content.set_line_width(*width as f32).set_stroke_rgb(red, green, blue);
                self.add_outline(path);
                self.content.stroke();
            }
            Shape::Text { text, at, size } if !fonts.subsets.is_empty() => {
                self.content.set_fill_rgb(red, green, blue);
                self.draw_text(fonts, text, *at, *size, scale);
            }
            Shape::Fill(_) | Shape::Text { .. } => {
                self.content.set_fill_rgb(red, green, blue);
                self.add_outline(path);
                self.content.fill_nonzero();
            }
        }
    }

    fn draw_text(&mut self, fonts: &EmbeddedFonts<'_>, text: &str, centre: DVec2, size: f64, scale: f64) {
        let text = fonts.font.shape(text);
        let start = baseline_start(&text, centre, size);
        // The matrix undoes the page's scale, so that an editor shows the true size in points.
        let matrix_at = |position: DVec2| {
            let origin = start + position * DVec2::new(size, -size);
            to_f32([1.0 / scale, 0.0, 0.0, -1.0 / scale, origin.x, origin.y])
        };
        self.content.begin_text();
        for run in &text.runs {
            let Some(index) = FontSubset::position(&fonts.subsets, run) else { continue };
            let subset = &fonts.subsets[index];
            if run.clusters.iter().any(|cluster| subset.needs_actual_text(cluster)) {
                self.pdf.set_version(1, 5);
            }
            self.content.set_font(Name(resource_name(fonts.ids[index]).as_bytes()), (size * scale) as f32);
            subset.show(&mut self.content, run, matrix_at);
        }
        self.content.end_text();
    }

    fn set_opacity(&mut self, opacity: f32) {
        let id = self.new_resource(Resource::Opacity);
        self.pdf.ext_graphics(id).stroking_alpha(opacity).non_stroking_alpha(opacity);
        self.content.set_parameters(Name(resource_name(id).as_bytes()));
    }

    /// Makes an outline the current path, for the next operator to fill, stroke or clip to.
    fn add_outline(&mut self, path: &Path<'_>) {
        for segment in path.outline.segments() {
            match segment {
                PathSegment::MoveTo(to) => self.content.move_to(to.x, to.y),
                PathSegment::LineTo(to) | PathSegment::QuadTo(_, to) => self.content.line_to(to.x, to.y),
                PathSegment::CubicTo(first, second, to) => {
                    self.content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y)
                }
                PathSegment::Close => self.content.close_path(),
            };
        }
    }

    /// Draws an axial shading, clipped to the path.
    fn draw_gradient(&mut self, path: &Path<'_>, from: DVec2, to: DVec2, stops: &[Rgb]) {
        let shading_id = self.new_resource(Resource::Shading);
        let function_id = self.next_id.bump();

        let samples: Vec<u8> = stops.iter().flat_map(|stop| stop.0).collect();
        let mut function = self.pdf.sampled_function(function_id, &samples);
        function.domain([0.0, 1.0]).range([0.0, 1.0].repeat(3)).size([stops.len() as i32]).bits_per_sample(8);
        function.finish();

        let mut shading = self.pdf.function_shading(shading_id);
        shading.shading_type(FunctionShadingType::Axial).color_space().device_rgb();
        shading.function(function_id).coords(to_f32([from.x, from.y, to.x, to.y])).extend([true; 2]);
        shading.finish();

        self.content.save_state();
        self.add_outline(path);
        self.content.clip_nonzero().end_path();
        self.content.shading(Name(resource_name(shading_id).as_bytes()));
        self.content.restore_state();
    }

    fn draw_image(&mut self, image: &Image, corner: DVec2, extent: DVec2) {
        let id = self.embed_image(image);
        let matrix = to_f32([extent.x, 0.0, 0.0, -extent.y, corner.x, corner.y + extent.y]);
        self.content.save_state().transform(matrix).x_object(Name(resource_name(id).as_bytes())).restore_state();
    }

    /// Writes an image's colours, and its alpha as a soft mask unless it is opaque.
    fn embed_image(&mut self, image: &Image) -> Ref {
        let [width, height] = image.size.map(|side| side as i32);
        let (pixels, _) = image.rgba.as_chunks::<4>();
        let is_translucent = pixels.iter().any(|&[.., alpha]| alpha < u8::MAX);
        let image_id = self.new_resource(Resource::Image);
        let mask_id = is_translucent.then(|| self.next_id.bump());

        let colors = deflate(&pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect::<Vec<_>>());
        let mut object = self.pdf.image_xobject(image_id, &colors);
        object.filter(Filter::FlateDecode);
        object.width(width).height(height).bits_per_component(8).color_space().device_rgb();
        if let Some(mask_id) = mask_id {
            object.s_mask(mask_id);
        }
        object.finish();
        // The colours may be large, so they are freed before the mask is made.
        drop(colors);

        if let Some(mask_id) = mask_id {
            let alphas = deflate(&pixels.iter().map(|&[.., alpha]| alpha).collect::<Vec<_>>());
            let mut mask = self.pdf.image_xobject(mask_id, &alphas);
            mask.filter(Filter::FlateDecode);
            mask.width(width).height(height).bits_per_component(8).color_space().device_gray();
        }
        image_id
    }

    fn new_resource(&mut self, kind: Resource) -> Ref {
        let id = self.next_id.bump();
        self.resources.push((kind, id));
        id
    }
}

fn write_resource_dictionary(mut dictionary: Resources<'_>, resources: &[(Resource, Ref)]) {
    const KEYS: [(Resource, &str); 4] = [
        (Resource::Font, "Font"),
        (Resource::Opacity, "ExtGState"),
        (Resource::Shading, "Shading"),
        (Resource::Image, "XObject"),
    ];

    for (kind, key) in KEYS {
        let mut names = dictionary.insert(Name(key.as_bytes())).dict();
        for &(_, id) in resources.iter().filter(|&&(other, _)| other == kind) {
            names.pair(Name(resource_name(id).as_bytes()), id);
        }
    }
}

fn resource_name(id: Ref) -> String {
    format!("R{}", id.get())
}

/// A colour's channels from 0 to 1, rounded up to three decimal places.
fn color_components(color: Rgb) -> [f32; 3] {
    color.0.map(|channel| (f32::from(channel) / 0.255).ceil() / 1000.0)
}

fn to_f32<const N: usize>(numbers: [f64; N]) -> [f32; N] {
    numbers.map(|number| number as f32)
}

/// An XMP packet that holds the scene.
fn xmp_metadata(metadata: &Metadata) -> String {
    format!(
        "<?xpacket begin='\u{feff}' id='W5M0MpCehiHzreSzNTczkc9d'?>\n<x:xmpmeta xmlns:x='adobe:ns:meta/'>\
         <rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description rdf:about=''>\n{}\n\
         </rdf:Description></rdf:RDF></x:xmpmeta>\n<?xpacket end='r'?>",
        metadata.xml()
    )
}
