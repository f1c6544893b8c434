//! Operations on convex polygons.

use glam::DVec2;

/// The part of a convex polygon where `slack`, which is linear, is not negative.
pub fn clip_polygon<P>(polygon: &[P], slack: impl Fn(P) -> f64) -> Vec<P>
where
    P: Copy + std::ops::Add<Output = P> + std::ops::Mul<f64, Output = P>,
{
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1)).flat_map(|(&from, &to)| {
        let [first, second] = [from, to].map(&slack);
        let fraction = first / (first - second);
        let crossing = ((first < 0.0) != (second < 0.0)).then(|| from * (1.0 - fraction) + to * fraction);
        (first >= 0.0).then_some(from).into_iter().chain(crossing)
    });
    edges.collect()
}

/// The outline of some pixels, by Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Vec<DVec2> = Vec::new();
    for _ in 0..2 {
        let floor = hull.len();
        for &point in &points {
            while matches!(hull[floor..], [.., a, b] if (b - a).perp_dot(point - a) <= 1e-6) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}
