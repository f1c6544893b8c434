//! PDF: one page, the size of the figure, with the scene in its metadata.

use std::io::Write;

use anyhow::Result;
use glam::DVec2;
use pdf_writer::types::{FunctionShadingType, LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use tiny_skia::PathSegment;

use super::font_subset::FontSubset;
use super::pdf_font::deflated;
use crate::drawing::{Image, Page, Path, Shape, baseline_start};
use crate::scene::{Rgb, Scene, io, layout};

const FONT: Name<'_> = Name(b"F");

/// A kind of thing that the page refers to by name.
#[derive(Clone, Copy, PartialEq)]
enum Resource {
    Opacity,
    Shading,
    Picture,
}

struct Writer {
    pdf: Pdf,
    next: Ref,
    content: Content,
    resources: Vec<(Resource, Ref)>,
}

fn name_of(id: Ref) -> String {
    format!("R{}", id.get())
}

fn channels(color: Rgb) -> [f32; 3] {
    color.0.map(|channel| (f32::from(channel) / 0.255).ceil() / 1000.0)
}

impl Writer {
    fn resource(&mut self, kind: Resource) -> Ref {
        let id = self.next.bump();
        self.resources.push((kind, id));
        id
    }

    fn trace(&mut self, path: &Path<'_>) -> &mut Content {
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
        &mut self.content
    }

    fn shade(&mut self, path: &Path<'_>, [from, to]: [DVec2; 2], stops: &[Rgb]) {
        let (id, function) = (self.resource(Resource::Shading), self.next.bump());
        let samples: Vec<u8> = stops.iter().flat_map(|stop| stop.0).collect();
        let mut writer = self.pdf.sampled_function(function, &samples);
        writer.domain([0.0, 1.0]).range([0.0, 1.0].repeat(3)).size([stops.len() as i32]).bits_per_sample(8);
        writer.finish();
        let mut writer = self.pdf.function_shading(id);
        writer.shading_type(FunctionShadingType::Axial).color_space().device_rgb();
        writer.function(function).coords([from.x, from.y, to.x, to.y].map(|part| part as f32)).extend([true; 2]);
        writer.finish();
        self.content.save_state();
        self.trace(path).clip_nonzero().end_path().shading(Name(name_of(id).as_bytes())).restore_state();
    }

    fn place(&mut self, Image { size, rgba }: &Image, corner: DVec2, extent: DVec2) {
        let (id, pixels) = (self.resource(Resource::Picture), rgba.as_chunks::<4>().0);
        let mask = pixels.iter().any(|pixel| pixel[3] < 255).then(|| self.next.bump());
        for (target, kept) in [(id, 0..3)].into_iter().chain(mask.map(|mask| (mask, 3..4))) {
            let bytes = deflated(&pixels.iter().flat_map(|pixel| &pixel[kept.clone()]).copied().collect::<Vec<_>>());
            let mut writer = self.pdf.image_xobject(target, &bytes);
            writer.filter(Filter::FlateDecode);
            writer.width(size[0] as i32).height(size[1] as i32).bits_per_component(8);
            if target == id {
                writer.color_space().device_rgb();
                mask.map(|mask| writer.s_mask(mask));
            } else {
                writer.color_space().device_gray();
            }
        }
        let placing = [extent.x, 0.0, 0.0, -extent.y, corner.x, corner.y + extent.y].map(|part| part as f32);
        self.content.save_state().transform(placing).x_object(Name(name_of(id).as_bytes())).restore_state();
    }

    fn draw(&mut self, page: &Page, subset: Option<&FontSubset>) {
        let (scale, mut opacity) = (page.points_per_unit(), 1.0);
        self.content.transform([scale, 0.0, 0.0, -scale, 0.0, 72.0 * page.inches.y].map(|part| part as f32));
        self.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        for path in page.drawing.paths() {
            if std::mem::replace(&mut opacity, path.paint.opacity) != opacity {
                let id = self.resource(Resource::Opacity);
                self.pdf.ext_graphics(id).stroking_alpha(opacity).non_stroking_alpha(opacity);
                self.content.set_parameters(Name(name_of(id).as_bytes()));
            }
            let [red, green, blue] = channels(path.paint.color);
            match (path.form, subset) {
                (Shape::Gradient { from, to, stops, .. }, _) => self.shade(&path, [*from, *to], stops),
                (Shape::Image { corner, extent, pixels }, _) => self.place(pixels, *corner, *extent),
                (Shape::Stroke { width, .. }, _) => {
                    self.content.set_line_width(*width as f32).set_stroke_rgb(red, green, blue);
                    self.trace(&path).stroke();
                }
                (Shape::Text { text, at, size }, Some(subset)) => {
                    // The matrix undoes the page's scale, so that an editor shows the true size in points.
                    let start = baseline_start(text, *at, *size);
                    let placing = [1.0 / scale, 0.0, 0.0, -1.0 / scale, start.x, start.y].map(|part| part as f32);
                    self.content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT, (size * scale) as f32);
                    self.content.set_text_matrix(placing).show(Str(&subset.codes(text))).end_text();
                }
                (Shape::Fill(_) | Shape::Text { .. }, _) => {
                    self.content.set_fill_rgb(red, green, blue);
                    self.trace(&path).fill_nonzero();
                }
            }
        }
    }
}

fn metadata(scene: &Scene) -> String {
    format!(
        "<?xpacket begin='\u{feff}' id='W5M0MpCehiHzreSzNTczkc9d'?>\n<x:xmpmeta xmlns:x='adobe:ns:meta/'>\
         <rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description rdf:about=''>\n{}\n\
         </rdf:Description></rdf:RDF></x:xmpmeta>\n<?xpacket end='r'?>",
        io::to_xml(scene)
    )
}

pub fn write(out: &mut dyn Write, page: &Page, scene: &Scene) -> Result<()> {
    let mut writer = Writer { pdf: Pdf::new(), next: Ref::new(1), content: Content::new(), resources: Vec::new() };
    let [catalog, tree, sheet, stream, info, about] = [(); 6].map(|()| writer.next.bump());
    writer.pdf.set_version(1, 4);
    writer.pdf.catalog(catalog).pages(tree).metadata(about);
    writer.pdf.metadata(about, metadata(scene).as_bytes());
    writer.pdf.document_info(info).title(TextStr(&layout::caption(scene))).creator(TextStr("entombed"));
    writer.pdf.pages(tree).kids([sheet]).count(1);
    let subset = FontSubset::of(page, scene)?;
    writer.draw(page, subset.as_ref());
    let Writer { mut pdf, mut next, content, resources } = writer;
    let font = subset.map(|subset| subset.embed(&mut pdf, &mut next)).transpose()?;
    pdf.stream(stream, &deflated(&content.finish())).filter(Filter::FlateDecode);

    let (points, mut writer) = ((page.inches * 72.0).as_vec2(), pdf.page(sheet));
    let mut named = writer.parent(tree).media_box(Rect::new(0.0, 0.0, points.x, points.y)).contents(stream).resources();
    named.fonts().pairs(font.map(|font| (FONT, font)));
    for (kind, key) in
        [(Resource::Opacity, "ExtGState"), (Resource::Shading, "Shading"), (Resource::Picture, "XObject")]
    {
        let mut names = named.insert(Name(key.as_bytes())).dict();
        for &(_, id) in resources.iter().filter(|&&(other, _)| other == kind) {
            names.pair(Name(name_of(id).as_bytes()), id);
        }
    }
    named.finish();
    writer.finish();
    Ok(out.write_all(&pdf.finish())?)
}
