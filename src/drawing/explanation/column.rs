//! A column in which paragraphs and diagrams are set one beneath another. One unit is one em.

use glam::DVec2;

use super::diagram::Diagram;
use crate::drawing::{Drawing, Page};
use crate::scene::{Annotation, Figure, Rgb, Scene};

pub const LINE_HEIGHT: f64 = 1.35;
/// The space between columns that stand side by side.
pub const GUTTER: f64 = 1.6;
/// The space beneath a paragraph.
pub const PARAGRAPH_GAP: f64 = 0.4;
/// The space beneath a diagram, or beneath a row of columns.
pub const BLOCK_GAP: f64 = 0.5;

const MARGIN: f64 = 0.4;

/// A page with the column that `fill` sets, and beneath it the title and the caption. It shrinks to a fixed height.
pub fn page_of<'a>(scene: &'a Scene, fill: impl FnOnce(&mut Column<'a>)) -> Page {
    let figure = &scene.figure;
    let width = 1.0 / figure.text_size(DVec2::ONE);
    let mut column = Column::new(figure, width - 2.0 * MARGIN);
    fill(&mut column);
    if !figure.title.is_empty() {
        column.paragraph(&figure.title);
    }
    if figure.has(Annotation::Caption) {
        column.lines(figure.font.wrap_phrases(&scene.source.to_string(), column.width));
    }
    let needed = DVec2::new(width, column.height - BLOCK_GAP + 2.0 * MARGIN);
    let inches = figure.inches(needed.y / needed.x);
    let size = inches * (needed / inches).max_element();
    let mut drawing = Drawing::default();
    drawing.append(&column.drawing, (size - needed) / 2.0 + MARGIN, 1.0);
    Page { drawing, size, inches }
}

pub struct Column<'a> {
    /// The figure whose colours the column takes.
    figure: &'a Figure,
    pub drawing: Drawing,
    pub width: f64,
    /// The height so far, which is where the next item goes.
    pub height: f64,
}

impl<'a> Column<'a> {
    pub fn new(figure: &'a Figure, width: f64) -> Self {
        Self { figure, drawing: Drawing::default(), width, height: 0.0 }
    }

    /// Writes on the current line, without moving on to the next.
    pub fn write(&mut self, text: &str, left: f64, color: Rgb) {
        let centre = DVec2::new(left + self.figure.font.width(text) / 2.0, self.height + LINE_HEIGHT / 2.0);
        self.drawing.text(text, centre, 1.0, color);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.lines(self.figure.font.wrap(text, self.width));
    }

    /// Sets a paragraph that is already broken into lines.
    pub fn lines(&mut self, lines: Vec<String>) {
        for line in lines {
            self.write(&line, 0.0, self.figure.foreground());
            self.height += LINE_HEIGHT;
        }
        self.height += PARAGRAPH_GAP;
    }

    pub fn heading(&mut self, text: &str) {
        self.paragraph(text);
        let underline = [0.0, self.width].map(|x| DVec2::new(x, self.height - 0.25));
        self.drawing.stroke(vec![underline.into()], 0.05, self.figure.faint_foreground());
        self.height += 0.35;
    }

    /// Centres a diagram in a space that is at least `min_height` high, and shrinks it if it is too wide.
    pub fn diagram(&mut self, Diagram { drawing, size, .. }: &Diagram, min_height: f64) {
        let scale = (self.width / size.x).min(1.0);
        let room = DVec2::new(self.width, min_height.max(size.y * scale));
        self.drawing.append(drawing, DVec2::Y * self.height + (room - size * scale) / 2.0, scale);
        self.height += room.y + BLOCK_GAP;
    }

    /// Adds rows of small diagrams, each with its lines of text beneath it.
    pub fn cards(&mut self, cards: &[(Diagram, Vec<String>)]) {
        const SCALE: f64 = 0.8;
        const GAP: f64 = 0.8;
        let text_widths = cards.iter().flat_map(|(_, lines)| lines).map(|line| self.figure.font.width(line));
        let widest = cards.iter().map(|(diagram, _)| diagram.size.x).chain(text_widths).fold(0.0, f64::max);
        let scale = SCALE.min(self.width / widest);
        let columns = (((self.width + GAP) / (widest * scale + GAP)) as usize).max(1);
        let pitch = self.width / columns as f64;
        for row in cards.chunks(columns) {
            let base = self.height + scale * row.iter().map(|(diagram, _)| diagram.size.y).fold(0.0, f64::max);
            for (index, (diagram, lines)) in row.iter().enumerate() {
                let foot = DVec2::new((index as f64 + 0.5) * pitch, base);
                self.drawing.append(&diagram.drawing, foot - scale * diagram.size * DVec2::new(0.5, 1.0), scale);
                for (number, line) in lines.iter().enumerate() {
                    let centre = foot + DVec2::Y * scale * LINE_HEIGHT * (number as f64 + 0.6);
                    self.drawing.text(line, centre, scale, self.figure.foreground());
                }
                self.height = self.height.max(base + scale * LINE_HEIGHT * lines.len() as f64 + GAP);
            }
        }
    }

    /// Adds a row of columns.
    pub fn side_by_side(&mut self, columns: impl IntoIterator<Item = Self>) {
        let top = self.height;
        let mut left = 0.0;
        for column in columns {
            self.drawing.append(&column.drawing, DVec2::new(left, top), 1.0);
            left = left + column.width + GUTTER;
            self.height = self.height.max(top + column.height + BLOCK_GAP);
        }
    }
}
