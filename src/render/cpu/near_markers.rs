//! Where in the image the markers near the camera are. Most rays among thin cells end before any marker, and this
//! spares them the search for one.

use std::ops::Range;

use glam::{DVec2, DVec3};

use crate::geometry::Rect;
use crate::maze::{BitVolume, Cell};
use crate::render::lighting::MARKER_SIDE;
use crate::scene::CellPart;
use crate::scene::layout::ViewTransform;

/// Markers are listed up to this many cells from the camera's cell along each axis.
const RADIUS: i32 = 16;

#[derive(Clone)]
pub struct NearMarkers {
    /// The pixels that each marker may cover, and the depth of its nearest corner.
    markers: Vec<(Rect, f64)>,
    view: ViewTransform,
}

impl NearMarkers {
    /// The view must be a perspective one, and no pixel beyond `image_end` may be asked about.
    pub fn new(marks: &BitVolume, view: &ViewTransform, image_end: DVec2) -> Self {
        let [xs, ys, zs] = view.origin.floor().as_ivec3().to_array().map(|middle| middle - RADIUS..=middle + RADIUS);
        let mut markers = Vec::new();
        for z in zs {
            for y in ys.clone() {
                let marked = xs.clone().map(|x| [x, y, z]).filter(|&cell| marks.get(cell));
                markers.extend(marked.filter_map(|cell| place_of(cell, view, image_end)));
            }
        }
        Self { markers, view: *view }
    }

    /// Those that may cover any of these rows.
    pub fn in_rows(&self, rows: Range<u32>) -> Self {
        let reaches = |(pixels, _): &&(Rect, f64)| pixels.max.y >= rows.start.into() && pixels.min.y <= rows.end.into();
        Self { markers: self.markers.iter().filter(reaches).copied().collect(), view: self.view }
    }

    /// A depth before which no ray through these pixels meets a marker.
    pub fn free_depth(&self, block: Rect) -> f32 {
        let furthest_out = (block.min - self.view.centre).abs().max((block.max - self.view.centre).abs());
        let longest_direction = (furthest_out * self.view.pixel_size).extend(1.0).length();
        let covering =
            self.markers.iter().filter(|(pixels, _)| pixels.max.x >= block.min.x && pixels.min.x <= block.max.x);
        covering.map(|&(_, depth)| depth).fold(f64::from(RADIUS) / longest_direction, f64::min) as f32
    }
}

/// The pixels that a cell's marker may cover and its least depth, both with a margin, unless it is behind the camera.
fn place_of(cell: Cell, view: &ViewTransform, image_end: DVec2) -> Option<(Rect, f64)> {
    const MARGIN: f64 = 0.01;
    let bounds = CellPart::core(cell).bounds(MARKER_SIDE + 2.0 * MARGIN);
    let corners: [DVec3; 8] = std::array::from_fn(|index| bounds.corner(index));
    let depth = corners.iter().map(|&corner| view.depth(corner)).fold(f64::INFINITY, f64::min);
    let pixels = corners.map(|corner| view.project(corner));
    if !pixels.contains(&None) {
        return Some((Rect::bounding(pixels.into_iter().flatten())?, depth));
    }
    // A marker that reaches behind the camera may be anywhere in the image, unless it is too far off to the side.
    let distance = bounds.nearest_point(view.origin).distance(view.origin);
    let widest_direction = (view.centre.max(image_end - view.centre) * view.pixel_size).extend(1.0).length();
    let everywhere = Rect { min: DVec2::NEG_INFINITY, max: DVec2::INFINITY };
    let deepest = depth + bounds.size().length();
    (pixels != [None; 8] && distance < deepest * widest_direction).then_some((everywhere, 0.0))
}
