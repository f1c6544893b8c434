//! The key bindings, and the list of controls that the help shows.

use egui::{Key, Modifiers};
use glam::DVec3;

use super::action::Action;
use crate::app::state::{Keycaps, SaveFormat, SaveRequest, ScreenshotTarget, Stride};
use crate::axis::Axis;
use crate::scene::Preset;

use self::Chord::{Command, CommandShift, Plain, Shift, Symbol};

/// The keys that fly, by their position on QWERTY, each with its thrust: right, up and forward.
pub const MOVEMENT_KEYS: [(Key, DVec3); 6] = [
    (Key::W, DVec3::Z),
    (Key::S, DVec3::NEG_Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
    (Key::Q, DVec3::NEG_Y),
    (Key::E, DVec3::Y),
];

const COMMAND_KEY_NAME: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };

/// A key with its modifiers.
#[derive(Clone, Copy, PartialEq)]
enum Chord {
    Plain(Key),
    Shift(Key),
    /// A key with Ctrl, or with Cmd on macOS.
    Command(Key),
    CommandShift(Key),
    /// A punctuation symbol, with whatever modifiers the layout needs for it.
    Symbol(Key),
}

/// Every key binding. Of an action's chords, the first is the one that its button names.
static BINDINGS: &[(Chord, Action)] = &[
    (Plain(Key::H), Action::GoToPreset(None)),
    (Plain(Key::Home), Action::GoToPreset(None)),
    (Plain(Key::G), Action::GoToPreset(Some(Preset::Inside))),
    (Plain(Key::F), Action::ToggleMouseCapture),
    (Plain(Key::Escape), Action::Escape),
    (Plain(Key::Num1), Action::ClipAlong(Axis::X)),
    (Plain(Key::Num2), Action::ClipAlong(Axis::Y)),
    (Plain(Key::Num3), Action::ClipAlong(Axis::Z)),
    (Plain(Key::Num0), Action::ClearCuts),
    (Plain(Key::PageUp), Action::MoveClip(-1)),
    (Plain(Key::PageDown), Action::MoveClip(1)),
    (Shift(Key::PageUp), Action::MoveClip(-10)),
    (Shift(Key::PageDown), Action::MoveClip(10)),
    (Symbol(Key::OpenBracket), Action::MoveClip(-1)),
    (Symbol(Key::CloseBracket), Action::MoveClip(1)),
    (Symbol(Key::OpenCurlyBracket), Action::MoveClip(-10)),
    (Symbol(Key::CloseCurlyBracket), Action::MoveClip(10)),
    (Plain(Key::V), Action::NextArrangement),
    (Plain(Key::ArrowUp), Action::StepSection { step: -1, to_conflict: false }),
    (Plain(Key::ArrowDown), Action::StepSection { step: 1, to_conflict: false }),
    (Shift(Key::ArrowUp), Action::StepSection { step: -1, to_conflict: true }),
    (Shift(Key::ArrowDown), Action::StepSection { step: 1, to_conflict: true }),
    (Plain(Key::T), Action::ToggleThickness),
    (Plain(Key::C), Action::NextConflictMode),
    (Plain(Key::N), Action::GoToConflict { forward: true }),
    (Shift(Key::N), Action::GoToConflict { forward: false }),
    (Plain(Key::Enter), Action::FlyToSelection),
    (Plain(Key::Space), Action::ToggleGrowth),
    (Plain(Key::Comma), Action::StepGrowth(Stride::Cell, -1)),
    (Plain(Key::Period), Action::StepGrowth(Stride::Cell, 1)),
    (Shift(Key::Comma), Action::StepGrowth(Stride::Row, -1)),
    (Shift(Key::Period), Action::StepGrowth(Stride::Row, 1)),
    (Command(Key::Comma), Action::StepGrowth(Stride::Layer, -1)),
    (Command(Key::Period), Action::StepGrowth(Stride::Layer, 1)),
    (Plain(Key::R), Action::NewSeed),
    (Plain(Key::B), Action::AddView),
    (Plain(Key::F12), Action::SAVE_FIGURE),
    (Command(Key::E), Action::SAVE_FIGURE),
    (Command(Key::C), Action::COPY_PICTURE),
    (Shift(Key::F12), Action::SAVE_SCREENSHOT),
    (CommandShift(Key::E), Action::SAVE_SCREENSHOT),
    (Command(Key::S), Action::SAVE_SCENE),
    (Command(Key::Z), Action::Undo),
    (CommandShift(Key::Z), Action::Redo),
    (Command(Key::Y), Action::Redo),
    (Command(Key::O), Action::AskWhatToOpen),
    (Command(Key::R), Action::Reload),
    (Plain(Key::F5), Action::Reload),
    (Command(Key::Q), Action::Quit),
    (Command(Key::B), Action::TogglePanels),
    (Plain(Key::F11), Action::ToggleFullScreen),
    (CommandShift(Key::F), Action::ToggleFullScreen),
    (Plain(Key::F1), Action::ToggleHelp),
    (Symbol(Key::Questionmark), Action::ToggleHelp),
];

impl Chord {
    /// The chords that a key press could mean, the most specific first.
    fn candidates(key: Key, position: Key, modifiers: Modifiers) -> Vec<Self> {
        let mut chords = Vec::new();
        if modifiers.alt {
            // AltGr and Option make symbols.
            chords.push(Symbol(key));
        } else if modifiers.command {
            if modifiers.shift {
                chords.push(CommandShift(key));
            }
            chords.push(Command(key));
        } else if !modifiers.ctrl {
            chords.push(Symbol(key));
            if modifiers.shift {
                chords.push(Shift(key));
                // With Shift, these two make other symbols on most layouts.
                chords.extend([Key::Comma, Key::Period].contains(&position).then_some(Shift(position)));
            }
            chords.push(Plain(key));
            // French and Czech layouts have other symbols on the digits' keys.
            if (Key::Num0..=Key::Num9).contains(&position) {
                chords.push(Plain(position));
            }
        }
        chords
    }

    /// The chord as it is on the user's keyboard, where a letter that flies is replaced by its fallback.
    fn on_keyboard(self, keycaps: &Keycaps) -> Self {
        let remapped = |key: Key| {
            let Ok(default_letter) = key.name().parse::<char>() else { return key };
            let letter = keycaps.command_letter(default_letter);
            Key::from_name(&letter.to_string()).unwrap_or(key)
        };
        match self {
            Plain(key) => Plain(remapped(key)),
            Shift(key) => Shift(remapped(key)),
            _ => self,
        }
    }

    /// Whether a MacBook has it only with Fn.
    fn needs_fn(self) -> bool {
        const FN_KEYS: [Key; 7] = [Key::Home, Key::PageUp, Key::PageDown, Key::F1, Key::F5, Key::F11, Key::F12];
        matches!(self, Plain(key) | Shift(key) if FN_KEYS.contains(&key))
    }

    fn name(self) -> String {
        match self {
            Plain(Key::Escape) => "Esc".into(),
            Plain(Key::ArrowUp) => "↑".into(),
            Plain(Key::ArrowDown) => "↓".into(),
            Plain(key @ (Key::Comma | Key::Period)) => key.symbol_or_name().into(),
            Plain(key) => key.name().into(),
            Shift(key) => format!("Shift+{}", Plain(key).name()),
            Command(key) => format!("{COMMAND_KEY_NAME}+{}", Plain(key).name()),
            CommandShift(key) => format!("{COMMAND_KEY_NAME}+Shift+{}", key.name()),
            Symbol(key) => key.symbol_or_name().into(),
        }
    }
}

/// The controls for one task: each input, and what it does.
pub struct ControlGroup {
    pub task: &'static str,
    pub controls: Vec<(String, &'static str)>,
}

/// The list of controls. `has_seed` is false for an imported volume.
pub fn controls(keycaps: &Keycaps, has_seed: bool) -> [ControlGroup; 6] {
    let all_keys = |action: Action| action.key_names(keycaps).join(" or ");
    let first_keys =
        |actions: &[Action]| actions.iter().map(|action| action.key_name(keycaps)).collect::<Vec<_>>().join(", ");
    let step_keys = |to_conflict| first_keys(&[-1, 1].map(|step| Action::StepSection { step, to_conflict }));
    let [down, up] = keycaps.down_and_up();
    let looking = vec![
        ("drag".into(), "orbit"),
        ("Shift+drag, middle drag".into(), "pan"),
        ("wheel".into(), "zoom"),
        (all_keys(Action::GoToPreset(None)), "frame the maze"),
        (all_keys(Action::ToggleThickness), "thin the walls, or make them whole"),
    ];
    let flying = vec![
        (all_keys(Action::GoToPreset(Some(Preset::Inside))), "go inside"),
        (keycaps.flying_keys(), "fly; Shift is faster"),
        (format!("{down}, {up}"), "down, up"),
        ("drag, or right drag".into(), "look around"),
        (first_keys(&[Action::ToggleMouseCapture, Action::Escape]), "capture the mouse; release it"),
    ];
    let mut inspecting = vec![
        (first_keys(&[true, false].map(|forward| Action::GoToConflict { forward })), "next, previous conflict"),
        ("click, Esc".into(), "inspect a cell; deselect it"),
        (all_keys(Action::FlyToSelection), "fly to that cell"),
        (all_keys(Action::NextConflictMode), "marks: in sight, x-ray or off"),
    ];
    let both_ways = |stride| [-1, 1].map(|count| Action::StepGrowth(stride, count).key_name(keycaps)).join(" and ");
    if has_seed {
        inspecting.extend([
            (all_keys(Action::NewSeed), "a new seed"),
            (all_keys(Action::ToggleGrowth), "play or pause the generation"),
            (both_ways(Stride::Cell), "a cell back, a cell on"),
            (both_ways(Stride::Row), "a row back, a row on"),
            (both_ways(Stride::Layer), "a layer back, a layer on"),
        ]);
    }
    let cutting = vec![
        (first_keys(&Axis::ALL.map(Action::ClipAlong)), "cut in half along x, y, z"),
        (all_keys(Action::MoveClip(-1)), "move the cut back (Shift: by ten)"),
        (all_keys(Action::MoveClip(1)), "move the cut on (Shift: by ten)"),
        (all_keys(Action::ClearCuts), "clear the cuts"),
        (format!("{}, Shift+wheel", step_keys(false)), "step a section through the layers"),
        (step_keys(true), "step it to a layer with a conflict"),
        (all_keys(Action::NextArrangement), "next layout of the sections"),
    ];
    let saving = vec![
        (all_keys(Action::COPY_PICTURE), "copy the view, as it is on screen"),
        (all_keys(Action::SAVE_SCREENSHOT), "save that as a PNG"),
        (all_keys(Action::SAVE_FIGURE), "save the figure"),
        (all_keys(Action::SAVE_SCENE), "save the scene"),
        (all_keys(Action::AddView), "keep this view"),
        (all_keys(Action::AskWhatToOpen), "open a file"),
        (all_keys(Action::Reload), "read the file again"),
    ];
    let window = vec![
        (all_keys(Action::Undo), "undo"),
        (all_keys(Action::Redo), "redo"),
        (format!("{COMMAND_KEY_NAME}+plus, {COMMAND_KEY_NAME}+minus"), "larger, smaller controls"),
        (all_keys(Action::TogglePanels), "hide the panels"),
        (all_keys(Action::ToggleFullScreen), "full screen"),
        (all_keys(Action::ToggleHelp), "this list"),
        (all_keys(Action::Quit), "quit"),
    ];
    [
        ("Look at the maze", looking),
        ("Fly", flying),
        ("Cut and slice", cutting),
        ("Find conflicts", inspecting),
        ("Save and open", saving),
        ("The window", window),
    ]
    .map(|(task, controls)| ControlGroup { task, controls })
}

impl Action {
    pub const SAVE_FIGURE: Self = Self::Save(SaveRequest::Numbered(SaveFormat::Png));
    pub const COPY_PICTURE: Self = Self::Screenshot(ScreenshotTarget::Clipboard);
    pub const SAVE_SCREENSHOT: Self = Self::Screenshot(ScreenshotTarget::File);
    pub const SAVE_SCENE: Self = Self::Save(SaveRequest::Numbered(SaveFormat::Toml));

    /// The action for a key press. `key` is what the user's layout makes of the key, and `position` what QWERTY would.
    pub fn for_key(key: Key, position: Key, modifiers: Modifiers, keycaps: &Keycaps) -> Option<Self> {
        Chord::candidates(key, position, modifiers).into_iter().find_map(|candidate| {
            let (_, action) = BINDINGS.iter().find(|(chord, _)| chord.on_keyboard(keycaps) == candidate)?;
            Some(action.clone())
        })
    }

    /// The names of the chords for this action, the handiest first.
    fn key_names(&self, keycaps: &Keycaps) -> Vec<String> {
        let mut chords: Vec<_> =
            BINDINGS.iter().filter(|(_, action)| action == self).map(|(chord, _)| *chord).collect();
        chords.sort_by_key(|chord| cfg!(target_os = "macos") && chord.needs_fn());
        chords.into_iter().map(|chord| chord.on_keyboard(keycaps).name()).collect()
    }

    /// The name of the handiest chord for this action. It is empty if there is none.
    pub fn key_name(&self, keycaps: &Keycaps) -> String {
        self.key_names(keycaps).into_iter().next().unwrap_or_default()
    }

    /// Whether holding its key repeats it.
    pub fn repeats(&self) -> bool {
        matches!(
            self,
            Self::MoveClip(_)
                | Self::StepGrowth(..)
                | Self::GoToConflict { .. }
                | Self::StepSection { .. }
                | Self::Undo
                | Self::Redo
        )
    }

    /// Whether its keys work while a text field has the focus, which has no use for them.
    pub fn works_while_typing(&self) -> bool {
        *self == Self::SAVE_SCREENSHOT
            || matches!(
                self,
                Self::Save(_) | Self::AskWhatToOpen | Self::Quit | Self::ToggleHelp | Self::ToggleFullScreen
            )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_a_key_on_a_macbook_and_is_in_the_list() {
        let keycaps = Keycaps::default();
        let controls: Vec<_> = controls(&keycaps, true).into_iter().flat_map(|group| group.controls).collect();
        let words = || controls.iter().flat_map(|(input, _)| input.split(' '));
        let listed: Vec<_> = words().chain(words().filter_map(|word| word.strip_suffix(','))).collect();
        for (chord, action) in BINDINGS {
            assert!(BINDINGS.iter().any(|(other, same)| same == action && !other.needs_fn()), "{action:?}");
            let name = chord.name();
            // The list mentions these only as "Shift: by ten".
            let moves_by_ten = matches!(action, Action::MoveClip(10 | -10));
            assert!(listed.contains(&name.as_str()) || moves_by_ten, "{name}");
        }
    }

    #[test]
    fn symbols_and_digits_work_however_a_layout_makes_them() {
        let action = |key, position, modifiers| Action::for_key(key, position, modifiers, &Keycaps::default());
        // These are AZERTY's 3, its ? and its [, and the German } that shares a key with 0.
        assert_eq!(action(Key::Quote, Key::Num3, Modifiers::NONE), Some(Action::ClipAlong(Axis::Z)));
        assert_eq!(action(Key::Questionmark, Key::M, Modifiers::SHIFT), Some(Action::ToggleHelp));
        assert_eq!(action(Key::OpenBracket, Key::Num5, Modifiers::CTRL | Modifiers::ALT), Some(Action::MoveClip(-1)));
        assert_eq!(action(Key::CloseCurlyBracket, Key::Num0, Modifiers::NONE), Some(Action::MoveClip(10)));
        assert_eq!(action(Key::G, Key::G, Modifiers::COMMAND), None);
    }
}
