//! Finds the one symbol of a text maze that is wall. Each function returns a flag for every symbol of the grid.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::frame::Frame;
use super::grid::{BLANK, Grid, Symbol};
use crate::error::{Cause, Choice, Failure, Result, bail, ensure, listed};

/// These are hardly ever anything but walls.
const SURE_WALLS: &str = "#█";
const LIKELY_WALLS: &str = "#█▓■⬛%@*1Xx";
const FLOORS: &str = " .·0-_";
/// What `slice` prints in open cells.
const SLICE_SIGNS: &str = ".<>x!";
/// A symbol that occurs no more often than this marks a start or a goal.
const MAX_MARK_COUNT: usize = 2;

/// The symbols of a map of the MovingAI benchmarks. Its walls are out of bounds, trees and water.
pub fn of_moving_ai(grid: &Grid) -> Result<Vec<bool>> {
    let unknown = used_symbols(grid).into_iter().find(|&symbol| !grid.is(symbol, "@OTW.GS "));
    if let Some(symbol) = unknown {
        bail!("'{}' is not a cell of a MovingAI map", grid.symbols[symbol]);
    }
    Ok(grid.symbols_among("@OTW"))
}

/// `text` is the whole file.
pub fn detect(frame: &Frame<'_>, text: &str) -> Result<Vec<bool>> {
    let grid = frame.grid;
    let used = used_symbols(grid);
    let names = || {
        let symbols = used.iter().filter(|&&index| index != BLANK).take(20);
        listed(&symbols.map(|&index| grid.symbols[index].to_string()).collect::<Vec<_>>())
    };
    let surrounding = used.iter().copied().take(8).find(|&symbol| frame.has_border(|other| other == symbol));
    let wall = if grid.is_numeric() {
        let numbers = main_numbers(grid, &used).ok_or_else(|| {
            let message = format!("it is a table of labels, and not of walls and a few marks: it has {}", names());
            Failure::new(Cause::Needs(Choice::WallSymbols), message).flag_hint(
                "if the higher numbers are walls, give --threshold, and else name the wall with --wall-chars",
            )
        })?;
        among_numbers(grid, &numbers, surrounding)
    } else {
        check_no_thin_walls(frame, text)?;
        among_characters(grid, &used, surrounding)
    };
    let wall = wall.ok_or_else(|| {
        let message = format!("which of {} is the wall cannot be told", names());
        Failure::new(Cause::Needs(Choice::WallSymbols), message).flag_hint("name it with --wall-chars")
    })?;

    let is_cell = |symbol: usize| [FLOORS, SLICE_SIGNS].iter().any(|known| grid.is(symbol, known));
    let width = frame.size[0] as usize;
    let is_outside = |&x: &usize| frame.column(x).all(|symbol| symbol != wall);
    let mut margins = (0..width).take_while(is_outside).chain((0..width).rev().take_while(is_outside));
    let is_foreign = |x: usize| {
        frame.column(x).filter(|&symbol| !is_cell(symbol)).count() > MAX_MARK_COUNT.max(frame.size[1] as usize / 2)
    };
    ensure!(
        !margins.any(is_foreign),
        "a column beside the walls has other symbols; if it numbers, quotes or frames the rows, remove it"
    );
    Ok((0..grid.symbols.len()).map(|symbol| symbol == wall).collect())
}

/// The symbols that occur, the commonest first.
fn used_symbols(grid: &Grid) -> Vec<usize> {
    let mut used: Vec<_> = (0..grid.symbols.len()).filter(|&symbol| grid.counts[symbol] > 0).collect();
    used.sort_by_key(|&symbol| Reverse(grid.counts[symbol]));
    used
}

/// The one or two numbers of a table that are wall and open, unless the others are more than a few marks.
fn main_numbers(grid: &Grid, used: &[usize]) -> Option<Vec<usize>> {
    let is_number = |&symbol: &usize| matches!(grid.symbols[symbol], Symbol::Number(_) | Symbol::Character('0'..='9'));
    let mut numbers: Vec<_> = used.iter().copied().filter(is_number).collect();
    // Where blanks are the open cells, the second number may be a mark already.
    let has_blanks = grid.count(' ') > 0 && grid.separator.is_none();
    if grid.count('0') > 0 && grid.count('1') > 0 && !has_blanks {
        numbers.sort_by_key(|&symbol| !grid.is(symbol, "01"));
    }
    let is_second_main = |&second: &usize| grid.counts[second] > MAX_MARK_COUNT || !has_blanks;
    let marks = numbers.split_off(1 + usize::from(numbers.get(1).is_some_and(is_second_main)));
    let total = |symbols: &[usize]| symbols.iter().map(|&symbol| grid.counts[symbol]).sum::<usize>();
    let is_mark =
        |&symbol: &usize| grid.counts[symbol] <= MAX_MARK_COUNT && grid.symbols[symbol].value().fract() == 0.0;
    (marks.iter().all(is_mark) && 2 * total(&marks) <= total(&numbers)).then_some(numbers)
}

/// As in an array, a positive number is wall and zero is open. Any other number must surround the maze.
fn among_numbers(grid: &Grid, numbers: &[usize], surrounding: Option<usize>) -> Option<usize> {
    let not_zero: Vec<_> = numbers.iter().copied().filter(|&symbol| !grid.is(symbol, "0")).collect();
    match not_zero[..] {
        [number] if grid.symbols[number].value() > 0.0 => Some(number),
        [number] => surrounding.filter(|&symbol| symbol == number),
        [] if grid.count('0') == grid.counts.iter().sum::<usize>() => Some('1' as usize),
        [] => surrounding.filter(|&symbol| grid.is(symbol, "0") && grid.count(' ') + grid.count('.') > 0),
        _ => None,
    }
}

fn among_characters(grid: &Grid, used: &[usize], surrounding: Option<usize>) -> Option<usize> {
    let is_common = |symbol: usize| grid.counts[symbol] > MAX_MARK_COUNT;
    let unless_rivalled = |wall: usize, rivals: &str| {
        let is_rival = |&other: &usize| other != wall && is_common(other) && grid.is(other, rivals);
        (!used.iter().any(is_rival)).then_some(wall)
    };
    let has_only = |characters: &[&str]| used.iter().all(|&symbol| characters.iter().any(|set| grid.is(symbol, set)));
    let has_floor = used.iter().any(|&symbol| grid.is(symbol, FLOORS) && Some(symbol) != surrounding);
    let commonest_likely = used.iter().copied().find(|&symbol| grid.is(symbol, LIKELY_WALLS));
    match (surrounding, commonest_likely) {
        (Some(wall), _) if grid.is(wall, LIKELY_WALLS) => unless_rivalled(wall, SURE_WALLS),
        (Some(wall), None) if grid.is(wall, "0") && has_floor => Some(wall),
        (Some(wall), _) if !grid.is(wall, FLOORS) && !grid.is(wall, SLICE_SIGNS) => {
            unless_rivalled(wall, LIKELY_WALLS).filter(|_| has_floor)
        }
        // What `slice` prints may have no wall at all.
        _ if has_only(&["#", SLICE_SIGNS]) && (grid.count('#') > 0 || !is_common('x' as usize)) => Some('#' as usize),
        (_, Some(wall)) if grid.is(wall, SURE_WALLS) => unless_rivalled(wall, SURE_WALLS),
        (_, Some(wall)) if grid.count('#') == 0 && (is_common(wall) || used.len() <= 2) => {
            unless_rivalled(wall, LIKELY_WALLS)
        }
        _ => None,
    }
}

/// Refuses walls that are drawn as lines between cells, as in `+--+`, `|_|` or box drawing.
fn check_no_thin_walls(frame: &Frame<'_>, text: &str) -> Result<()> {
    let is_stroke = |symbol: char| matches!(symbol, '|' | '\u{2500}'..='\u{257f}');
    let is_drawn = |symbol: usize| matches!(frame.grid.symbols[symbol], Symbol::Character(symbol) if is_stroke(symbol));
    if frame.column(0).any(is_drawn) && frame.grid.count('#') <= MAX_MARK_COUNT {
        let symbols: BTreeSet<_> = text.chars().filter(|&symbol| is_stroke(symbol) || "+-_".contains(symbol)).collect();
        let message = "it seems to draw thin walls as lines, as in +--+, but a wall must fill a cell, as # does";
        let symbols = String::from_iter(symbols);
        let hint = format!("to take each character of the lines as a cell of wall, give --wall-chars='{symbols}'");
        return Err(Failure::new(Cause::Needs(Choice::WallSymbols), message).flag_hint(hint));
    }
    Ok(())
}
