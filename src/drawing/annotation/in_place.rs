//! A cell's context in its place in the 3D view, as a ball-and-stick model over the maze.
//!
//! A wall is a small cube and an open cell only its edges, which are dashed outside the maze. The letters and the sticks
//! of the cells that a rule reads have that rule's colour.

use glam::{DVec2, DVec3, IVec3};

use super::selection::draw_selected_cube;
use crate::analysis::Explanation;
use crate::axis::Axis;
use crate::drawing::{Drawing, LegendItem, Paint, Swatch, rectangle};
use crate::geometry::{Aabb, Rect, centre_of};
use crate::maze::{Cell, Maze, cell_text};
use crate::scene::layout::{LegendEntry, ViewTransform};
use crate::scene::{Background, Rgb, Scene, Show, palette};

/// The side of a cube, and that while one rule's shape is shown. These and the radius of a letter's disc are in cells.
const CUBE_SIDE: f64 = 0.44;
const SHAPE_CUBE_SIDE: f64 = 0.86;
const DISC_RADIUS: f64 = 0.15;
/// A smaller cell, in ems, has no room for its letter.
const MIN_CELL_EMS: f64 = 1.7;
/// How far the maze around an isolated cell fades into the background.
const FADING: f32 = 0.72;

/// What the user has asked to see of the marked cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Emphasis {
    #[default]
    None,
    /// The shape that the cell would make with this value.
    Case { is_wall: bool },
    /// The cells that flipping the coin would change, as they are or as they would be.
    Changes { is_flipped: bool },
}

/// Whether the scene's focus is large enough for its context to be lettered.
pub fn is_lettered(scene: &Scene, view: &ViewTransform) -> bool {
    scene.focus_cell().is_some_and(|cell| view.pixels_per_cell(centre_of(cell)) >= MIN_CELL_EMS * view.text_size)
}

/// Draws the marked cell: with its context if it is the focus, and with the coin that would have avoided it.
pub fn draw_marked_cell(
    drawing: &mut Drawing,
    scene: &Scene,
    maze: &Maze,
    explanation: &Explanation,
    view: &ViewTransform,
    emphasis: Emphasis,
) {
    if scene.isolated_cell().is_some() && scene.figure.background != Background::Transparent {
        let veil = view.viewport.expanded(2.0 * view.figure_rect.max.max_element());
        drawing
            .fill(vec![rectangle(veil.min, veil.size())], scene.figure.background.opaque_color().with_opacity(FADING));
    }
    let is_focus = scene.focus_cell() == Some(explanation.cell) && is_lettered(scene, view);
    if is_focus || emphasis != Emphasis::None {
        Model::new(scene, maze, explanation, view, emphasis).draw(drawing);
    } else {
        draw_selected_cube(drawing, explanation.cell, view);
    }
    for &coin in explanation.avoided_by().unwrap_or_default() {
        if let Some(centre) = view.project(centre_of(coin)).filter(|_| !matches!(emphasis, Emphasis::Case { .. })) {
            // The mark stands beside the letter that the cell may have.
            let radius = disc_radius(view, coin);
            draw_coin(drawing, centre + DVec2::new(0.95, -0.95) * radius, 0.45 * radius);
        }
    }
}

pub fn draw_coin(drawing: &mut Drawing, centre: DVec2, radius: f64) {
    drawing.disc(centre, 1.25 * radius, palette::WHITE);
    drawing.disc(centre, radius, palette::COIN);
}

fn disc_radius(view: &ViewTransform, cell: Cell) -> f64 {
    let cell_size = view.pixels_per_cell(centre_of(cell));
    let legible = (0.56 * view.text_size).min(0.26 * cell_size);
    (DISC_RADIUS * cell_size).clamp(legible, 1.1 * view.text_size)
}

/// A line that says what the cell is, and an item for the colour of each rule and for the coin.
pub fn context_key(explanation: &Explanation, maze: &Maze) -> (String, Vec<LegendItem>) {
    let mut title = format!("x at {}: {}", cell_text(explanation.cell), explanation.kind());
    if !explanation.is_conflict && !explanation.is_imported {
        title += &format!(", by {}", explanation.decision.title());
    }
    let mut items = Vec::new();
    for (is_wall, value) in [(true, "a wall"), (false, "open")] {
        let verdicts: Vec<_> =
            explanation.objections(maze, is_wall).into_iter().map(|objection| objection.verdict).collect();
        if !verdicts.is_empty() {
            let swatch = Swatch::Disc(palette::OBJECTIONS[usize::from(is_wall)]);
            items.push(swatch.labelled(format!("if x is {value}, it {}", verdicts.join(" and "))));
        }
    }
    items.extend(explanation.avoided_by().map(|_| Swatch::Coin.labelled("the coin that would have avoided it")));
    (title, items)
}

/// Draws the [`context_key`] in the top left corner of the viewport, and returns the rectangle that it takes.
pub fn draw_context_key(
    drawing: &mut Drawing,
    scene: &Scene,
    maze: &Maze,
    explanation: &Explanation,
    view: &ViewTransform,
) -> Rect {
    // These are in ems.
    const MAX_SCALE: f64 = 0.88;
    const MIN_SCALE: f64 = 0.62;
    const PITCH: f64 = 1.3;
    const MARGIN: f64 = 0.4;
    /// Further down the viewport the key would hide the cells, so it shrinks, and then leaves out entries.
    const MAX_DEPTH: f64 = 0.3;
    /// Room for a title and three entries, whatever the key has, so that its size is steady in a video.
    const FULL_HEIGHT: f64 = 4.0 * PITCH + 2.0 * MARGIN;
    let figure = &scene.figure;
    let (title, items) = context_key(explanation, maze);
    let fitting = MAX_DEPTH * view.viewport.size().y / FULL_HEIGHT;
    let scale = fitting
        .clamp(MIN_SCALE * view.text_size, MAX_SCALE * view.text_size)
        .max(figure.min_text_size(view.figure_rect.size().x));
    let room = view.viewport.size().x / scale - 2.0 * MARGIN;
    let indent = LegendEntry::SQUARE + LegendEntry::LABEL_GAP;
    let mut key = Drawing::default();
    let mut size = DVec2::ZERO;
    for (text, item) in [(&title, None)].into_iter().chain(items.iter().map(|item| (&item.label, Some(item)))) {
        let left = if item.is_some() { indent } else { 0.0 };
        let lines = figure.font.wrap(text, room - left);
        if let Some(item) = item {
            if (size.y + lines.len() as f64 * PITCH) * scale > MAX_DEPTH * view.viewport.size().y {
                break;
            }
            key.append(&item.draw_swatch(figure.faint_foreground()), DVec2::Y * (size.y + PITCH / 2.0), 1.0);
        }
        for line in lines {
            let width = figure.font.width(&line);
            key.text(line, DVec2::new(left + width / 2.0, size.y + PITCH / 2.0), 1.0, figure.foreground());
            size = DVec2::new(size.x.max(left + width), size.y + PITCH);
        }
    }
    let rect = Rect::from_min_size(view.viewport.min, (size + 2.0 * MARGIN) * scale);
    drawing.fill(vec![rectangle(rect.min, rect.size())], figure.background.opaque_color());
    drawing.append(&key, rect.min + MARGIN * scale, scale);
    rect
}

struct Model<'a> {
    scene: &'a Scene,
    view: &'a ViewTransform,
    balls: Vec<Ball>,
    /// The neighbours among the cells of the rules against an open cell, and of those against a wall.
    sticks: [Vec<[Cell; 2]>; 2],
    cube_side: f64,
}

/// One cell of the model.
struct Ball {
    cell: Cell,
    letter: char,
    is_wall: bool,
    is_outside: bool,
    /// The colour of a cube that stands out from the others.
    accent: Option<Rgb>,
    /// The colours of the letter's disc, which has two halves if both rules read the cell.
    disc: Vec<Rgb>,
}

impl<'a> Model<'a> {
    fn new(
        scene: &'a Scene,
        maze: &Maze,
        explanation: &Explanation,
        view: &'a ViewTransform,
        emphasis: Emphasis,
    ) -> Self {
        let ball = |cell, letter, is_wall, is_outside| Ball {
            cell,
            letter,
            is_wall,
            is_outside,
            accent: None,
            disc: Vec::new(),
        };
        let mut balls: Vec<_> =
            explanation.cells_read().map(|read| ball(read.cell, read.letter, read.is_wall, read.is_outside)).collect();
        let mut sticks = [Vec::new(), Vec::new()];
        for is_wall in [true, false] {
            if emphasis != Emphasis::None && emphasis != (Emphasis::Case { is_wall }) {
                continue;
            }
            let color = palette::OBJECTIONS[usize::from(is_wall)];
            for objection in explanation.objections(maze, is_wall) {
                let cells: Vec<_> = objection.cells.iter().map(|read| read.cell).chain([explanation.cell]).collect();
                for ball in balls.iter_mut().filter(|ball| cells.contains(&ball.cell) && !ball.disc.contains(&color)) {
                    ball.disc.push(color);
                }
                sticks[usize::from(is_wall)].extend(neighbouring_pairs(&cells));
            }
        }

        let is_conflict = explanation.is_conflict && emphasis != (Emphasis::Changes { is_flipped: true });
        // The yellow of a selection would be taken for the colour of a rule.
        let accent = if is_conflict { scene.colors().conflict } else { scene.figure.foreground() };
        let is_wall = if let Emphasis::Case { is_wall } = emphasis { is_wall } else { explanation.is_wall };
        let own = Ball {
            accent: Some(if is_wall && !is_conflict { wall_color(scene) } else { accent }),
            disc: vec![accent],
            ..ball(explanation.cell, 'x', is_wall, false)
        };
        if matches!(emphasis, Emphasis::Case { .. }) {
            balls.retain(|ball| !ball.disc.is_empty());
        }
        balls.push(own);
        if let (Emphasis::Changes { is_flipped }, Some(avoidance)) = (emphasis, &explanation.avoidance) {
            for &cell in &avoidance.changed {
                if balls.iter().all(|ball| ball.cell != cell) {
                    balls.push(ball(cell, ' ', maze.is_wall_or_lid(cell), !maze.walls.contains(cell)));
                }
            }
            for ball in balls.iter_mut().filter(|ball| avoidance.changed.contains(&ball.cell)) {
                ball.is_wall ^= is_flipped;
                ball.accent = Some(palette::COIN);
            }
        }
        balls.sort_by(|first, second| view.depth(centre_of(second.cell)).total_cmp(&view.depth(centre_of(first.cell))));
        let cube_side = if matches!(emphasis, Emphasis::Case { .. }) { SHAPE_CUBE_SIDE } else { CUBE_SIDE };
        Self { scene, view, balls, sticks, cube_side }
    }

    fn draw(&self, drawing: &mut Drawing) {
        let clip = self.scene.clip_region();
        // The renderer has drawn the cells that the cuts keep.
        for ball in self.balls.iter().filter(|ball| !clip.contains(ball.cell) || ball.accent.is_some()) {
            self.draw_cube(drawing, ball);
        }
        self.draw_sticks(drawing);
        for ball in self.balls.iter().filter(|ball| ball.letter != ' ' || !ball.disc.is_empty()) {
            self.draw_letter(drawing, ball);
        }
    }

    fn draw_cube(&self, drawing: &mut Drawing, ball: &Ball) {
        /// How much the faces across x, y and z are darkened.
        const SHADES: [f32; 3] = [0.32, 0.16, 0.0];
        let Self { scene, view, .. } = *self;
        let centre = centre_of(ball.cell);
        let half = self.cube_side / 2.0;
        let background = scene.figure.background.opaque_color();
        let wall = wall_color(scene);
        let towards_camera = if view.is_perspective { view.origin - centre } else { -view.forward };
        let mut edges = Vec::new();
        if ball.is_wall {
            for axis in Axis::ALL {
                let [u, v] = axis.others().map(|other| other.unit_vector() * half);
                let middle = centre + axis.unit_vector() * half * towards_camera[axis].signum();
                let corners = [u + v, u - v, -u - v, v - u, u + v].map(|corner| view.project(middle + corner));
                let Some(outline) = corners.into_iter().collect::<Option<Vec<_>>>() else { return };
                let color = ball.accent.unwrap_or(wall).mix(palette::DARK, SHADES[axis as usize]);
                drawing.fill(vec![outline.clone()], if ball.is_outside { color.mix(background, 0.4) } else { color });
                edges.push(outline);
            }
        } else {
            let bounds = Aabb { min: centre - DVec3::splat(half), max: centre + DVec3::splat(half) };
            edges.extend(bounds.edges().filter_map(|edge| view.project_line(edge)).map(Vec::from));
        }
        let foreground = scene.figure.foreground();
        let (width, color) = match ball.accent {
            Some(accent) if !ball.is_wall => (0.14, accent),
            _ if ball.is_wall && !ball.is_outside => (0.05, palette::INK),
            _ if ball.is_outside => (0.07, foreground),
            _ => (0.05, foreground.mix(background, 0.2)),
        };
        if ball.is_outside {
            drawing.dash(&edges, width * view.text_size, color);
        } else {
            drawing.stroke(edges, width * view.text_size, color);
        }
    }

    fn draw_sticks(&self, drawing: &mut Drawing) {
        let width = 0.24 * self.view.text_size;
        for (case, pairs) in self.sticks.iter().enumerate() {
            let line = |pair: &[Cell; 2]| {
                let [from, to] = self.view.project_line(pair.map(centre_of))?;
                // The sticks of both rules between two cells lie side by side.
                let side = if self.sticks[1 - case].contains(pair) { case as f64 - 0.5 } else { 0.0 };
                let shift = (to - from).normalize_or_zero().perp() * side * 1.4 * width;
                Some(vec![from + shift, to + shift])
            };
            let lines: Vec<_> = pairs.iter().filter_map(line).collect();
            drawing.stroke(lines.clone(), 1.4 * width, palette::INK);
            drawing.stroke(lines, width, palette::OBJECTIONS[case]);
        }
    }

    fn draw_letter(&self, drawing: &mut Drawing, ball: &Ball) {
        let Some(centre) = self.view.project(centre_of(ball.cell)) else { return };
        let radius = disc_radius(self.view, ball.cell);
        let figure = &self.scene.figure;
        drawing.disc(
            centre,
            1.08 * radius,
            if ball.disc.is_empty() { figure.faint_foreground() } else { palette::INK },
        );
        let inner = match ball.disc[..] {
            [] => figure.background.opaque_color(),
            [color] => color,
            [left, right, ..] => {
                drawing.disc(centre, radius, left);
                draw_half_disc(drawing, centre, radius, right.into());
                palette::WHITE
            }
        };
        drawing.disc(centre, if ball.disc.len() > 1 { 0.7 * radius } else { radius }, inner);
        drawing.text(ball.letter, centre - DVec2::Y * 0.06 * radius, 1.25 * radius, inner.ink());
    }
}

/// The model's cubes are walls, whatever the view shows as solid.
fn wall_color(scene: &Scene) -> Rgb {
    if scene.style.show == Show::Paths { scene.wall_color() } else { scene.colors().solid }
}

fn draw_half_disc(drawing: &mut Drawing, centre: DVec2, radius: f64, paint: Paint) {
    let corner = |step: i8| centre + radius * DVec2::from_angle(f64::from(step) * std::f64::consts::PI / 24.0);
    drawing.fill(vec![(-12..=12).map(corner).collect()], paint);
}

/// The pairs of cells that share a face, each with its lower cell first.
fn neighbouring_pairs(cells: &[Cell]) -> impl Iterator<Item = [Cell; 2]> {
    let pairs = cells.iter().flat_map(|&first| cells.iter().map(move |&second| [first, second]));
    pairs.filter(|&[first, second]| first < second && IVec3::from(first).manhattan_distance(second.into()) == 1)
}
