//! A layout in which a panel may span several rows and columns, written as in `aab/aac`.

use std::fmt;

use glam::USizeVec2;

use crate::error::{Result, invalid, quoted, require};

/// Each panel has a letter.
pub const MAX_PANELS: usize = 26;

pub fn letter(index: usize) -> char {
    char::from(b'a' + index as u8)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mosaic {
    /// The numbers of columns and of rows.
    pub size: USizeVec2,
    /// The place of each panel.
    pub places: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// The first column and row.
    pub start: USizeVec2,
    pub span: USizeVec2,
}

impl Place {
    pub fn end(self) -> USizeVec2 {
        self.start + self.span
    }

    fn overlaps(self, other: Self) -> bool {
        self.start.cmplt(other.end()).all() && other.start.cmplt(self.end()).all()
    }
}

impl Mosaic {
    /// Reads rows of letters, parted by `/`, `;` or line breaks. A dot leaves a place empty.
    pub fn parse(text: &str) -> Result<Self> {
        let symbols =
            |row: &str| row.to_lowercase().chars().filter(|symbol| !symbol.is_whitespace()).collect::<Vec<_>>();
        let rows: Vec<_> = text.split(['/', ';', '\n']).map(symbols).filter(|row| !row.is_empty()).collect();
        let is_valid = |symbol: &char| symbol.is_ascii_lowercase() || *symbol == '.';
        let last_letter =
            rows.iter().flatten().max().filter(|&&last| last != '.' && rows.iter().flatten().all(is_valid));
        let last_letter = *last_letter
            .ok_or_else(|| invalid!("{} is not a layout: write rows of letters, as in aab/aac", quoted(text)))?;
        let size = USizeVec2::new(rows[0].len(), rows.len());
        require!(
            rows.iter().all(|row| row.len() == size.x),
            "the rows of {} differ in length; a dot leaves a place empty",
            quoted(text)
        );
        require!(size.max_element() <= MAX_PANELS, "a layout has at most {} rows and columns", MAX_PANELS);

        let mut places = Vec::new();
        for letter in 'a'..=last_letter {
            let positions = (0..size.y).flat_map(|y| (0..size.x).map(move |x| USizeVec2::new(x, y)));
            let own: Vec<_> = positions.filter(|at| rows[at.y][at.x] == letter).collect();
            let start = own
                .iter()
                .copied()
                .reduce(USizeVec2::min)
                .ok_or_else(|| invalid!("the layout lacks panel {letter}"))?;
            let span = own.iter().copied().fold(start, USizeVec2::max) + 1 - start;
            require!(span.element_product() == own.len(), "the places of panel {letter} do not form a rectangle");
            places.push(Place { start, span });
        }
        Ok(Self { size, places })
    }

    /// Puts each panel in the first place where its span fits. There are more `columns` only if a span needs them.
    pub fn flow(spans: &[USizeVec2], columns: usize) -> Self {
        let columns = spans.iter().map(|span| span.x).fold(columns, usize::max);
        let mut places: Vec<Place> = Vec::new();
        for &span in spans {
            let starts = (0..).flat_map(|y| (0..=columns - span.x).map(move |x| USizeVec2::new(x, y)));
            let is_free = |place: &Place| places.iter().all(|other| !other.overlaps(*place));
            let place = starts.map(|start| Place { start, span }).find(is_free);
            places.extend(place);
        }
        Self { size: places.iter().map(|place| place.end()).fold(USizeVec2::ONE, USizeVec2::max), places }
    }
}

impl fmt::Display for Mosaic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = |x, y| {
            let here = Place { start: USizeVec2::new(x, y), span: USizeVec2::ONE };
            self.places.iter().position(|place| place.overlaps(here)).map_or('.', letter)
        };
        let rows: Vec<String> = (0..self.size.y).map(|y| (0..self.size.x).map(|x| symbol(x, y)).collect()).collect();
        out.write_str(&rows.join("/"))
    }
}

#[test]
fn a_layout_is_read_written_and_flowed() {
    let mosaic = Mosaic::parse("AAB / aac / .dd").unwrap();
    assert_eq!(mosaic.to_string(), "aab/aac/.dd");
    let spans: Vec<_> = mosaic.places.iter().map(|place| place.span).collect();
    assert_eq!(Mosaic::flow(&spans, 3).to_string(), "aab/aac/dd.");
    for (text, cause) in
        [("ab/a", "differ"), ("ab/ba", "rectangle"), ("ac", "lacks panel b"), ("a1", "not a"), ("..", "not a")]
    {
        assert!(Mosaic::parse(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}
