//! What each action does to the state.

use super::action::Action;
use crate::app::state::{Arrangement, State, face_camera, flight, shift_plane};
use crate::error::{Context, Result, ensure};
use crate::named::Named;
use crate::scene::io::OpenOptions;
use crate::scene::{Background, Figure, Height, Key, Palette, Preset, Rgb, Scene, Show, Thickness, layout};

/// Carries out an action. `Explorer` rolls the scene back if this fails, and records it for undo if not.
pub(super) fn perform(state: &mut State, action: Action) -> Result<()> {
    match action {
        Action::SetSetting(key, text) => set_setting(state, key, &text)?,

        Action::Undo => state.undo()?,
        Action::Redo => state.redo()?,

        Action::SetSource(source) => state.set_source(*source)?,
        Action::SetRules(rules) => state.set_rules(rules)?,
        Action::SetGenerator(generator) => state.regenerate(Scene { generator, ..state.pending_scene().clone() })?,
        Action::NewSeed => new_seed(state)?,
        Action::SearchSeeds(text) => state.start_seed_search(&text)?,
        Action::Tune { coins } => state.start_tuning(coins)?,
        Action::StopSearch => state.search = None,
        Action::Cancel => state.cancel(),
        Action::Retry => state.retry()?,

        Action::GoToPreset(Some(Preset::Cell)) => {
            state.isolate(state.scene.style.select.context("no cell is selected; click one first")?)
        }
        Action::GoToPreset(preset) => state.go_to_preset(preset),
        Action::FillFrame => state.fill_frame(),
        Action::SetCamera(camera) => state.scene.camera = camera,
        Action::Orbit(points) => state.move_camera(|pose| flight::orbit(pose, points * flight::RADIANS_PER_POINT)),
        Action::Pan(cells) => state.move_camera(|pose| flight::pan(pose, cells)),
        Action::Zoom { anchor, factor } => state.move_camera(|pose| flight::zoom(pose, anchor, factor)),
        Action::LookAround(points) => state.look_around(points),
        Action::Fly { thrust, secs } => state.fly(thrust, secs),
        Action::SetFlightSettings(settings) => state.flight.settings = settings,
        Action::ToggleMouseCapture => toggle(&mut state.flight.captures_mouse),
        Action::ClearTrail => state.trail = Default::default(),

        Action::ClipAlong(axis) => {
            state.clip_editor.clear(&mut state.scene);
            state.clip_editor.halve(&mut state.scene, axis);
        }
        Action::SetClip(axis, clip) => state.clip_editor.set(&mut state.scene, axis, clip),
        Action::MoveClip(layers) => state.clip_editor.shift(&mut state.scene, layers),
        Action::SetPlane(plane) => state.scene.cut.plane = plane,
        Action::MovePlane(cells) => shift_plane(&mut state.scene, cells.into()),
        Action::TurnPlaneToCamera => face_camera(&mut state.scene),
        Action::MoveCutaway(side, layers) => side.shift(&mut state.scene, layers),
        Action::ClearCuts => state.clear_cuts(),

        Action::MoveCrosshair(cell) => state.crosshair.place(cell),
        Action::ToggleFollowingCamera => toggle(&mut state.crosshair.follows_camera),
        Action::ChooseSection(section) => state.layout.section = section,
        Action::StepSection { step, to_conflict } => state.step_section(step, to_conflict),
        Action::CutAtCrosshair(axis) => state.cut_at_crosshair(axis),
        Action::GoToStrandedPatch => state.go_to_stranded_patch(),
        Action::Arrange(arrangement) => arrange_sections(state, arrangement),
        Action::NextArrangement => arrange_sections(state, next_in_cycle(state.layout.arrangement)),

        Action::SetStyle(style) => state.scene.style = style,
        Action::SetFigure(figure) => state.scene.figure = with_fitting_page(figure, &state.scene.figure),
        Action::SetViewBackground(color) => set_view_background(state, color),
        Action::ToggleThickness => toggle_thickness(state)?,
        Action::NextConflictMode => next_conflict_mode(state),
        Action::GoToConflict { forward } => state.seek_conflict(if forward { 1 } else { -1 }),
        Action::Click(cell) => state.click(cell),
        Action::ShowChanges(is_flipped) => state.layout.shown_changes = is_flipped,
        Action::TogglePickingRoute => {
            state.route_picks = if state.route_picks.is_some() { None } else { Some(Vec::new()) };
        }

        Action::SetFigureKind(kind) => state.set_figure_kind(kind)?,
        Action::SetSectionSetting(key, text) => state.set_section_setting(key, &text)?,
        Action::SetPageSettings(figure) => {
            state.set_page_settings(with_fitting_page(figure, &state.page_settings()))?
        }
        Action::ShowPage => state.show_page(),
        Action::AddPanel => state.add_panel()?,
        Action::AddViewsAsPanels => state.add_views_as_panels()?,
        Action::PickPanel(panel) => state.pick_panel(panel)?,
        Action::ChangePage(edit) => state.change_page(edit)?,
        Action::MoveLabelOf { panel, label, offset } => state.move_label_of(panel, label, offset)?,
        Action::AddLabel => state.add_label()?,
        Action::RewordLabel(index, text) => state.reword_label(index, &text)?,
        Action::MoveLabel(index, offset) => state.label_mut(index)?.offset = offset,

        Action::AddView => state.add_view()?,
        Action::GoToView(index) => state.go_to_view(index)?,
        Action::UpdateView(index) => state.update_view(index)?,
        Action::RenameView(index, name) => state.rename_view(index, &name)?,
        Action::SetViewTitle(index, title) => state.set_view_title(index, &title)?,
        Action::TimeView(index, seconds) => state.time_view(index, seconds)?,
        Action::SwapViews(first, second) => state.swap_views(first, second)?,
        Action::DeleteView(index) => state.delete_view(index)?,
        Action::SetVideoSettings(settings) => state.layout.video = settings,
        Action::Preview(motion) => state.start_preview(motion)?,

        Action::Sweep(axis) => state.start_sweep(axis),
        Action::ToggleGrowth => state.toggle_growth()?,
        Action::GrowTo(cells) => state.grow_to(cells)?,
        Action::StepGrowth(stride, count) => state.step_growth(stride, count)?,
        Action::GrowToNextConflict => state.grow_to_next_conflict()?,
        Action::SetGrowthSpeed(cells_per_second) => state.stepping.cells_per_second = cells_per_second,
        Action::StopStepping => state.stop_stepping(),
        Action::FlyRoute => state.fly_route(),
        Action::FlyToSelection => state.fly_to_selection()?,
        Action::StopPlayback => state.playback = None,

        Action::SetMeshSettings(settings) => state.layout.mesh = settings,
        Action::Save(request) => state.save(request)?,
        Action::Screenshot(target) => state.screenshot = Some(target),
        Action::Open(path) => state.open_file(&path, OpenOptions::default())?,
        Action::OpenWith(path, reading) => state.open_file(&path, OpenOptions { reading, ..OpenOptions::default() })?,
        Action::LocateVolume(path) => state.locate_volume(path)?,
        Action::AskWhereVolumeIs => state.ask_where_volume_is(),
        Action::AskHowToRead => state.ask_how_to_read()?,
        Action::Survey(reading) => state.survey(reading),
        Action::DismissQuestion => state.question = None,
        Action::Reload => state.reload()?,
        Action::AskWhereToSave => state.ask_where_to_save(),
        Action::AskWhatToOpen => state.ask_what_to_open(),

        Action::Quit => state.is_closing = true,
        Action::StayOpen => state.is_closing = false,
        Action::CancelExports => state.exports.cancel_all(),

        Action::ShowTab(tab) => {
            state.layout.tab = tab;
            state.layout.shows_panels = true;
        }
        Action::TogglePanels => toggle(&mut state.layout.shows_panels),
        Action::ToggleFullScreen => toggle(&mut state.layout.is_full_screen),
        Action::ToggleSections => toggle(&mut state.layout.shows_sections),
        Action::ToggleHelp => toggle(&mut state.layout.shows_help),
        Action::ToggleKey => toggle(&mut state.layout.shows_key),
        Action::DeclineLastScene => state.offers_last_scene = false,
        Action::DismissHint => state.layout.shows_hint = false,
        Action::Escape => escape(state),
    }
    Ok(())
}

/// Applies the text that was typed for a setting. One that affects the maze takes effect when the new maze is ready.
fn set_setting(state: &mut State, key: Key, text: &str) -> Result<()> {
    let with_setting = |scene: &Scene| scene.apply(&[(key, text)]).map_err(|invalid| invalid.error);
    if key.affects_maze() {
        let scene = with_setting(state.pending_scene())?;
        return state.regenerate(scene);
    }
    if state.is_of_page(key) {
        return state
            .set_page_settings(with_setting(&Scene { figure: state.page_settings(), ..Scene::default() })?.figure);
    }
    state.scene = with_setting(&state.scene)?;
    if key == Key::Height && state.scene.figure.height == Height::Fit {
        state.change_with_transition(|state| layout::fill_frame(&mut state.scene));
    }
    Ok(())
}

fn new_seed(state: &mut State) -> Result<()> {
    // This fails for an imported volume, which has no seed.
    state.pending_scene().source.recipe_for("a new seed")?;
    set_setting(state, Key::Seed, "random")?;
    let seed = state.pending_scene().setting_text(Key::Seed);
    state.show_message(format!(
        "New seed {seed}; {} brings the last maze back",
        Action::Undo.key_name(&state.layout.keycaps)
    ));
    Ok(())
}

/// Grey and a dark page exclude each other, so the one that was chosen last wins.
fn with_fitting_page(mut figure: Figure, before: &Figure) -> Figure {
    if figure.palette == before.palette && figure.background.is_dark() {
        figure.palette = Palette::Default;
    }
    figure.fit_page_to_palette();
    figure
}

fn set_view_background(state: &mut State, color: Rgb) {
    let before = std::mem::replace(&mut state.layout.background, color);
    if state.scene.figure.background == Background::Solid(before) {
        state.scene.figure.background = Background::Solid(color);
        state.scene.figure.fit_page_to_palette();
    }
}

fn arrange_sections(state: &mut State, arrangement: Arrangement) {
    state.layout.arrangement = arrangement;
    state.layout.shows_sections = true;
}

/// Goes back to the thickness that the last toggle replaced, if that is of the other kind from where the camera is.
fn toggle_thickness(state: &mut State) -> Result<()> {
    ensure!(state.scene.style.show != Show::Conflicts, "only walls and paths can be thinned");
    let scene = &mut state.scene;
    let is_thin = |scene: &Scene| layout::thickness(scene) < 1.0;
    let was_thin = is_thin(scene);
    std::mem::swap(&mut scene.style.thickness, &mut state.layout.other_thickness);
    if is_thin(scene) == was_thin {
        scene.style.thickness = if was_thin { Thickness::WHOLE } else { Thickness::Fixed(Thickness::INSIDE) };
    }
    state.show_message(format!("Thickness: {}", state.scene.style.thickness));
    Ok(())
}

fn next_conflict_mode(state: &mut State) {
    let mode = next_in_cycle(state.scene.style.conflicts);
    state.scene.style.conflicts = mode;
    state.show_message(format!("Conflicts: {}", mode.name()));
}

/// Backs out of one thing: the first of these that is going on.
fn escape(state: &mut State) {
    if state.flight.captures_mouse {
        state.flight.captures_mouse = false;
    } else if state.is_closing {
        state.is_closing = false;
    } else if state.question.is_some() {
        state.question = None;
    } else if state.layout.shows_help {
        state.layout.shows_help = false;
    } else if state.preview.is_some() {
        state.stop_preview();
    } else if state.playback.is_some() {
        state.playback = None;
    } else if state.scene.style.select.is_some() || state.route_picks.is_some() {
        state.deselect();
        state.route_picks = None;
    } else if state.is_stepping() {
        state.stop_stepping();
    } else {
        state.layout.is_full_screen = false;
    }
}

fn toggle(flag: &mut bool) {
    *flag = !*flag;
}

/// The variant after `current`. The first comes after the last.
fn next_in_cycle<T: Named + PartialEq>(current: T) -> T {
    let index = T::ALL.iter().position(|variant| *variant == current).unwrap_or(0);
    T::ALL[(index + 1) % T::ALL.len()]
}
