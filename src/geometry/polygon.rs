//! Operations on convex polygons.

use glam::DVec2;

/// Sutherland-Hodgman clipping: the part of a convex polygon where `signed_distance`, which is linear, is not negative.
///
/// Any other outline keeps the winding number of every point there.
pub fn clip_polygon<P>(polygon: &[P], signed_distance: impl Fn(P) -> f64) -> Vec<P>
where
    P: Copy + std::ops::Add<Output = P> + std::ops::Mul<f64, Output = P>,
{
    let mut clipped = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let from_distance = signed_distance(from);
        let to_distance = signed_distance(to);
        if from_distance >= 0.0 {
            clipped.push(from);
        }
        if (from_distance < 0.0) != (to_distance < 0.0) {
            let fraction = from_distance / (from_distance - to_distance);
            clipped.push(from * (1.0 - fraction) + to * fraction);
        }
    }
    clipped
}

/// The convex hull of some points in pixels, by Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    /// Three points count as collinear if their cross product is at most this, in square pixels.
    const COLLINEAR_TOLERANCE: f64 = 1e-6;
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Vec<DVec2> = Vec::new();
    // One chain runs from left to right, and the other runs back.
    for _ in 0..2 {
        let chain_start = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[chain_start..]
                && (b - a).perp_dot(point - a) <= COLLINEAR_TOLERANCE
            {
                hull.pop();
            }
            hull.push(point);
        }
        // A chain ends with the first point of the other.
        hull.pop();
        points.reverse();
    }
    hull
}
