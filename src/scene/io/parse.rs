//! Reads the small notations of flags and scene keys: numbers, sizes, ranges, cells.
//!
//! The parsers are lenient about text that was pasted from a document, or written in another country's style.

use std::num::IntErrorKind;

use glam::DVec3;

use crate::analysis::{RouteEnds, SeedRange};
use crate::axis::Axis;
use crate::error::{Failure, Result, invalid, quoted, require};
use crate::maze::{Cell, Grid, Recipe};
use crate::named::Named;
use crate::scene::cut::{LayerRange, SectionRange};

/// `None` for the word "none", and otherwise what `parse` makes of the text.
pub fn optional<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    if text.eq_ignore_ascii_case("none") { Ok(None) } else { parse(text).map(Some) }
}

/// `None` for the word "auto", and otherwise what `parse` makes of the text.
pub fn unless_auto<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    if text.eq_ignore_ascii_case("auto") { Ok(None) } else { parse(text).map(Some) }
}

/// As [`optional`], where "all" also means no limit.
pub fn unless_all<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    if text.eq_ignore_ascii_case("all") { Ok(None) } else { optional(text, parse) }
}

/// The comma-separated items of a list. An item "none" drops those before it.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    let all: Vec<_> = split_items(text).collect();
    let start = all.iter().rposition(|item| item.eq_ignore_ascii_case("none")).map_or(0, |index| index + 1);
    all.into_iter().skip(start)
}

fn split_items(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// Replaces typographic dashes and spaces by ASCII ones, and removes invisible characters and surrounding quotes.
pub fn normalize_punctuation(text: &str) -> String {
    let symbols = text.chars().filter_map(|symbol| match symbol {
        '−' | '–' | '—' | '‐' | '‑' => Some('-'),
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
        _ if symbol.is_whitespace() => Some(' '),
        _ => Some(symbol),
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

/// Removes spaces and apostrophes between thousands. A comma never groups them, so one that seems to is refused.
fn remove_digit_grouping(text: &str) -> Result<String> {
    const SEPARATORS: &[char] = &[' ', '\'', '’'];
    let text = normalize_punctuation(text);
    if is_grouped(&text, &[',']) {
        return Err(comma_error(&text));
    }
    Ok(if is_grouped(&text, SEPARATORS) { text.replace(SEPARATORS, "") } else { text })
}

fn comma_error(number: &str) -> Failure {
    invalid!("a comma does not group thousands; for {}, write {}", quoted(number), number.replace(',', ""))
}

/// Refuses a list of numbers such as 1,024, whose leading zero shows that the comma was meant to group thousands.
pub fn check_commas_separate(list: &str) -> Result<()> {
    let mut numbers = list.split(|symbol: char| !symbol.is_ascii_digit() && symbol != ',');
    let grouped = numbers.find(|number| number.contains(",0") && is_grouped(number, &[',']));
    grouped.map_or(Ok(()), |number| Err(comma_error(number)))
}

/// Whether this could be thousands, as some countries write them, although it is read as a fraction.
pub fn may_be_thousands(text: &str) -> bool {
    is_grouped(text.trim(), &['.'])
}

/// Reads a finite number, with a decimal point or a decimal comma.
pub fn parse_number(text: &str) -> Result<f64> {
    match remove_digit_grouping(text)?.replace(',', ".").parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err(invalid!("{} is not a finite number", quoted(text.trim()))),
    }
}

/// Reads a number that may be followed by a unit of degrees.
pub fn parse_degrees(text: &str) -> Result<f64> {
    let mut number = text;
    for unit in ["degrees", "deg", "°", "º"] {
        number = number.trim_end_matches(unit);
    }
    parse_number(number)
}

/// Reads an integer, in decimal or as `0x…`.
pub fn parse_integer<T: TryFrom<i128>>(text: &str) -> Result<T> {
    let text = text.trim();
    let digits = remove_digit_grouping(text)?.replace('_', "").to_ascii_lowercase();
    let number = match digits.strip_prefix("0x") {
        Some(hexadecimal) => i128::from_str_radix(hexadecimal, 16),
        None => digits.parse(),
    };
    let out_of_range = || invalid!("{} is out of range", quoted(text));
    let number = number.map_err(|error| match error.kind() {
        IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => out_of_range(),
        _ if may_be_thousands(text) => {
            invalid!("{} is not a whole number; for thousands, write {}", quoted(text), text.replace('.', ""))
        }
        _ => invalid!("{} is not a whole number", quoted(text)),
    })?;
    number.try_into().map_err(|_| out_of_range())
}

pub fn is_random(seed: &str) -> bool {
    seed.trim().eq_ignore_ascii_case("random")
}

/// Reads a seed. `random` gives one that is short enough to write down, and that the recipe's rules can take.
pub fn parse_seed(text: &str, recipe: &Recipe) -> Result<u64> {
    if is_random(text) {
        return Ok(rand::random_range(0..=recipe.max_seed().min(u32::MAX.into())));
    }
    parse_integer(text).map_err(|error| invalid!("{error}: a seed is from 0 to {}, in decimal or as 0x…", u64::MAX))
}

pub fn parse_switch(text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => Err(invalid!("{} is not true or false", quoted(text))),
    }
}

/// Reads exactly `N` comma-separated values. `form` shows them in the error.
pub fn parse_list<T, const N: usize>(text: &str, form: &str, parse: impl Fn(&str) -> Result<T>) -> Result<[T; N]> {
    check_commas_separate(text)?;
    let wrong_count = || invalid!("{} is not of the form {form}", quoted(text));
    let parts: Vec<_> = text.trim_matches(['(', ')', '[', ']']).split(',').collect();
    if parts.len() != N {
        return Err(wrong_count());
    }
    let values = parts.into_iter().map(parse).collect::<Result<Vec<_>>>()?;
    values.try_into().map_err(|_| wrong_count())
}

pub fn parse_point(text: &str) -> Result<DVec3> {
    parse_list(text, "x,y,z", parse_number).map(DVec3::from_array)
}

/// Reads `x,y,z`, or for a 2D maze also `x,y`.
pub fn parse_cell(text: &str, grid: Grid) -> Result<Cell> {
    match parse_list(text, "x,y", parse_integer) {
        Ok([x, y]) if grid.is_2d() => Ok([x, y, 0]),
        _ => parse_list(text, "x,y,z", parse_integer),
    }
}

/// Reads `corners`, or two cells with a colon between them.
pub fn parse_route(text: &str, grid: Grid) -> Result<RouteEnds> {
    if text.eq_ignore_ascii_case("corners") {
        return Ok(RouteEnds::Corners);
    }
    let (start, end) =
        text.split_once(':').ok_or_else(|| invalid!("{} is not x,y,z:x,y,z or corners", quoted(text)))?;
    Ok(RouteEnds::Cells([parse_cell(start, grid)?, parse_cell(end, grid)?]))
}

/// The text of each side of a size.
pub fn size_parts(text: &str) -> Vec<&str> {
    text.split(['x', 'X', '×', '*', ',']).map(str::trim).collect()
}

/// Reads a size. A comma separates two sides, as an x does.
pub fn parse_size(text: &str, recipe: &Recipe) -> Result<[u64; 3]> {
    let text = text.trim_end_matches("^3").trim_end_matches('³');
    check_commas_separate(text)?;
    let forms = if recipe.is_2d() { "50 or 70x200" } else { "50 or 64x32x128" };
    let malformed = || invalid!("{} is not a size for the {} rules: write {forms}", quoted(text), recipe.rules.name());
    let parse_side = |part: &str| {
        let part = &remove_digit_grouping(part)?;
        if part.is_empty() || !part.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(malformed());
        }
        part.parse().map_err(|_| invalid!("{} is past the limit of 32768 cells a side", quoted(part)))
    };
    let sides = size_parts(text).into_iter().map(parse_side).collect::<Result<Vec<u64>>>()?;
    match (sides.as_slice(), recipe.is_2d()) {
        (&[side], false) => Ok([side; 3]),
        (&[side], true) => Ok([side, side, 1]),
        (&[x, y] | &[x, y, 1], true) => Ok([x, y, 1]),
        (&[x, y, z], false) => Ok([x, y, z]),
        _ if is_grouped(text, &[',']) => Err(comma_error(text)),
        _ => Err(malformed()),
    }
}

/// A range as it is written, `start:end[:step]`, where either end may be left out.
struct WrittenRange<T> {
    start: Option<T>,
    end: Option<T>,
    step: u32,
}

/// Reads a range. A lone number is a range of one.
fn parse_range<T: TryFrom<i128> + Into<i128> + Copy>(text: &str) -> Result<WrittenRange<T>> {
    reject_other_range_notations(text)?;
    let parse_bound = |part: &str| if part.trim().is_empty() { Ok(None) } else { parse_integer::<T>(part).map(Some) };
    let range = match text.split(':').collect::<Vec<_>>()[..] {
        [only] => {
            let start: T = parse_integer(only)?;
            WrittenRange { start: Some(start), end: T::try_from(start.into() + 1).ok(), step: 1 }
        }
        [start, end] => WrittenRange { start: parse_bound(start)?, end: parse_bound(end)?, step: 1 },
        [start, end, step] => {
            WrittenRange { start: parse_bound(start)?, end: parse_bound(end)?, step: parse_integer(step)? }
        }
        _ => return Err(invalid!("{} is not of the form start:end[:step]", quoted(text))),
    };
    require!(range.step > 0, "the step of {} must be at least 1", quoted(text));
    Ok(range)
}

/// Fails for notations such as `3-7` and `3..7`, which do not show whether the end is included.
fn reject_other_range_notations(text: &str) -> Result<()> {
    let plain = normalize_punctuation(text);
    let halves = ["...", "..", "…", "to", "-"].iter().find_map(|separator| plain.split_once(separator));
    let Some((start, end)) = halves else { return Ok(()) };
    let [start, end] = [start, end].map(str::trim);
    let is_whole = |part: &str| parse_integer::<i128>(part).is_ok();
    if is_whole(start) && (end.is_empty() || is_whole(end)) {
        let leaves_out = if end.is_empty() { String::new() } else { format!(", which leaves out {end}") };
        return Err(invalid!("{} is not a range: write {start}:{end}{leaves_out}", quoted(text)));
    }
    Ok(())
}

/// Reads a range of seeds, which must have an end.
pub fn parse_seeds(text: &str) -> Result<SeedRange> {
    let WrittenRange { start, end, step } = parse_range::<u64>(text)?;
    let end = end.ok_or_else(|| invalid!("{} has no end: write a range such as 0:100", quoted(text)))?;
    let seeds = SeedRange { start: start.unwrap_or(0), end, step: step.into() };
    require!(seeds.count() > 0, "{} is an empty range: its end must be past its start", quoted(text));
    Ok(seeds)
}

/// A hint for someone who gave one seed where a range belongs.
pub fn note_on_seeds(text: &str) -> Option<String> {
    let seed: u64 = parse_integer(text).ok()?;
    Some(format!("{seed} is one seed; for the first {seed}, write 0:{seed}"))
}

/// Reads `z=10`, `z=10:20` or `z=0:12:3`; `z=none` is the whole axis.
pub fn parse_sections(text: &str) -> Result<SectionRange> {
    let malformed = || invalid!("{} is not an axis and a range, such as z=10 or z=10:20", quoted(text));
    let (name, range) = text.split_once('=').ok_or_else(malformed)?;
    let axis = Axis::from_name(name).map_err(|_| malformed())?;
    let whole_axis = WrittenRange { start: None, end: None, step: 1 };
    let WrittenRange { start, end, step } = optional(range.trim(), parse_range::<i32>)?.unwrap_or(whole_axis);
    Ok(SectionRange { axis, range: LayerRange { start: start.unwrap_or(0), end }, step: step as usize })
}

/// Replaces the ranges of the axes that `text` names. An item "none" clears all three.
pub fn parse_clips(text: &str, clip: &mut [LayerRange; 3]) -> Result<()> {
    let mut is_named = [false; 3];
    for item in split_items(text) {
        let Some(SectionRange { axis, range, step }) = unless_all(item, parse_sections)? else {
            *clip = Default::default();
            continue;
        };
        require!(step == 1, "{} has a step, but a clip keeps every layer of its range", quoted(item));
        require!(!is_named[axis], "{axis} is clipped twice; give one range for each axis");
        clip[axis] = range;
        is_named[axis] = true;
    }
    Ok(())
}

/// Replaces the layers of the axes that `text` names. An item "none" clears all three.
pub fn parse_layers(text: &str, layers: &mut [Option<i32>; 3]) -> Result<()> {
    for item in split_items(text) {
        let Some(SectionRange { axis, range, .. }) = optional(item, parse_sections)? else {
            *layers = [None; 3];
            continue;
        };
        require!(range.end == range.start.checked_add(1), "{} is not one layer, as z=10 is", quoted(item));
        layers[axis] = Some(range.start);
    }
    Ok(())
}

/// Fails if typed text names two sections across one axis, of which [`parse_layers`] would keep only the last.
pub fn check_one_layer_each(text: &str) -> Result<()> {
    let axes: Vec<_> = items(text).filter_map(|item| Some(parse_sections(item).ok()?.axis)).collect();
    for (index, axis) in axes.iter().enumerate() {
        require!(!axes[..index].contains(axis), "a view has one section across {axis}; `entombed slice` draws several");
    }
    Ok(())
}
