//! Any figure in any format: a page of shapes, or rows of pixels.

use std::path::PathBuf;

use anyhow::Result;
use glam::DVec2;

use super::png::RowSink;
use super::{pdf, png, svg, tiff};
use crate::drawing::{Page, Shape, rasterise, rectangle};
use crate::error::{invalid, require};
use crate::export::output::Output;
use crate::export::paths::format_of;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::{Background, Scene, io, layout};

const STRIP_ROWS: u32 = 256;

named_enum! {
    pub enum FigureFormat { Png = "png", Pdf = "pdf", Svg = "svg", Tif = "tif", Tiff = "tiff" }
}

impl FigureFormat {
    pub const OFFERED: [Self; 4] = [Self::Pdf, Self::Svg, Self::Png, Self::Tif];

    pub fn has_pixels(self) -> bool {
        !matches!(self, Self::Svg | Self::Pdf)
    }

    /// Refuses a page that the format cannot hold, or that its lettering would fill.
    pub fn check(self, scene: &Scene, height_per_width: f64) -> crate::error::Result<()> {
        const CURE: &str = "give another width, or a height";
        if self.has_pixels() {
            scene.figure.checked_pixels(height_per_width).map_err(|error| invalid!("{error}; {CURE}"))?;
        }
        let inches = scene.figure.inches(height_per_width);
        let longest = inches.max_element();
        require!(
            self != Self::Pdf || longest <= 200.0,
            "a page of {longest:.0} inches is past PDF's limit of 200; {CURE}"
        );
        layout::check_text_fits(scene, inches)
    }
}

pub fn save_page(output: Output, mut page: Page, scene: &Scene, progress: &Progress) -> Result<PathBuf> {
    let format: FigureFormat = format_of(output.path())?;
    if format.has_pixels() {
        return save_as_pixels(output, &page, scene, progress);
    }
    let scene = &io::with_relative_paths(scene, output.path());
    if let Background::Solid(color) = scene.figure.background {
        page.drawing.shapes.insert(0, (Shape::Fill(vec![rectangle(DVec2::ZERO, page.size)]), color.into()));
    }
    output.write(|out| {
        if format == FigureFormat::Svg { svg::write(out, &page, scene) } else { pdf::write(out, &page, scene) }
    })?;
    progress.check()?;
    output.commit()
}

fn save_as_pixels(output: Output, page: &Page, scene: &Scene, progress: &Progress) -> Result<PathBuf> {
    let ([width, height], paths) = (scene.figure.checked_pixels(page.size.y / page.size.x)?, page.drawing.paths());
    let scale = DVec2::new(width.into(), height.into()) / page.size;
    progress.begin("Drawing", height.into());
    save_pixels(output, [width, height], scene, |sink| {
        for top in (0..height).step_by(STRIP_ROWS as usize) {
            let rows = STRIP_ROWS.min(height - top);
            let mut strip = vec![0; (4 * width * rows) as usize];
            clear(&mut strip, scene.figure.background);
            rasterise(&paths, scale, &mut strip, width, top);
            sink(&mut strip)?;
            progress.advance(rows.into())?;
        }
        Ok(())
    })
}

/// Saves the rows that `draw` gives, as the PNG or the TIFF that the file's name asks for.
pub fn save_pixels(
    output: Output,
    size: [u32; 2],
    scene: &Scene,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<PathBuf> {
    let scene = &io::with_relative_paths(scene, output.path());
    match format_of(output.path())? {
        FigureFormat::Png => output.write(|out| png::write(out, size, scene, draw)),
        _ => output.write_at(|path| tiff::write(path, size, scene, draw)),
    }?;
    output.commit()
}

pub fn clear(rows: &mut [u8], background: Background) {
    rows.as_chunks_mut().0.fill(background.rgba());
}
