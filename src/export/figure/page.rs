//! Saves a page of shapes, or rows of pixels, in the format that the file's name asks for.

use std::path::PathBuf;

use glam::DVec2;
use rayon::prelude::*;

use super::metadata::Metadata;
use super::png::RowSink;
use super::units::RGBA_BYTES;
use super::{pdf, png, svg, tiff};
use crate::drawing::{BAND_HEIGHT, Page, Shape, rasterise, rectangle};
use crate::error::{Result, invalid, require};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::{Background, Figure, Scene, layout};

/// A page is rasterised in strips of a band for each thread, up to this many, so that the whole image is never in memory.
const MAX_BANDS: usize = 8;
const MAX_PDF_INCHES: f64 = 200.0;

named_enum! {
    pub enum FigureFormat { Png = "png", Pdf = "pdf", Svg = "svg", Tif = "tif", Tiff = "tiff" }
}

impl FigureFormat {
    /// The formats that the window offers, in order.
    pub const OFFERED: [Self; 4] = [Self::Pdf, Self::Svg, Self::Png, Self::Tif];

    /// The usual name of the format.
    pub fn title(self) -> &'static str {
        match self {
            Self::Png => "PNG",
            Self::Pdf => "PDF",
            Self::Svg => "SVG",
            Self::Tif | Self::Tiff => "TIFF",
        }
    }

    /// Whether this is a raster format.
    pub fn has_pixels(self) -> bool {
        match self {
            Self::Png | Self::Tif | Self::Tiff => true,
            Self::Svg | Self::Pdf => false,
        }
    }

    /// Fails if the format cannot hold the page, or if text would fill it.
    pub fn check(self, scene: &Scene, height_per_width: f64) -> Result<()> {
        self.check_size(&scene.figure, height_per_width)?;
        layout::check_text_fits(scene, scene.figure.inches(height_per_width))
    }

    /// Fails if the format cannot hold the page.
    pub fn check_size(self, figure: &Figure, height_per_width: f64) -> Result<()> {
        const ADVICE: &str = "give another width, or a height";
        figure.check_dpi_is_meant()?;
        if self.has_pixels() {
            figure.checked_pixels(height_per_width).map_err(|error| invalid!("{error}; {ADVICE}"))?;
        }
        let longer_side = figure.inches(height_per_width).max_element();
        require!(
            self != Self::Pdf || longer_side <= MAX_PDF_INCHES,
            "a page of {longer_side:.0} inches is past PDF's limit of {MAX_PDF_INCHES}; {ADVICE}"
        );
        Ok(())
    }
}

/// Saves a page in any figure format, with the scene embedded.
pub fn save_page(output: Output, mut page: Page, metadata: &Metadata, progress: &Progress) -> Result<Written> {
    let format: FigureFormat = format_of(output.path())?;
    page.drawing.apply_palette(metadata.figure.palette);
    let notes = metadata.figure.font.check_coverage(page.drawing.texts())?;
    if format.has_pixels() {
        let size = metadata.figure.checked_pixels(page.size.y / page.size.x)?;
        let path =
            save_pixels(output, size, metadata, |sink| rasterise_page(&page, &metadata.figure, size, progress, sink))?;
        return Ok(Written { path, notes });
    }
    if let Background::Solid(color) = metadata.figure.background {
        let background = Shape::Fill(vec![rectangle(DVec2::ZERO, page.size)]);
        page.drawing.shapes.insert(0, (background, color.into()));
    }
    output.write(|out| {
        if format == FigureFormat::Svg { svg::write(out, &page, metadata) } else { pdf::write(out, &page, metadata) }
    })?;
    progress.check()?;
    Ok(Written { path: output.commit()?, notes })
}

/// Passes the pixels of a page to `sink`, in strips.
pub fn rasterise_page(
    page: &Page,
    figure: &Figure,
    [width, height]: [u32; 2],
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    let paths = page.drawing.paths(&figure.font);
    let scale = DVec2::new(width.into(), height.into()) / page.size;
    progress.begin("Drawing", height.into());
    let strip_rows = BAND_HEIGHT * rayon::current_num_threads().min(MAX_BANDS) as u32;
    let draw_strip = |top: u32| {
        let mut strip = vec![0; RGBA_BYTES * (width * strip_rows.min(height.saturating_sub(top))) as usize];
        strip.par_chunks_mut(RGBA_BYTES * (width * BAND_HEIGHT) as usize).enumerate().for_each(|(index, band)| {
            clear(band, figure.background);
            rasterise(&paths, scale, band, width, top + index as u32 * BAND_HEIGHT);
        });
        strip
    };
    let mut next = draw_strip(0);
    for top in (0..height).step_by(strip_rows as usize) {
        let mut strip = std::mem::take(&mut next);
        // The next strip is drawn while this one is compressed.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = draw_strip(top + strip_rows));
            sink(&mut strip)
        })?;
        progress.advance(strip_rows.min(height - top).into())?;
    }
    Ok(())
}

/// Saves the rows that `draw` passes to its sink, as the PNG or the TIFF that the file's name asks for.
pub fn save_pixels(
    output: Output,
    size: [u32; 2],
    metadata: &Metadata,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<PathBuf> {
    match format_of(output.path())? {
        FigureFormat::Png => output.write(|out| png::write(out, size, metadata, png::Packing::Small, draw))?,
        _ => output.write_at(|path| tiff::write(path, size, metadata, draw))?,
    }
    output.commit()
}

/// Fills RGBA pixels with the background.
pub fn clear(rgba: &mut [u8], background: Background) {
    let (pixels, _) = rgba.as_chunks_mut();
    pixels.fill(background.rgba());
}
