//! Reads the small notations of flags and scene keys: numbers, sizes, ranges, cells.

use glam::DVec3;

use crate::analysis::{RouteEnds, SeedRange};
use crate::axis::Axis;
use crate::error::{Result, invalid, quoted, require};
use crate::maze::{Cell, Grid, Recipe};
use crate::named::Named;
use crate::scene::cut::{LayerRange, SectionRange};

/// `None` for the word "none", and otherwise what `parse` makes of the text.
pub fn optional<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    if text.eq_ignore_ascii_case("none") { Ok(None) } else { parse(text).map(Some) }
}

/// `None` for the word "auto", and otherwise what `parse` makes of the text.
pub fn unless_auto<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    (!text.eq_ignore_ascii_case("auto")).then(|| parse(text)).transpose()
}

/// The comma-separated items of a list, which "none" starts afresh.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    let all: Vec<_> = text.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
    let start = all.iter().rposition(|item| item.eq_ignore_ascii_case("none")).map_or(0, |index| index + 1);
    all.into_iter().skip(start)
}

/// Without the dashes, spaces and quotes that a document puts in.
pub fn normalize_punctuation(text: &str) -> String {
    let symbols = text.chars().filter_map(|symbol| match symbol {
        '−' | '–' | '—' | '‐' | '‑' => Some('-'),
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
        _ => Some(if symbol.is_whitespace() { ' ' } else { symbol }),
    });
    String::from_iter(symbols).trim_matches([' ', '“', '”', '„', '‘', '’', '\'', '"']).into()
}

/// Whether these are digits in groups of three, as in 1,024 or 10 000.
fn is_grouped(text: &str, separators: &[char]) -> bool {
    let is_digits = |group: &str| group.bytes().all(|digit| digit.is_ascii_digit());
    let groups: Vec<_> = text.trim_start_matches('-').split(separators).collect();
    let [first, rest @ ..] = &groups[..] else { return false };
    let are_threes = !rest.is_empty() && rest.iter().all(|group| group.len() == 3 && is_digits(group));
    are_threes && (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
}

fn ungrouped(text: &str) -> String {
    const SEPARATORS: &[char] = &[',', ' ', '\'', '’'];
    let text = normalize_punctuation(text);
    if is_grouped(&text, SEPARATORS) { text.replace(SEPARATORS, "") } else { text }
}

/// Whether this could be thousands, as some countries write them, although it is read as a fraction.
pub fn may_be_thousands(text: &str) -> bool {
    is_grouped(text.trim(), &['.'])
}

/// A comma before three digits sets off thousands, and any other is a decimal one.
pub fn parse_number(text: &str) -> Result<f64> {
    let number = ungrouped(text).replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| invalid!("{} is not a finite number", quoted(text.trim())))
}

pub fn parse_degrees(text: &str) -> Result<f64> {
    parse_number(["degrees", "deg", "°", "º"].iter().fold(text, |text, unit| text.trim_end_matches(unit)))
}

pub fn parse_whole<T: TryFrom<i128>>(text: &str) -> Result<T> {
    let text = text.trim();
    let digits = ungrouped(text).replace('_', "").to_ascii_lowercase();
    let number = digits.strip_prefix("0x").map_or_else(|| digits.parse(), |hex| i128::from_str_radix(hex, 16));
    let out_of_range = || invalid!("{} is out of range", quoted(text));
    let number = number.map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow | std::num::IntErrorKind::NegOverflow => out_of_range(),
        _ if may_be_thousands(text) => {
            invalid!("{} is not a whole number; for thousands, write {}", quoted(text), text.replace('.', ""))
        }
        _ => invalid!("{} is not a whole number", quoted(text)),
    })?;
    number.try_into().map_err(|_| out_of_range())
}

/// As [`optional`], where "all" also means no limit.
pub fn unless_all<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    if text.eq_ignore_ascii_case("all") { Ok(None) } else { optional(text, parse) }
}

pub fn is_random(seed: &str) -> bool {
    seed.trim().eq_ignore_ascii_case("random")
}

/// `random` gives a seed that is short enough to write down, and that the recipe's rules can take.
pub fn parse_seed(text: &str, recipe: &Recipe) -> Result<u64> {
    if is_random(text) {
        return Ok(rand::random_range(0..=recipe.largest_seed().min(u32::MAX.into())));
    }
    parse_whole(text).map_err(|error| invalid!("{error}: a seed is from 0 to {}, in decimal or as 0x…", u64::MAX))
}

pub fn parse_switch(text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => Err(invalid!("{} is not true or false", quoted(text))),
    }
}

/// Exactly `N` comma-separated values, as in `form`.
pub fn parse_list<T, const N: usize>(text: &str, form: &str, parse: impl Fn(&str) -> Result<T>) -> Result<[T; N]> {
    let wrong_count = || invalid!("{} is not of the form {form}", quoted(text));
    let parts: Vec<_> = text.trim_matches(['(', ')', '[', ']']).split(',').collect();
    if parts.len() != N {
        return Err(wrong_count());
    }
    parts.into_iter().map(parse).collect::<Result<Vec<_>>>()?.try_into().map_err(|_| wrong_count())
}

pub fn parse_point(text: &str) -> Result<DVec3> {
    parse_list(text, "x,y,z", parse_number).map(DVec3::from_array)
}

/// Reads `x,y,z`, or for a 2D maze also `x,y`.
pub fn parse_cell(text: &str, grid: Grid) -> Result<Cell> {
    match parse_list(text, "x,y", parse_whole) {
        Ok([x, y]) if grid.is_2d() => Ok([x, y, 0]),
        _ => parse_list(text, "x,y,z", parse_whole),
    }
}

pub fn parse_route(text: &str, grid: Grid) -> Result<RouteEnds> {
    if text.eq_ignore_ascii_case("corners") {
        return Ok(RouteEnds::Corners);
    }
    let (start, end) =
        text.split_once(':').ok_or_else(|| invalid!("{} is not x,y,z:x,y,z or corners", quoted(text)))?;
    Ok(RouteEnds::Cells([parse_cell(start, grid)?, parse_cell(end, grid)?]))
}

pub fn size_parts(text: &str) -> Vec<&str> {
    text.split(['x', 'X', '×', '*', ',']).map(str::trim).collect()
}

/// A comma parts two sides, unless it can only set off thousands: 8,200 is 8x200, and 1,024 is one number.
pub fn parse_size(text: &str, recipe: &Recipe) -> Result<[u64; 3]> {
    let text = text.trim_end_matches("^3").trim_end_matches('³');
    let joined = |is_meant: fn(&str) -> bool| {
        let sides =
            text.split(['x', 'X', '×', '*']).map(|side| if is_meant(side) { ungrouped(side) } else { side.into() });
        let size = parse_sides(&sides.collect::<Vec<_>>().join("x"), recipe).ok();
        size.filter(|size| size[0] <= 32_768)
    };
    let has_padded_group = |side: &str| side.contains(",0");
    joined(has_padded_group)
        .map_or_else(|| parse_sides(text, recipe).or_else(|fault| joined(|_| true).ok_or(fault)), Ok)
}

fn parse_sides(text: &str, recipe: &Recipe) -> Result<[u64; 3]> {
    let forms = if recipe.is_2d() { "50 or 70x200" } else { "50 or 64x32x128" };
    let fault = || invalid!("{} is not a size for the {} rules: write {forms}", quoted(text), recipe.rules.name());
    let side = |part: &str| {
        if part.is_empty() || !part.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(fault());
        }
        part.parse().map_err(|_| invalid!("{} is past the limit of 32768 cells a side", quoted(part)))
    };
    let sides = size_parts(text).into_iter().map(side).collect::<Result<Vec<u64>>>()?;
    match (sides.as_slice(), recipe.is_2d()) {
        (&[side], false) => Ok([side; 3]),
        (&[side], true) => Ok([side, side, 1]),
        (&[x, y] | &[x, y, 1], true) => Ok([x, y, 1]),
        (&[x, y, z], false) => Ok([x, y, z]),
        _ => Err(fault()),
    }
}

/// Reads `start:end[:step]`, with either end optional; a lone number is a range of one.
fn parse_range<T: TryFrom<i128> + Into<i128> + Copy>(text: &str) -> Result<(Option<T>, Option<T>, u32)> {
    let plain = normalize_punctuation(text);
    let halves = ["...", "..", "…", "to", "-"].iter().find_map(|dash| plain.split_once(dash));
    if let Some((start, end)) = halves.map(|(start, end)| (start.trim(), end.trim()))
        && parse_whole::<i128>(start).is_ok()
        && (end.is_empty() || parse_whole::<i128>(end).is_ok())
    {
        let leaves_out = if end.is_empty() { String::new() } else { format!(", which leaves out {end}") };
        return Err(invalid!("{} is not a range: write {start}:{end}{leaves_out}", quoted(text)));
    }
    let end_at = |part: &str| (!part.trim().is_empty()).then(|| parse_whole::<T>(part)).transpose();
    let (start, end, step) = match text.split(':').collect::<Vec<_>>()[..] {
        [only] => {
            let start: T = parse_whole(only)?;
            (Some(start), T::try_from(start.into() + 1).ok(), 1)
        }
        [start, end] => (end_at(start)?, end_at(end)?, 1),
        [start, end, step] => (end_at(start)?, end_at(end)?, parse_whole(step)?),
        _ => return Err(invalid!("{} is not of the form start:end[:step]", quoted(text))),
    };
    require!(step > 0, "the step of {} must be at least 1", quoted(text));
    Ok((start, end, step))
}

pub fn parse_seeds(text: &str) -> Result<SeedRange> {
    let (start, end, step) = parse_range::<u64>(text)?;
    let end = end.ok_or_else(|| invalid!("{} has no end: write a range such as 0:100", quoted(text)))?;
    let seeds = SeedRange { start: start.unwrap_or(0), end, step: step.into() };
    require!(seeds.count() > 0, "{} is an empty range: its end must be past its start", quoted(text));
    Ok(seeds)
}

/// What to tell someone who gave one seed where a range belongs.
pub fn note_on_seeds(text: &str) -> Option<String> {
    let seed: u64 = parse_whole(text).ok()?;
    Some(format!("{seed} is one seed; for the first {seed}, write 0:{seed}"))
}

/// Reads `z=10`, `z=10:20` or `z=0:12:3`; `z=none` is the whole axis.
pub fn parse_sections(text: &str) -> Result<SectionRange> {
    let fault = || invalid!("{} is not an axis and a range, such as z=10 or z=10:20", quoted(text));
    let (name, range) = text.split_once('=').ok_or_else(fault)?;
    let axis = Axis::from_name(name).map_err(|_| fault())?;
    let (start, end, step) = optional(range.trim(), parse_range::<i32>)?.unwrap_or((None, None, 1));
    Ok(SectionRange { axis, range: LayerRange { start: start.unwrap_or(0), end }, step: step as usize })
}

/// Replaces the spans of the axes that `text` names. An item "none" clears all three.
pub fn parse_clips(text: &str, clip: &mut [LayerRange; 3]) -> Result<()> {
    let mut is_named = [false; 3];
    for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        let Some(SectionRange { axis, range: span, step }) = unless_all(item, parse_sections)? else {
            *clip = Default::default();
            continue;
        };
        require!(step == 1, "{} has a step, but a clip keeps every layer of its range", quoted(item));
        require!(!is_named[axis], "{} is clipped twice; give one range for each axis", axis);
        (clip[axis], is_named[axis]) = (span, true);
    }
    Ok(())
}

/// Replaces the layers of the axes that `text` names. An item "none" clears all three.
pub fn parse_layers(text: &str, layers: &mut [Option<i32>; 3]) -> Result<()> {
    for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        let Some(SectionRange { axis, range: span, .. }) = optional(item, parse_sections)? else {
            *layers = [None; 3];
            continue;
        };
        require!(span.end == span.start.checked_add(1), "{} is not one layer, as z=10 is", quoted(item));
        layers[axis] = Some(span.start);
    }
    Ok(())
}
