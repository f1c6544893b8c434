//! The maze as vector faces, painted from the back. One unit is one point.

use glam::{DMat2, DVec2, DVec3, IVec3};

use super::visible_faces::VisibleFaces;
use crate::actionable::ActionableError;
use crate::drawing::{Drawing, Shape};
use crate::error::Result;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::render::cpu::{Face, FaceShader, MazeView, pick};
use crate::scene::layout::ViewTransform;
use crate::scene::{ConflictMode, FaceMode, Rgb, Scene, Show};

/// `auto` takes vectors from this many points to a cell, and up to this many faces.
const MIN_CELL: f64 = 1.5;
const MAX_AUTOMATIC_FACES: usize = 50_000;
const MAX_FACES: usize = 1_000_000;
/// In points. A smaller face has one flat tone.
const MIN_FOR_GRADIENT: f64 = 4.5;
const STOPS: usize = 5;

/// `None` where the maze is to be a picture instead.
pub fn draw_faces(
    scene: &Scene,
    maze: &Maze,
    view: &ViewTransform,
    progress: &Progress,
) -> anyhow::Result<Option<Drawing>> {
    let (kept, is_asked_for) = (scene.clip_region(), scene.figure.faces == FaceMode::Vector);
    let solid = MazeView { scene, maze, view, clip: kept };
    let has_xray = scene.style.conflicts == ConflictMode::Xray && scene.style.show != Show::Conflicts;
    let are_all_tiny = view.pixels_per_cell(view.origin + view.forward * kept.distance_to(view.origin)) < MIN_CELL;
    if scene.figure.faces == FaceMode::Raster || !is_asked_for && (has_xray || are_all_tiny) {
        return Ok(None);
    }
    progress.begin("Finding faces", 1);
    let Some(seen) = VisibleFaces::find(solid, if is_asked_for { MAX_FACES } else { MAX_AUTOMATIC_FACES }, progress)?
    else {
        let refusal = ActionableError::TooManyVectorFaces { limit: MAX_FACES };
        return if is_asked_for { Err(refusal.into()) } else { Ok(None) };
    };
    let tiny = seen.faces.iter().filter(|(face, _)| view.pixels_per_cell(face.centre()) < MIN_CELL).count();
    if !is_asked_for && 2 * tiny > seen.faces.len() {
        return Ok(None);
    }

    let mut drawing = Drawing::default();
    // Viewers let a little of what is beneath show between two shapes. Without this, that would be the paper.
    let edge_tones =
        seen.faces.iter().step_by(7).map(|&(face, _)| FaceShader::new(solid, face).color_at(face.centre(), 0.0, 0.5));
    drawing
        .fill(seen.cover.inner_outlines().into_iter().map(rounded).collect(), mean(edge_tones.map(|tone| (tone, 1.0))));
    progress.begin("Drawing", seen.faces.len() as u64);
    for &(face, middle) in seen.faces.iter().rev() {
        draw_face(&mut drawing, solid, face, face.point_at(view, middle));
        progress.advance(1)?;
    }
    if has_xray {
        draw_hidden_marks(&mut drawing, solid, progress)?;
    }
    Ok(Some(drawing))
}

/// Short numbers make a small file.
fn rounded(outline: Vec<DVec2>) -> Vec<DVec2> {
    outline.into_iter().map(|point| (point * 100.0).round() / 100.0).collect()
}

fn mean(weighted: impl Iterator<Item = (Rgb, f64)>) -> Rgb {
    let (sum, total) = weighted.fold((DVec3::ZERO, 0.0), |(sum, total), (color, weight)| {
        (sum + DVec3::from(color.0.map(f64::from)) * weight, total + weight)
    });
    Rgb((sum / total).round().to_array().map(|channel| channel as u8))
}

fn brightness(color: Rgb) -> f64 {
    color.0.iter().map(|&channel| f64::from(channel)).sum::<f64>() / 3.0
}

/// A face is its edges' tone, with its own on top.
fn draw_face(drawing: &mut Drawing, solid: MazeView<'_>, face: Face, middle: DVec3) {
    let (view, lit) = (solid.view, FaceShader::new(solid, face));
    let outline = |insets| rounded(face.outline(view, insets));
    let strongest = lit.edge_strengths.into_iter().fold(0.0, f64::max);
    let (tone, mut edge_tone) = (lit.color_at(middle, 0.0, 0.0), lit.color_at(middle, 0.0, strongest));
    let is_large = view.pixels_per_cell(middle) >= MIN_FOR_GRADIENT;
    let has_edges = brightness(tone) - brightness(edge_tone) > if is_large { 2.0 } else { 24.0 };
    let inner =
        outline(lit.edge_strengths.map(|strength| if has_edges { lit.edge_width * strength / strongest } else { 0.0 }));
    let gradient =
        is_large.then(|| gradient(&inner, |pixel| lit.color_at(face.point_at(view, pixel), 0.0, 0.0))).flatten();
    if let Some(Shape::Gradient { stops, .. }) = &gradient {
        edge_tone = stops
            .iter()
            .fold(edge_tone, |darkest, &stop| if brightness(stop) < brightness(darkest) { stop } else { darkest });
    }
    if has_edges {
        drawing.fill(vec![outline([0.0; 4])], edge_tone);
    }
    drawing.shapes.push((gradient.unwrap_or_else(|| Shape::Fill(vec![inner])), tone.into()));
    if lit.is_mark && lit.detail_visibility > 0.0 {
        let [outer, mut hole] = [0.23, 0.37].map(|fraction| outline([fraction * face.half_side(); 4]));
        hole.reverse();
        drawing.fill(vec![outer, hole], lit.color_at(middle, 0.6 * lit.detail_visibility, 0.0));
    }
}

/// The linear gradient that comes nearest to the colours within a convex outline, unless they are all much the same.
fn gradient(outline: &[DVec2], color_at: impl Fn(DVec2) -> Rgb) -> Option<Shape> {
    // Rings of samples about the middle, weighted by the area that each stands for.
    let centre = outline.iter().sum::<DVec2>() / outline.len() as f64;
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let samples: Vec<_> = edges
        .flat_map(|(&from, &to)| {
            let area = (from - centre).perp_dot(to - centre).abs();
            let places = [(0.5, 0.3), (0.25, 0.7), (0.75, 0.7), (0.1, 0.97), (0.37, 0.97), (0.63, 0.97), (0.9, 0.97)];
            let fraction = |out: f64| if out > 0.9 { 0.05 } else { 0.27 };
            places.map(|(along, out)| (centre.lerp(from.lerp(to, along), out), area * fraction(out)))
        })
        .map(|(point, weight)| (point, color_at(point), weight))
        .collect();
    let usual = brightness(mean(samples.iter().map(|&(_, color, weight)| (color, weight))));
    let (mut spread, mut trend) = (DMat2::ZERO, DVec2::ZERO);
    for &(point, color, weight) in &samples {
        let step = point - centre;
        spread += DMat2::from_cols(step * step.x, step * step.y) * weight;
        trend += step * (brightness(color) - usual) * weight;
    }
    let direction = ((spread.determinant() > 0.0).then(|| spread.inverse())? * trend).try_normalize()?;
    let along = |point: DVec2| direction.dot(point - centre);
    let [first, last] =
        [f64::min, f64::max].map(|pick| samples.iter().map(|&(point, ..)| along(point)).fold(0.0, pick));
    let stop = |number: usize| {
        let distance = |point| ((along(point) - first) / (last - first) * (STOPS - 1) as f64 - number as f64).abs();
        mean(samples.iter().map(|&(point, color, weight)| (color, weight * (-6.0 * distance(point).powi(2)).exp())))
    };
    let stops: Vec<_> = (0..STOPS).map(stop).collect();
    let ends = rounded([first, last].map(|distance| centre + direction * distance).into());
    let varies = stops.iter().any(|&stop| (brightness(stop) - usual).abs() > 4.0) && ends[0] != ends[1];
    varies.then(|| Shape::Gradient { outline: outline.into(), from: ends[0], to: ends[1], stops })
}

/// The x-ray, with one strength for each face: that of its middle.
fn draw_hidden_marks(drawing: &mut Drawing, solid: MazeView<'_>, progress: &Progress) -> Result<()> {
    let (MazeView { scene, maze, view, clip: kept }, mut faces) = (solid, Vec::new());
    let stranded = maze.stranded.get().filter(|_| scene.style.show_stranded);
    let mut marks: Vec<_> = [Some(&maze.conflicts), scene.secondary_mark().and_then(|mark| mark.cells(maze)), stranded]
        .into_iter()
        .flatten()
        .flat_map(|cells| cells.set_cells().filter(|&cell| kept.contains(cell) && scene.is_marked(maze, cell)))
        .take(MAX_FACES)
        .collect();
    marks.sort_unstable();
    marks.dedup();
    for face in marks.into_iter().flat_map(|cell| Face::of_cube(cell, false, view)) {
        progress.check()?;
        let pixel = view.project(face.centre()).filter(|&pixel| view.viewport.contains(pixel));
        let Some((cell, depth)) = pixel.and_then(|pixel| pick(scene, maze, view, pixel)) else { continue };
        let strength = 0.9 * (1.0 - (view.depth(face.centre()) - depth).max(0.0) / scene.style.xray_depth);
        faces.extend((strength > 0.05 && !scene.is_marked(maze, cell)).then_some((face, strength)));
    }
    let depth = |face: &Face| view.depth(IVec3::from(face.cell).as_dvec3());
    faces.sort_by(|(first, _), (second, _)| depth(second).total_cmp(&depth(first)));
    for (face, strength) in faces {
        let paint = Rgb::from_linear(solid.xray_color(&face).into()).faded((strength as f32 * 100.0).round() / 100.0);
        drawing.fill(vec![rounded(face.outline(view, [0.0; 4]))], paint);
    }
    Ok(())
}
