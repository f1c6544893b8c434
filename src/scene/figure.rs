//! The settings of an exported figure: its size, its background and its text.

use std::fmt;

use glam::DVec2;

use super::color::{Background, Rgb};
use super::io::{may_be_thousands, parse_integer, parse_number};
use crate::error::{Result, invalid, quoted, require};
use crate::named::{Named, named_enum};
use crate::text::Font;

/// The limits of an image: pixels along a side, and pixels in all.
const MAX_SIDE: f64 = 32_768.0;
const MAX_PIXELS: f64 = (1u64 << 29) as f64;
/// The limit of supersampling, along each axis of a pixel.
pub const MAX_SAMPLES: u32 = 4;
/// The width of two columns of a journal, and the size of text that suits it.
pub const PAGE_MILLIMETRES: f64 = 180.0;
pub const PAGE_FONT_SIZE: f64 = 7.0;
/// The smallest text that journals take.
const MIN_PRINTED_POINTS: f64 = 5.0;
pub const POINTS_PER_INCH: f64 = 72.0;
pub const MILLIMETRES_PER_INCH: f64 = 25.4;

/// The settings of an exported figure.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub width: Length,
    pub height: Height,
    pub dpi: f64,
    /// The number of samples along each axis of a pixel (supersampling).
    pub samples: u32,
    pub background: Background,
    pub palette: Palette,
    /// Whether each [`Annotation`] is drawn, in the order of its variants.
    pub annotate: [bool; 5],
    /// The layers of the three sections beside a 3D view, where they were chosen.
    pub sections_at: [Option<i32>; 3],
    /// The user's own text beneath the figure. It is empty if there is none.
    pub title: String,
    pub font: Font,
    /// The size of text, in points. Without one, text scales with the figure.
    pub font_size: Option<f64>,
    pub text_color: Option<Rgb>,
    pub text: TextMode,
    pub faces: FaceMode,
    /// Whether a 3D view shows the selected cell's context in a corner.
    pub inset: bool,
    pub subject: Subject,
    /// Whether the figure holds the cells of its volume. No file has this, so that only the user can ask for it.
    pub embeds_cells: bool,
    /// An animation keeps room for its longest title and caption, so that the maze does not jump.
    pub min_title_lines: usize,
    pub min_caption_lines: usize,
}

impl Default for Figure {
    fn default() -> Self {
        Self {
            width: Length::Pixels(1600),
            height: Height::Auto,
            dpi: 300.0,
            samples: 2,
            background: Background::WHITE,
            palette: Palette::Default,
            annotate: Default::default(),
            sections_at: [None; 3],
            title: String::new(),
            font: Font::default(),
            font_size: None,
            text_color: None,
            text: TextMode::Live,
            faces: FaceMode::Auto,
            inset: true,
            subject: Subject::Maze,
            embeds_cells: false,
            min_title_lines: 0,
            min_caption_lines: 0,
        }
    }
}

impl Figure {
    /// The default shape of a figure of the 3D view.
    pub const HEIGHT_PER_WIDTH: f64 = 0.75;
    /// The width that a figure needs for its text.
    pub const MIN_WIDTH_IN_EMS: f64 = 8.0;

    pub fn has(&self, annotation: Annotation) -> bool {
        self.annotate[annotation as usize]
    }

    /// These settings on a page of two columns with 7-point text, unless another size was chosen.
    pub fn on_full_page(self) -> Self {
        let is_default = self.width == Self::default().width;
        let width = if is_default { Length::Physical(PAGE_MILLIMETRES, Unit::Millimetre) } else { self.width };
        let page = Self { width, ..self };
        let font_size = page.font_size.or(page.is_for_print().then_some(PAGE_FONT_SIZE));
        Self { font_size, ..page }
    }

    pub fn has_annotations(&self) -> bool {
        self.annotate.contains(&true)
    }

    /// Makes a dark page white if the palette is grey, whose black conflicts would look like holes on it.
    pub fn fit_page_to_palette(&mut self) {
        if self.palette == Palette::Grey && self.background.is_dark() {
            self.background = Background::WHITE;
            // This was chosen to stand out from the dark page.
            self.text_color = None;
        }
    }

    /// Whether a 3D view has rulers along its edges. In a narrow figure they would leave the maze no room.
    pub fn has_rulers(&self) -> bool {
        const MIN_WIDTH_IN_EMS: f64 = 14.0;
        let width = self.width.inches(self.dpi) * POINTS_PER_INCH;
        self.has(Annotation::Axes) && width >= MIN_WIDTH_IN_EMS * self.font_size.unwrap_or(self.min_text_size(width))
    }

    /// Whether anything is drawn beside the maze.
    pub fn has_text(&self) -> bool {
        self.has_annotations() || !self.title.is_empty()
    }

    /// Whether this annotation is drawn, and no other.
    pub fn has_only(&self, annotation: Annotation) -> bool {
        Annotation::ALL.iter().all(|&other| self.has(other) == (other == annotation))
    }

    /// The size of a page whose height, unless one was chosen, is `height_per_width` of its width.
    pub fn inches(&self, height_per_width: f64) -> DVec2 {
        let width = self.width.inches(self.dpi);
        let height = match self.height.fixed() {
            Some(height) => height.inches(self.dpi),
            None => width * height_per_width,
        };
        DVec2::new(width, height)
    }

    /// As [`Self::inches`], but in pixels. A height that was not chosen follows the rounded width.
    pub fn whole_pixels(&self, height_per_width: f64) -> [f64; 2] {
        let rounded = (self.inches(height_per_width) * self.dpi).round();
        let height =
            if self.height.fixed().is_some() { rounded.y } else { (rounded.x * height_per_width).round().max(1.0) };
        [rounded.x, height]
    }

    /// As [`Self::whole_pixels`], but fails if the size is past the limits of an image.
    pub fn checked_pixels(&self, height_per_width: f64) -> Result<[u32; 2]> {
        let [width, height] = self.whole_pixels(height_per_width);
        require!(width >= 1.0 && height >= 1.0, "the picture's width and height must be at least one pixel");
        require!(
            width.max(height) <= MAX_SIDE,
            "a picture of {width:.0}x{height:.0} is past the limit of {MAX_SIDE} pixels a side"
        );
        require!(
            width * height <= MAX_PIXELS,
            "a picture of {width}x{height} is past the limit of 2^29 ({MAX_PIXELS}) pixels in all"
        );
        Ok([width as u32, height as u32])
    }

    /// Fails for a dpi such as 1.200, which is how some countries write 1200.
    pub fn check_dpi_is_meant(&self) -> Result<()> {
        let dpi = self.dpi;
        require!(
            dpi >= 10.0 || dpi.fract() == 0.0,
            "a dpi of {dpi} is hardly meant; for thousands, write {:.0}",
            1000.0 * dpi
        );
        Ok(())
    }

    /// Checks all but the limits of an image, which [`Self::checked_pixels`] checks where pixels are written.
    pub fn check(&self) -> Result<()> {
        require!((1.0..=100_000.0).contains(&self.dpi), "the dpi must be from 1 to 100000");
        require!((1..=MAX_SAMPLES).contains(&self.samples), "samples must be from 1 to {MAX_SAMPLES}");
        let size = self.inches(1.0) * self.dpi;
        require!(size.min_element() > 1e-3, "the picture's width and height must be at least one pixel");
        require!(size.max_element() < 1e9, "the picture's width and height must be under a billion pixels");
        if let Some(points) = self.font_size {
            require!((1.0..=1000.0).contains(&points), "the font size must be from 1 to 1000 points");
            let min_width = Self::MIN_WIDTH_IN_EMS * points;
            require!(
                self.width.inches(self.dpi) * POINTS_PER_INCH >= min_width,
                "text of {points}pt needs a figure at least {min_width}pt wide; choose a smaller font size"
            );
        }
        Ok(())
    }

    /// The size of one em when the figure is drawn at `size`, in the same unit.
    pub fn text_size(&self, size: DVec2) -> f64 {
        /// This gives 7 points when a 4:3 figure is 88 mm wide.
        const EM_PER_WIDTH: f64 = 0.028;
        match self.font_size {
            Some(points) => size.x * points / POINTS_PER_INCH / self.width.inches(self.dpi),
            None => (EM_PER_WIDTH * size.x.min(size.y * 4.0 / 3.0)).max(self.min_text_size(size.x)),
        }
    }

    /// Whether the width is a length on paper, and the figure is more than a thumbnail, whose text scales freely.
    pub fn is_for_print(&self) -> bool {
        const MIN_INCHES: DVec2 = DVec2::new(1.5, 1.125);
        matches!(self.width, Length::Physical(..)) && self.inches(1.0).cmpge(MIN_INCHES).all()
    }

    /// The size below which no text may shrink when the figure is drawn `width` wide, in the same unit.
    pub fn min_text_size(&self, width: f64) -> f64 {
        if !self.is_for_print() {
            return 0.0;
        }
        let points = self.font_size.map_or(MIN_PRINTED_POINTS, |chosen| chosen.min(MIN_PRINTED_POINTS));
        width * points / POINTS_PER_INCH / self.width.inches(self.dpi)
    }

    /// The colour of text, and of the lines that go with it.
    pub fn foreground(&self) -> Rgb {
        self.text_color.unwrap_or(self.background.foreground())
    }

    /// The colour of a thin frame. It is opaque, since publishers' checks often refuse transparency.
    pub fn faint_foreground(&self) -> Rgb {
        self.background.opaque_color().mix(self.foreground(), 0.6)
    }
}

/// What a figure is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Maze,
    /// Why the selected cell is what it is.
    Explanation,
    /// The context, the rules and the conflict contexts.
    Table,
}

named_enum! {
    /// Something that a figure can show besides the maze.
    pub enum Annotation { Axes = "axes", Legend = "legend", Caption = "caption", Sections = "sections", Layer = "layer" }
}

named_enum! {
    pub enum Unit { Millimetre = "mm", Centimetre = "cm", Inch = "in", Point = "pt" }
}

impl Unit {
    fn per_inch(self) -> f64 {
        match self {
            Self::Millimetre => MILLIMETRES_PER_INCH,
            Self::Centimetre => MILLIMETRES_PER_INCH / 10.0,
            Self::Inch => 1.0,
            Self::Point => POINTS_PER_INCH,
        }
    }
}

named_enum! {
    pub enum Palette { Default = "default", Grey = "grey" }
}

named_enum! {
    /// How a PDF or an SVG holds the maze.
    pub enum FaceMode { Auto = "auto", Vector = "vector", Raster = "raster" }
}

named_enum! {
    /// How a PDF or an SVG holds its text.
    pub enum TextMode { Live = "live", Outlines = "outlines" }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Pixels(u64),
    Physical(f64, Unit),
}

impl Length {
    pub fn parse(text: &str) -> Result<Self> {
        let lower = text.to_ascii_lowercase().replace("inches", "in").replace("inch", "in").replace('″', "in");
        let physical = Unit::ALL.iter().find_map(|&unit| Some((lower.strip_suffix(unit.name())?, unit)));
        // A comma before three digits may set off thousands or start a fraction.
        if let Some((number, unit)) = physical
            && may_be_thousands(&number.replace(',', "."))
            && number.contains(',')
        {
            let whole = format!("{}{}", number.trim().replace(',', ""), unit.name());
            let fraction = format!("{}{}", number.trim().replace(',', "."), unit.name());
            return Err(invalid!("{} could be {whole} or {fraction}; write one of those", quoted(text)));
        }
        let length = match physical {
            Some((number, unit)) => parse_number(number).ok().map(|number| Self::Physical(number, unit)),
            None if may_be_thousands(&lower.trim_end_matches("px").replace(',', ".")) => {
                Some(Self::Pixels(parse_integer(lower.trim_end_matches("px"))?))
            }
            None => parse_integer(lower.trim_end_matches("px")).ok().map(Self::Pixels),
        };
        length.ok_or_else(|| {
            invalid!("{} is not a length: write whole pixels, or 88mm, 8.5cm, 3.5in or 250pt", quoted(text))
        })
    }

    pub fn inches(self, dpi: f64) -> f64 {
        match self {
            Self::Pixels(pixels) => pixels as f64 / dpi,
            Self::Physical(length, unit) => length / unit.per_inch(),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pixels(pixels) => write!(out, "{pixels}"),
            Self::Physical(length, unit) => write!(out, "{length}{}", unit.name()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Height {
    /// A 3D view is ¾ as high as it is wide, and a flat drawing as high as it needs.
    Auto,
    /// A 3D view, too, is as high as it needs.
    Fit,
    Fixed(Length),
}

impl Height {
    pub fn parse(text: &str) -> Result<Self> {
        match &*text.to_ascii_lowercase() {
            "auto" | "none" => Ok(Self::Auto),
            "fit" => Ok(Self::Fit),
            _ => Length::parse(text).map(Self::Fixed),
        }
    }

    pub fn fixed(self) -> Option<Length> {
        if let Self::Fixed(length) = self { Some(length) } else { None }
    }
}

/// Reads a title or a label. Its line breaks stay, and any other control character becomes a space.
pub fn parse_text(text: &str) -> Result<String> {
    const MAX_CHARACTERS: usize = 1000;
    const MAX_LINES: usize = 20;
    require!(text.chars().count() <= MAX_CHARACTERS, "a title or a label has at most {MAX_CHARACTERS} characters");
    let text = text.replace(['\u{2028}', '\u{2029}'], "\n");
    let lines: Vec<_> = text.trim().lines().map(|line| line.replace(char::is_control, " ").trim().to_owned()).collect();
    require!(lines.len() <= MAX_LINES, "a title or a label has at most {MAX_LINES} lines");
    Ok(lines.join("\n").trim().into())
}

/// Reads `8pt`, any other physical length, or a bare number of points.
pub fn parse_points(text: &str) -> Result<f64> {
    match (parse_number(text), Length::parse(text)) {
        (Ok(points), _) | (_, Ok(Length::Physical(points, Unit::Point))) => Ok(points),
        (_, Ok(length @ Length::Physical(..))) => Ok(POINTS_PER_INCH * length.inches(1.0)),
        _ => Err(invalid!("{} is not a font size: write 8pt, or auto", quoted(text))),
    }
}
