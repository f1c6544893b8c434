//! Writes a PDF of one page, the size of the figure, with the scene in its metadata.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;

use glam::DVec2;
use pdf_writer::types::{FunctionShadingType, LineCapStyle, LineJoinStyle};
use pdf_writer::writers::Resources;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};
use tiny_skia::PathSegment;

use super::channels::Channels;
use super::font_subset::FontSubset;
use super::metadata::Metadata;
use super::pdf_font::deflate;
use super::units::POINTS_PER_INCH;
use crate::drawing::{Image, Page, Path, Shape, baseline_start};
use crate::error::Result;
use crate::scene::Rgb;
use crate::text::Font;

/// A dictionary of PDF 1.4 holds at most 4,095 entries. This leaves room for one more shape, and for the forms.
const MAX_RESOURCES: usize = 3500;

pub fn write(out: &mut dyn Write, page: &Page, metadata: &Metadata) -> Result<()> {
    let mut writer = Writer::new(page, Channels { has_alpha: false, ..Channels::of(&metadata.figure) });
    let catalog_id = writer.next_id.bump();
    let page_tree_id = writer.next_id.bump();
    let page_id = writer.next_id.bump();
    let content_id = writer.next_id.bump();
    let info_id = writer.next_id.bump();
    let metadata_id = writer.next_id.bump();

    // Version 1.4 is the one that every publisher takes.
    writer.pdf.set_version(1, 4);
    writer.pdf.catalog(catalog_id).pages(page_tree_id).metadata(metadata_id);
    writer.pdf.metadata(metadata_id, xmp_metadata(metadata).as_bytes());
    writer.pdf.document_info(info_id).title(TextStr(&metadata.description)).creator(TextStr("entombed"));
    writer.pdf.pages(page_tree_id).kids([page_id]).count(1);

    let subsets = FontSubset::all_of(page, &metadata.figure)?;
    let ids = subsets.iter().map(|subset| subset.embed(&mut writer.pdf, &mut writer.next_id)).collect::<Result<_>>()?;
    writer.draw_shapes(page, &EmbeddedFonts { font: &metadata.figure.font, subsets, ids });
    let (content, resources) = writer.page_content(page);
    let mut pdf = writer.pdf;
    pdf.stream(content_id, &deflate(&content)).filter(Filter::FlateDecode);

    let points = (page.inches * POINTS_PER_INCH).as_vec2();
    let mut pdf_page = pdf.page(page_id);
    pdf_page.parent(page_tree_id).media_box(Rect::new(0.0, 0.0, points.x, points.y)).contents(content_id);
    write_resource_dictionary(pdf_page.resources(), &resources);
    pdf_page.finish();
    Ok(out.write_all(&pdf.finish())?)
}

/// A kind of object that the content stream refers to by name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Resource {
    Font,
    Opacity,
    Shading,
    /// An image or a form.
    XObject,
}

type ResourceSet = BTreeSet<(Resource, Ref)>;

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
    /// The channels of every colour. An image's alpha is a mask of its own.
    channels: Channels,
    /// The page's rectangle, in the drawing's units.
    bounds: Rect,
    content: Content,
    /// What `content` refers to.
    resources: ResourceSet,
    /// The opacity that `content` has last set.
    opacity: f32,
    /// The earlier parts of a drawing that has too many resources for one dictionary.
    forms: Vec<Ref>,
    /// The graphics state for each opacity, by its bits.
    opacities: HashMap<u32, Ref>,
    shadings: HashMap<Vec<Rgb>, Ref>,
}

impl Writer {
    fn new(page: &Page, channels: Channels) -> Self {
        Self {
            channels,
            pdf: Pdf::new(),
            next_id: Ref::new(1),
            bounds: Rect::new(0.0, 0.0, page.size.x as f32, page.size.y as f32),
            content: Content::new(),
            resources: ResourceSet::new(),
            opacity: 1.0,
            forms: Vec::new(),
            opacities: HashMap::new(),
            shadings: HashMap::new(),
        }
    }

    fn draw_shapes(&mut self, page: &Page, fonts: &EmbeddedFonts<'_>) {
        for path in page.drawing.paths(fonts.font) {
            if self.resources.len() >= MAX_RESOURCES {
                self.move_content_to_form();
            }
            if path.paint.opacity != self.opacity {
                self.set_opacity(path.paint.opacity);
            }
            self.draw_path(&path, fonts, page.points_per_unit());
        }
    }

    /// Starts an empty content stream. What was drawn so far becomes a form, which has its own resources.
    fn move_content_to_form(&mut self) {
        let id = self.next_id.bump();
        let content = deflate(&std::mem::replace(&mut self.content, Content::new()).finish());
        let mut form = self.pdf.form_xobject(id, &content);
        form.bbox(self.bounds).filter(Filter::FlateDecode);
        write_resource_dictionary(form.resources(), &std::mem::take(&mut self.resources));
        self.forms.push(id);
        self.opacity = 1.0;
    }

    /// The page's whole content stream, which draws the forms and then the rest, and its resources.
    fn page_content(&mut self, page: &Page) -> (Vec<u8>, ResourceSet) {
        // A PDF measures in points, and its y runs up.
        let scale = page.points_per_unit();
        let height = POINTS_PER_INCH * page.inches.y;
        let mut start = Content::new();
        start.transform(to_f32([scale, 0.0, 0.0, -scale, 0.0, height]));
        start.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        for id in std::mem::take(&mut self.forms) {
            start.x_object(Name(self.name_of(Resource::XObject, id).as_bytes()));
        }
        let rest = std::mem::replace(&mut self.content, Content::new());
        ([&start.finish()[..], &rest.finish()].join(&b'\n'), std::mem::take(&mut self.resources))
    }

    fn draw_path(&mut self, path: &Path<'_>, fonts: &EmbeddedFonts<'_>, scale: f64) {
        match path.shape {
            Shape::Gradient { from, to, stops, .. } => self.draw_gradient(path, *from, *to, stops),
            Shape::Image { corner, extent, pixels } => self.draw_image(pixels, *corner, *extent),
            Shape::Cells { .. } => {}
            Shape::Stroke { width, .. } => {
                self.content.set_line_width(*width as f32);
                self.set_color(path.paint.color, ["G", "RG"]);
                self.add_outline(path);
                self.content.stroke();
            }
            Shape::Text { text, at, size } if !fonts.subsets.is_empty() => {
                self.set_color(path.paint.color, ["g", "rg"]);
                self.draw_text(fonts, text, *at, *size, scale);
            }
            Shape::Fill(_) | Shape::Text { .. } => {
                self.set_color(path.paint.color, ["g", "rg"]);
                self.add_outline(path);
                self.content.fill_nonzero();
            }
        }
    }

    /// Sets a colour with one of two operators, which are those of DeviceGray and of DeviceRGB.
    fn set_color(&mut self, color: Rgb, [in_grey, in_rgb]: [&str; 2]) {
        let (operator, color) = if self.channels.is_grey { (in_grey, color.to_grey()) } else { (in_rgb, color) };
        self.content.op(operator).operands(color_components(color).into_iter().take(self.channels.count()));
    }

    fn color_space(&self) -> Name<'static> {
        Name(if self.channels.is_grey { b"DeviceGray" } else { b"DeviceRGB" })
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
            let name = self.name_of(Resource::Font, fonts.ids[index]);
            self.content.set_font(Name(name.as_bytes()), (size * scale) as f32);
            subset.show(&mut self.content, run, matrix_at);
        }
        self.content.end_text();
    }

    fn set_opacity(&mut self, opacity: f32) {
        let id = *self.opacities.entry(opacity.to_bits()).or_insert_with(|| {
            let id = self.next_id.bump();
            self.pdf.ext_graphics(id).stroking_alpha(opacity).non_stroking_alpha(opacity);
            id
        });
        let name = self.name_of(Resource::Opacity, id);
        self.content.set_parameters(Name(name.as_bytes()));
        self.opacity = opacity;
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
        let id = self.shading(stops);
        let name = self.name_of(Resource::Shading, id);
        let along = (to - from).as_vec2();
        self.content.save_state();
        self.add_outline(path);
        self.content.clip_nonzero().end_path();
        self.content.transform([along.x, along.y, -along.y, along.x, from.x as f32, from.y as f32]);
        self.content.shading(Name(name.as_bytes())).restore_state();
    }

    /// The shading with these stops from 0 to 1 along x. Each gradient moves it into place, so equal ones share it.
    fn shading(&mut self, stops: &[Rgb]) -> Ref {
        if let Some(&id) = self.shadings.get(stops) {
            return id;
        }
        let shading_id = self.next_id.bump();
        let function_id = self.next_id.bump();

        let color_space = self.color_space();
        let mut rgba: Vec<u8> = stops.iter().flat_map(|&Rgb([red, green, blue])| [red, green, blue, 255]).collect();
        let mut function = self.pdf.sampled_function(function_id, self.channels.pack(&mut rgba));
        function
            .domain([0.0, 1.0])
            .range([0.0, 1.0].repeat(self.channels.count()))
            .size([stops.len() as i32])
            .bits_per_sample(8);
        function.finish();

        let mut shading = self.pdf.function_shading(shading_id);
        shading.shading_type(FunctionShadingType::Axial).pair(Name(b"ColorSpace"), color_space);
        shading.function(function_id).coords([0.0, 0.0, 1.0, 0.0]).extend([true; 2]);
        self.shadings.insert(stops.into(), shading_id);
        shading_id
    }

    fn draw_image(&mut self, image: &Image, corner: DVec2, extent: DVec2) {
        let id = self.embed_image(image);
        let name = self.name_of(Resource::XObject, id);
        let matrix = to_f32([extent.x, 0.0, 0.0, -extent.y, corner.x, corner.y + extent.y]);
        self.content.save_state().transform(matrix).x_object(Name(name.as_bytes())).restore_state();
    }

    /// Writes an image's colours, and its alpha as a soft mask unless it is opaque.
    fn embed_image(&mut self, image: &Image) -> Ref {
        let [width, height] = image.size.map(|side| side as i32);
        let (pixels, _) = image.rgba.as_chunks::<4>();
        let is_translucent = pixels.iter().any(|&[.., alpha]| alpha < u8::MAX);
        let image_id = self.next_id.bump();
        let mask_id = is_translucent.then(|| self.next_id.bump());

        let color_space = self.color_space();
        let colors = deflate(self.channels.pack(&mut image.rgba.clone()));
        let mut object = self.pdf.image_xobject(image_id, &colors);
        object.filter(Filter::FlateDecode);
        object.width(width).height(height).bits_per_component(8).color_space_name(color_space);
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

    /// The name by which the current content stream refers to an object.
    fn name_of(&mut self, kind: Resource, id: Ref) -> String {
        self.resources.insert((kind, id));
        resource_name(id)
    }
}

fn write_resource_dictionary(mut dictionary: Resources<'_>, resources: &ResourceSet) {
    const KEYS: [(Resource, &str); 4] = [
        (Resource::Font, "Font"),
        (Resource::Opacity, "ExtGState"),
        (Resource::Shading, "Shading"),
        (Resource::XObject, "XObject"),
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

#[test]
fn equal_shadings_are_shared_and_no_dictionary_is_too_large() {
    use crate::drawing::{Drawing, rectangle};
    const DISTINCT: usize = 9000;
    let mut drawing = Drawing::default();
    for index in 0..2 * DISTINCT {
        let corner = DVec2::new((index % 150) as f64, (index / 150) as f64);
        let [low, high] = ((index % DISTINCT) as u16).to_le_bytes();
        let stops = vec![Rgb([low, high, 0]), Rgb([0; 3])];
        let gradient =
            Shape::Gradient { outline: rectangle(corner, DVec2::ONE), from: corner, to: corner + 1.0, stops };
        drawing.shapes.push((gradient, Rgb([0; 3]).into()));
    }
    let page = Page { drawing, size: DVec2::splat(150.0), inches: DVec2::ONE };
    let mut pdf = Vec::new();
    write(&mut pdf, &page, &Metadata::of_scene(&Default::default(), "".as_ref())).unwrap();

    let text = String::from_utf8_lossy(&pdf);
    assert_eq!(text.matches("/ShadingType").count(), DISTINCT);
    let entry_count = |rest: &str| rest.split(">>").next().unwrap().matches(" 0 R").count();
    let sizes: Vec<_> = text.split("/Shading <<").skip(1).map(entry_count).collect();
    assert_eq!(sizes.iter().sum::<usize>(), 2 * DISTINCT);
    assert!(sizes.iter().all(|&size| size <= 4095), "{sizes:?}");
}
