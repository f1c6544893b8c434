//! Approximates the shading of a face with a linear gradient, which is what vector files can hold.
//!
//! The colour is sampled over the face. A weighted least-squares fit of brightness gives the gradient's direction, and
//! each stop is a Gaussian-weighted mean of the samples near it.

use glam::{DMat2, DVec2, DVec3};

use crate::drawing::Shape;
use crate::scene::Rgb;

const STOP_COUNT: usize = 5;
/// A gradient is used only if some stop differs from the mean brightness by more than this, out of 255.
const MIN_CONTRAST: f64 = 4.0;

/// Samples that lie in a row, within the triangle between an outline's centre and one of its edges.
struct SampleRow {
    /// The fraction of the way from the centre to the edge.
    outward: f64,
    /// The fractions of the way along the edge.
    along: &'static [f64],
    /// The fraction of the triangle's area that each sample stands for.
    weight: f64,
}

const SAMPLE_ROWS: [SampleRow; 3] = [
    SampleRow { outward: 0.3, along: &[0.5], weight: 0.27 },
    SampleRow { outward: 0.7, along: &[0.25, 0.75], weight: 0.27 },
    SampleRow { outward: 0.97, along: &[0.1, 0.37, 0.63, 0.9], weight: 0.05 },
];

struct Sample {
    point: DVec2,
    color: Rgb,
    weight: f64,
}

/// The linear gradient that comes nearest to the colours within a convex outline, unless they are all much the same.
pub fn fit_gradient(outline: &[DVec2], color_at: impl Fn(DVec2) -> Rgb) -> Option<Shape> {
    let centre = outline.iter().sum::<DVec2>() / outline.len() as f64;
    let samples = take_samples(outline, centre, color_at);
    let mean_brightness = brightness(mean_color(samples.iter().map(|sample| (sample.color, sample.weight))));
    let direction = steepest_direction(&samples, centre, mean_brightness)?;

    let along = |sample: &Sample| direction.dot(sample.point - centre);
    let first = samples.iter().map(along).fold(0.0, f64::min);
    let last = samples.iter().map(along).fold(0.0, f64::max);
    let stop_color = |stop: usize| {
        mean_color(samples.iter().map(|sample| {
            let distance = ((along(sample) - first) / (last - first) * (STOP_COUNT - 1) as f64 - stop as f64).abs();
            (sample.color, sample.weight * (-6.0 * distance.powi(2)).exp())
        }))
    };
    let stops: Vec<_> = (0..STOP_COUNT).map(stop_color).collect();
    let [from, to] = [first, last].map(|distance| round_point(centre + direction * distance));
    let varies = stops.iter().any(|&stop| (brightness(stop) - mean_brightness).abs() > MIN_CONTRAST);
    (varies && from != to).then(|| Shape::Gradient { outline: outline.into(), from, to, stops })
}

fn take_samples(outline: &[DVec2], centre: DVec2, color_at: impl Fn(DVec2) -> Rgb) -> Vec<Sample> {
    let per_edge: usize = SAMPLE_ROWS.iter().map(|row| row.along.len()).sum();
    let mut samples = Vec::with_capacity(per_edge * outline.len());
    for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let area = (from - centre).perp_dot(to - centre).abs();
        for row in &SAMPLE_ROWS {
            for &along in row.along {
                let point = centre.lerp(from.lerp(to, along), row.outward);
                samples.push(Sample { point, color: color_at(point), weight: area * row.weight });
            }
        }
    }
    samples
}

/// The unit vector along which brightness grows fastest, from the normal equations of a least-squares fit.
fn steepest_direction(samples: &[Sample], centre: DVec2, mean_brightness: f64) -> Option<DVec2> {
    let mut covariance = DMat2::ZERO;
    let mut trend = DVec2::ZERO;
    for sample in samples {
        let offset = sample.point - centre;
        covariance += DMat2::from_cols(offset * offset.x, offset * offset.y) * sample.weight;
        trend += offset * (brightness(sample.color) - mean_brightness) * sample.weight;
    }
    if covariance.determinant() > 0.0 { (covariance.inverse() * trend).try_normalize() } else { None }
}

/// Rounds to hundredths, since short numbers make a small file.
pub fn round_point(point: DVec2) -> DVec2 {
    (point * 100.0).round() / 100.0
}

/// The mean of colours, each of which comes with its weight.
pub fn mean_color(weighted: impl Iterator<Item = (Rgb, f64)>) -> Rgb {
    let mut sum = DVec3::ZERO;
    let mut total = 0.0;
    for (color, weight) in weighted {
        sum += DVec3::from(color.0.map(f64::from)) * weight;
        total += weight;
    }
    Rgb((sum / total).round().to_array().map(|channel| channel as u8))
}

/// The mean of a colour's channels, from 0 to 255.
pub fn brightness(color: Rgb) -> f64 {
    color.0.iter().map(|&channel| f64::from(channel)).sum::<f64>() / 3.0
}
