//! The maze as vector faces, drawn back to front (the painter's algorithm). One unit is one point.

use glam::{DVec2, DVec3, IVec3};

use super::cell_faces::xray_faces_of;
use super::gradient::{brightness, fit_gradient, mean_color, round_point};
use super::visible_faces::VisibleFaces;
use crate::drawing::{Drawing, Shape};
use crate::error::{Failure, Result, invalid};
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::render::Highlights;
use crate::render::cpu::{Face, FaceShader, MazeView, pick};
use crate::render::lighting::{MARK_FRAME_HALF_WIDTH, MARK_FRAME_INSET, MARK_FRAME_WHITENING, XRAY_OPACITY};
use crate::scene::layout::ViewTransform;
use crate::scene::{ConflictMode, FaceMode, Scene, Show, ShownSolid};

/// The smallest side of a cell, in points, at which `auto` chooses vectors.
const MIN_AUTOMATIC_CELL: f64 = 1.5;
/// The most faces for which `auto` chooses vectors.
const MAX_AUTOMATIC_FACES: usize = 50_000;
const MAX_FACES: usize = 1_000_000;
/// The smallest side of a face, in points, that gets a gradient. A smaller face has one flat colour.
const MIN_SIDE_FOR_GRADIENT: f64 = 4.5;

/// Draws the faces that a view sees. Returns `None` where the maze is to be an image instead.
pub fn draw_faces(scene: &Scene, maze: &Maze, view: &ViewTransform, progress: &Progress) -> Result<Option<Drawing>> {
    let maze_view = MazeView::new(scene, maze, view);
    let Some(visible) = faces_to_draw(maze_view, progress)? else { return Ok(None) };

    let mut drawing = Drawing::default();
    let surface_volumes = Highlights::of(scene).surface_volumes(maze, progress)?;
    let shader = FaceShader::new(maze_view, &surface_volumes);
    draw_underlay(&mut drawing, &shader, &visible);
    progress.begin("Drawing", visible.faces.len() as u64);
    for &(face, middle) in visible.faces.iter().rev() {
        draw_face(&mut drawing, &shader, view, face, face.point_at(view, middle));
        progress.advance(1)?;
    }
    if has_xray(scene) {
        draw_xray(&mut drawing, &shader, maze_view, progress)?;
    }
    Ok(Some(drawing))
}

/// Whether the scene, on a page of its own size, has vector faces.
pub fn has_vector_faces(scene: &Scene, maze: &Maze, progress: &Progress) -> Result<bool> {
    let view = ViewTransform::of_page(scene);
    Ok(faces_to_draw(MazeView::new(scene, maze, &view), progress)?.is_some())
}

fn has_xray(scene: &Scene) -> bool {
    scene.style.conflicts == ConflictMode::Xray && scene.style.show != Show::Conflicts
}

/// The visible faces, unless the figure asks for an image, or leaves the choice open and is better as an image.
fn faces_to_draw(maze_view: MazeView<'_>, progress: &Progress) -> Result<Option<VisibleFaces>> {
    let MazeView { solid: ShownSolid { scene, clip, thickness, .. }, view } = maze_view;
    let find = |max_faces| {
        progress.begin("Finding faces", 1);
        VisibleFaces::find(maze_view, max_faces, progress)
    };
    if scene.figure.faces == FaceMode::Raster {
        return Ok(None);
    }
    if scene.figure.faces == FaceMode::Vector {
        let visible = find(MAX_FACES)?.ok_or_else(|| too_many_faces(MAX_FACES))?;
        return Ok(Some(visible));
    }

    let is_tiny_at = |point: DVec3| view.pixels_per_cell(point) * thickness < MIN_AUTOMATIC_CELL;
    let nearest = view.origin + view.forward * clip.distance_to(view.origin);
    if has_xray(scene) || is_tiny_at(nearest) {
        return Ok(None);
    }
    let Some(visible) = find(MAX_AUTOMATIC_FACES)? else { return Ok(None) };
    let tiny_count = visible.faces.iter().filter(|(face, _)| is_tiny_at(face.centre())).count();
    let is_mostly_tiny = 2 * tiny_count > visible.faces.len();
    Ok(if is_mostly_tiny { None } else { Some(visible) })
}

/// Fills the maze's silhouette with the mean colour of its edges. Viewers let a little of what is beneath show between
/// two shapes, and without this that would be the background.
fn draw_underlay(drawing: &mut Drawing, shader: &FaceShader<'_>, visible: &VisibleFaces) {
    let sampled_faces = visible.faces.iter().step_by(7);
    let colors = sampled_faces.map(|(face, _)| shader.color_at(face, face.centre(), 0.0, 0.5));
    let outlines = visible.coverage.inner_outlines().into_iter().map(rounded).collect();
    drawing.fill(outlines, mean_color(colors.map(|color| (color, 1.0))));
}

fn rounded(outline: Vec<DVec2>) -> Vec<DVec2> {
    outline.into_iter().map(round_point).collect()
}

/// Fills a face with the colour of its edges, and then its inner part with its own colour or gradient. `middle` is the
/// middle of its visible part.
fn draw_face(drawing: &mut Drawing, shader: &FaceShader<'_>, view: &ViewTransform, face: Face, middle: DVec3) {
    let lines = shader.lines(&face);
    let outline = |insets| rounded(face.outline(view, insets));
    let strongest = lines.edge_strengths.into_iter().fold(0.0, f64::max);
    let color = shader.color_at(&face, middle, 0.0, 0.0);
    let mut edge_color = shader.color_at(&face, middle, 0.0, strongest);

    let side = if face.is_marker { 1.0 } else { face.width() };
    let is_large = view.pixels_per_cell(middle) * side >= MIN_SIDE_FOR_GRADIENT;
    let min_edge_contrast = if is_large { 2.0 } else { 24.0 };
    let has_edges = brightness(color) - brightness(edge_color) > min_edge_contrast;
    let edge_width = |strength: f64| if has_edges { lines.edge_width * strength / strongest } else { 0.0 };
    let inner = outline(lines.edge_strengths.map(edge_width));

    let color_at = |pixel| shader.color_at(&face, face.point_at(view, pixel), 0.0, 0.0);
    let gradient = if is_large { fit_gradient(&inner, color_at) } else { None };
    if let Some(Shape::Gradient { stops, .. }) = &gradient {
        // The edges must not be lighter than any part of the face.
        for &stop in stops {
            if brightness(stop) < brightness(edge_color) {
                edge_color = stop;
            }
        }
    }
    if has_edges {
        drawing.fill(vec![outline([0.0; 4])], edge_color);
    }
    drawing.shapes.push((gradient.unwrap_or_else(|| Shape::Fill(vec![inner])), color.into()));

    // A marked face has a square ring on it.
    if lines.has_frame && lines.visibility > 0.0 {
        let insets = [MARK_FRAME_INSET - MARK_FRAME_HALF_WIDTH, MARK_FRAME_INSET + MARK_FRAME_HALF_WIDTH];
        let [outer, mut hole] = insets.map(|fraction| outline([fraction * face.width() / 2.0; 4]));
        hole.reverse();
        drawing.fill(vec![outer, hole], shader.color_at(&face, middle, MARK_FRAME_WHITENING * lines.visibility, 0.0));
    }
}

/// Draws the marked cells that the maze hides, as translucent faces. Each face has one opacity, that of its centre.
fn draw_xray(
    drawing: &mut Drawing,
    shader: &FaceShader<'_>,
    maze_view: MazeView<'_>,
    progress: &Progress,
) -> Result<()> {
    for (face, opacity) in xray_faces(maze_view, MAX_FACES, progress)? {
        let color = shader.xray_color(&face);
        let rounded_opacity = (opacity as f32 * 100.0).round() / 100.0;
        drawing.fill(vec![rounded(face.outline(maze_view.view, [0.0; 4]))], color.with_opacity(rounded_opacity));
    }
    Ok(())
}

/// Every face that the x-ray shows, with its opacity, back to front. Fails if there are more than `max_faces`.
fn xray_faces(maze_view: MazeView<'_>, max_faces: usize, progress: &Progress) -> Result<Vec<(Face, f64)>> {
    let view = maze_view.view;
    let mut faces = Vec::new();
    for face in marked_cells(maze_view).flat_map(|cell| xray_faces_of(maze_view, cell)) {
        progress.check()?;
        if let Some(opacity) = xray_opacity(maze_view, face) {
            if faces.len() >= max_faces {
                return Err(too_many_faces(max_faces));
            }
            faces.push((face, opacity));
        }
    }
    let depth = |face: &Face| view.depth(IVec3::from(face.part.cell).as_dvec3());
    faces.sort_by(|(first, _), (second, _)| {
        depth(second).total_cmp(&depth(first)).then(first.part.cell.cmp(&second.part.cell))
    });
    Ok(faces)
}

/// The opacity of a marked face in the x-ray, unless it is out of sight, too faint, or behind a mark.
fn xray_opacity(maze_view: MazeView<'_>, face: Face) -> Option<f64> {
    const MIN_OPACITY: f64 = 0.05;
    let MazeView { solid: ShownSolid { scene, maze, .. }, view } = maze_view;
    let pixel = view.project(face.centre()).filter(|&pixel| view.viewport.contains(pixel))?;
    let (occluder, depth) = pick(scene, maze, view, pixel)?;
    // The reach is measured along the ray, and must match `apply_xray` in shaders/draw/shade.wgsl.
    let (_, direction) = view.ray(pixel);
    let distance_behind = (view.depth(face.centre()) - depth).max(0.0) * direction.length();
    let opacity = XRAY_OPACITY * (1.0 - distance_behind / scene.style.xray_depth);
    (opacity > MIN_OPACITY && !scene.is_marked(maze, occluder)).then_some(opacity)
}

/// The marked cells of the clip region, each once.
fn marked_cells(maze_view: MazeView<'_>) -> impl Iterator<Item = Cell> {
    let ShownSolid { scene, maze, clip, .. } = maze_view.solid;
    let secondary = scene.secondary_mark().and_then(|mark| mark.cells(maze));
    let stranded = if scene.style.show_stranded { maze.stranded.get() } else { None };
    let volumes = [Some(&maze.conflicts), secondary, stranded];
    let cells = (0..volumes.len()).flat_map(move |index| {
        let is_new = move |&cell: &Cell| !volumes[..index].iter().flatten().any(|earlier| earlier.get(cell));
        volumes[index].into_iter().flat_map(|volume| volume.set_cells()).filter(is_new)
    });
    cells.filter(move |&cell| clip.contains(cell) && scene.is_marked(maze, cell))
}

fn too_many_faces(limit: usize) -> Failure {
    invalid!("this view is past the limit of {limit} vector faces")
        .flag_hint("use --faces raster, or --clip")
        .window_hint("set Faces to raster under Advanced in the Export tab, or cut the maze")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::layout::resolve_defaults;
    use crate::testing::{recipe_3d, scene};

    /// Runs a check on a view of a maze with many more marks than the x-ray reaches.
    fn with_xray(check: impl FnOnce(MazeView<'_>)) {
        let maze = Maze::generate(&recipe_3d([60; 3], 1)).unwrap();
        let scene = scene(&[("size", "60"), ("conflicts", "xray"), ("xray_depth", "3"), ("fov", "90")]);
        let scene = resolve_defaults(&scene, Some(&maze)).unwrap();
        let view = ViewTransform::of_page(&scene);
        check(MazeView::new(&scene, &maze, &view));
    }

    #[test]
    fn an_xray_is_complete_or_refused() {
        with_xray(|maze_view| {
            let count = |max_faces| xray_faces(maze_view, max_faces, &Progress::default()).map(|faces| faces.len());
            let all = count(usize::MAX).unwrap();
            assert!(all > 0 && marked_cells(maze_view).count() > 2 * all, "{all}");
            assert_eq!(count(all).unwrap(), all);
            let error = count(all - 1).unwrap_err();
            assert_eq!(error, too_many_faces(all - 1));
        });
    }

    #[test]
    fn an_xray_fades_with_the_distance_along_the_ray() {
        with_xray(|maze_view| {
            let MazeView { solid: ShownSolid { scene, maze, .. }, view } = maze_view;
            let faces = xray_faces(maze_view, MAX_FACES, &Progress::default()).unwrap();
            assert!(!faces.is_empty());
            for (face, opacity) in faces {
                let pixel = view.project(face.centre()).unwrap();
                let (origin, direction) = view.ray(pixel);
                let (_, depth) = pick(scene, maze, view, pixel).unwrap();
                let surface = origin + depth * direction;
                // The face of a mark in an open cell may lie in front of the surface.
                let distance = (face.centre() - surface).dot(direction.normalize()).max(0.0);
                assert!((opacity - XRAY_OPACITY * (1.0 - distance / scene.style.xray_depth)).abs() < 1e-6);
            }
        });
    }
}
