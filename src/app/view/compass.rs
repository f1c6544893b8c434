//! The compass in the corner of the 3D view, which shows in which directions x, y and z run. Lengths are in points.

use glam::{DVec2, DVec3};

use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::named::Named;
use crate::scene::layout::ViewTransform;
use crate::scene::{Background, Rgb, palette};

/// The distance of the centre from the left and bottom edges of the view.
const OFFSET: f64 = 46.0;
const ARM_LENGTH: f64 = 26.0;
const TIP_RADIUS: f64 = 8.5;
const TEXT_SIZE: f64 = 12.0;
/// These keep clear of the red of conflicts.
const COLORS: [Rgb; 3] = [Rgb([110, 168, 240]), Rgb([94, 196, 156]), Rgb([226, 190, 96])];

pub fn draw(drawing: &mut Drawing, view: &ViewTransform, view_size: DVec2, background: Background) {
    let centre = DVec2::new(OFFSET, view_size.y - OFFSET);
    drawing.disc(centre, ARM_LENGTH + TIP_RADIUS + 3.0, background.opaque_color().with_opacity(0.7));
    let tips = tips(view.right, view.up).map(|tip| centre + tip);
    for axis in Axis::ALL {
        drawing.stroke(vec![vec![centre, tips[axis]]], 1.5, COLORS[axis]);
    }
    for axis in Axis::ALL {
        drawing.disc(tips[axis], TIP_RADIUS, COLORS[axis]);
        drawing.text(axis.name(), tips[axis] - DVec2::Y * 0.8, TEXT_SIZE, palette::DARK);
    }
}

/// The end of each arm, from the centre. Ends that would overlap are pushed apart.
fn tips(right: DVec3, up: DVec3) -> [DVec2; 3] {
    const MIN_DISTANCE: f64 = 2.0 * TIP_RADIUS + 1.0;
    const ROUNDS: usize = 8;
    let mut tips = Axis::ALL.map(|axis| DVec2::new(right[axis], -up[axis]) * ARM_LENGTH);
    for _ in 0..ROUNDS {
        for [first, second] in [[0, 1], [0, 2], [1, 2]] {
            let between = tips[second] - tips[first];
            // Two arms that lie on each other part sideways.
            let direction = between.try_normalize().unwrap_or(tips[first].perp().normalize_or(DVec2::X));
            let push = direction * (MIN_DISTANCE - between.length()).max(0.0) / 2.0;
            tips[first] -= push;
            tips[second] += push;
        }
    }
    tips
}

#[test]
fn the_letters_stay_apart_in_every_direction() {
    for turn in (0..360).step_by(5) {
        for tilt in (-90..=90).step_by(5) {
            let [turn, tilt] = [turn, tilt].map(|degrees| f64::from(degrees).to_radians());
            let forward = DVec3::new(turn.cos() * tilt.cos(), turn.sin() * tilt.cos(), tilt.sin());
            let [right, up, _] = crate::scene::Pose { eye: DVec3::ZERO, look_at: forward }.axes();
            let [x, y, z] = tips(right, up);
            assert!(x.distance(y).min(x.distance(z)).min(y.distance(z)) >= 2.0 * TIP_RADIUS, "{forward}");
        }
    }
}
