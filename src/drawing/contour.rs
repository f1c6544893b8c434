//! Contour tracing: the merged outline of a set of cells in a plane, so that no hairline shows between neighbours.
//!
//! Each outline starts on the top edge of a cell and follows the grid's lines with the inside on its right, so outer
//! outlines run clockwise and holes anticlockwise.

use glam::{DVec2, IVec2};

/// The closed outlines of the cells of a grid that `is_inside` picks, with a point only where the outline turns.
pub fn outlines(size: IVec2, origin: DVec2, is_inside: impl Fn(IVec2) -> bool) -> Vec<Vec<DVec2>> {
    let is_inside = |cell: IVec2| cell.cmpge(IVec2::ZERO).all() && cell.cmplt(size).all() && is_inside(cell);
    let index = |cell: IVec2| (cell.y * size.x + cell.x) as usize;
    let mut top_is_traced = vec![false; (size.x * size.y) as usize];
    let mut outlines = Vec::new();
    for start in (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y))) {
        if top_is_traced[index(start)] || !is_inside(start) || is_inside(start - IVec2::Y) {
            continue;
        }
        let mut point = start;
        let mut heading = IVec2::X;
        let mut corners = Vec::new();
        loop {
            if heading == IVec2::X {
                top_is_traced[index(point)] = true;
            }
            point += heading;
            let next = next_heading(point, heading, is_inside);
            if next != heading {
                corners.push(origin + point.as_dvec2());
            }
            heading = next;
            if point == start && heading == IVec2::X {
                break;
            }
        }
        outlines.push(corners);
    }
    outlines
}

/// The direction in which an outline leaves a grid point that it has reached along `heading`.
fn next_heading(point: IVec2, heading: IVec2, is_inside: impl Fn(IVec2) -> bool) -> IVec2 {
    let cell_right_of = |direction: IVec2| point + (direction + direction.perp()).min(IVec2::ZERO);
    let right = heading.perp();
    let left = -right;
    match [heading, left].map(|direction| is_inside(cell_right_of(direction))) {
        [false, _] => right,
        [true, true] => left,
        [true, false] => heading,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn outlines_wind_once_round_each_cell_and_only_turn(bits: u64) {
            let is_inside = |cell: IVec2| (bits >> (cell.y * 9 + cell.x)) & 1 != 0;
            let outlines = outlines(IVec2::new(9, 7), DVec2::ZERO, is_inside);
            let edges = || outlines.iter().flat_map(|corners| corners.iter().zip(corners.iter().cycle().skip(1)));
            for cell in (0..63).map(|index| IVec2::new(index % 9, index / 9)) {
                let centre = cell.as_dvec2() + 0.5;
                let crossings =
                    edges().filter(|(from, to)| from.x > centre.x && (from.y < centre.y) != (to.y < centre.y));
                let winding: f64 = crossings.map(|(from, to)| (to.y - from.y).signum()).sum();
                prop_assert_eq!(winding, if is_inside(cell) { 1.0 } else { 0.0 });
            }
            let turns = |three: &[DVec2]| (three[1] - three[0]).dot(three[2] - three[1]) == 0.0;
            prop_assert!(outlines.iter().all(|corners| corners.windows(3).all(turns)));
        }
    }
}
