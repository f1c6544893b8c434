//! The keys, and the actions that they ask for.

use egui::{Key, Modifiers};
use glam::DVec3;

use super::action::Action;
use crate::app::values::{Keycaps, SaveFormat, SaveRequest};
use crate::axis::Axis;
use crate::scene::Preset;

use self::Chord::{Command, CommandShift, Plain, Shift, Sign};

/// Keys by their position on the keyboard, and their thrust: right, up, forward.
pub const MOVEMENT_KEYS: [(Key, DVec3); 6] = [
    (Key::W, DVec3::Z),
    (Key::S, DVec3::NEG_Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
    (Key::Q, DVec3::NEG_Y),
    (Key::E, DVec3::Y),
];

/// A key as the user is told to press it.
#[derive(Clone, Copy, PartialEq)]
enum Chord {
    Plain(Key),
    Shift(Key),
    /// With Ctrl, or with Cmd on macOS.
    Command(Key),
    CommandShift(Key),
    /// A sign, however the layout makes it.
    Sign(Key),
}

/// Of an action's keys, the first is the one that its button names.
static BINDINGS: &[(Chord, Action)] = &[
    (Plain(Key::H), Action::GoToPreset(None)),
    (Plain(Key::Home), Action::GoToPreset(None)),
    (Plain(Key::G), Action::GoToPreset(Some(Preset::Inside))),
    (Plain(Key::F), Action::ToggleCapture),
    (Plain(Key::Escape), Action::Escape),
    (Plain(Key::Num1), Action::ClipAlong(Axis::X)),
    (Plain(Key::Num2), Action::ClipAlong(Axis::Y)),
    (Plain(Key::Num3), Action::ClipAlong(Axis::Z)),
    (Plain(Key::Num0), Action::ClearCuts),
    (Plain(Key::PageUp), Action::MoveClip(-1)),
    (Plain(Key::PageDown), Action::MoveClip(1)),
    (Shift(Key::PageUp), Action::MoveClip(-10)),
    (Shift(Key::PageDown), Action::MoveClip(10)),
    (Sign(Key::OpenBracket), Action::MoveClip(-1)),
    (Sign(Key::CloseBracket), Action::MoveClip(1)),
    (Sign(Key::OpenCurlyBracket), Action::MoveClip(-10)),
    (Sign(Key::CloseCurlyBracket), Action::MoveClip(10)),
    (Plain(Key::V), Action::NextArrangement),
    (Plain(Key::ArrowUp), Action::StepSection { step: -1, to_conflict: false }),
    (Plain(Key::ArrowDown), Action::StepSection { step: 1, to_conflict: false }),
    (Shift(Key::ArrowUp), Action::StepSection { step: -1, to_conflict: true }),
    (Shift(Key::ArrowDown), Action::StepSection { step: 1, to_conflict: true }),
    (Plain(Key::C), Action::NextConflictMode),
    (Plain(Key::N), Action::GoToConflict { forward: true }),
    (Shift(Key::N), Action::GoToConflict { forward: false }),
    (Plain(Key::R), Action::NewSeed),
    (Plain(Key::B), Action::AddView),
    (Plain(Key::F12), Action::SAVE_FIGURE),
    (Command(Key::E), Action::SAVE_FIGURE),
    (Command(Key::S), Action::SAVE_SCENE),
    (Command(Key::Z), Action::Undo),
    (CommandShift(Key::Z), Action::Redo),
    (Command(Key::Y), Action::Redo),
    (Command(Key::O), Action::AskWhatToOpen),
    (Command(Key::Q), Action::Quit),
    (Command(Key::B), Action::TogglePanels),
    (Plain(Key::F11), Action::ToggleFullScreen),
    (CommandShift(Key::F), Action::ToggleFullScreen),
    (Plain(Key::F1), Action::ToggleHelp),
    (Sign(Key::Questionmark), Action::ToggleHelp),
];

impl Chord {
    /// As it is on this keyboard.
    fn on(self, keycaps: &Keycaps) -> Self {
        let moved = |key: Key| {
            let letter = key.name().parse().ok().map(|usual| keycaps.command(usual));
            letter.and_then(|letter| Key::from_name(&letter.to_string())).unwrap_or(key)
        };
        match self {
            Plain(key) => Plain(moved(key)),
            Shift(key) => Shift(moved(key)),
            _ => self,
        }
    }

    /// Whether a MacBook has it only with Fn.
    fn needs_fn(self) -> bool {
        matches!(self, Plain(key) | Shift(key) if [Key::Home, Key::PageUp, Key::PageDown, Key::F1, Key::F11, Key::F12].contains(&key))
    }

    fn name(self) -> String {
        match self {
            Plain(Key::Escape) => "Esc".into(),
            Plain(Key::ArrowUp) => "↑".into(),
            Plain(Key::ArrowDown) => "↓".into(),
            Plain(key) => key.name().into(),
            Shift(key) => format!("Shift+{}", Plain(key).name()),
            Command(key) => format!("{}+{}", if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" }, key.name()),
            CommandShift(key) => Command(key).name().replace('+', "+Shift+"),
            Sign(key) => key.symbol_or_name().into(),
        }
    }
}

/// The list of controls: the input, and what it does. A volume from a file has no seed.
pub fn controls(keycaps: &Keycaps, has_seed: bool) -> Vec<(String, &'static str)> {
    let keys = |action: Action| action.key_names(keycaps).join(" or ");
    let first_keys =
        |actions: &[Action]| actions.iter().map(|action| action.key_name(keycaps)).collect::<Vec<_>>().join(", ");
    let steps = |to_conflict| first_keys(&[-1, 1].map(|step| Action::StepSection { step, to_conflict }));
    let [down, up] = keycaps.down_and_up();
    let mut list = vec![
        (keycaps.flying(), "fly"),
        (format!("{down}, {up}"), "down, up"),
        ("Shift".into(), "faster"),
        ("right drag".into(), "look around"),
        (first_keys(&[Action::ToggleCapture, Action::Escape]), "capture the mouse for looking; release it"),
        ("left drag".into(), "orbit"),
        ("middle or Shift+drag".into(), "pan"),
        ("wheel".into(), "zoom"),
        ("click, Esc".into(), "inspect a cell; deselect it"),
        (keys(Action::GoToPreset(None)), "frame the maze"),
        (keys(Action::GoToPreset(Some(Preset::Inside))), "go inside"),
        (first_keys(&Axis::ALL.map(Action::ClipAlong)), "cut along x, y, z, removing the nearer half"),
        (keys(Action::MoveClip(-1)), "move the cut back (Shift: by ten)"),
        (keys(Action::MoveClip(1)), "move the cut on (Shift: by ten)"),
        (keys(Action::ClearCuts), "clear the cuts"),
        (keys(Action::NextArrangement), "next layout of the sections"),
        (steps(false), "step a section through the layers"),
        (steps(true), "step it to a layer with a conflict"),
        (keys(Action::NextConflictMode), "next conflict mode"),
        (first_keys(&[true, false].map(|forward| Action::GoToConflict { forward })), "next, previous conflict"),
        (keys(Action::NewSeed), "a new seed"),
        (keys(Action::AddView), "keep this view"),
        (keys(Action::Undo), "undo"),
        (keys(Action::Redo), "redo"),
        (keys(Action::SAVE_FIGURE), "save the figure in the working folder"),
        (keys(Action::SAVE_SCENE), "save the scene there"),
        (first_keys(&[Action::AskWhatToOpen, Action::Quit]), "open a file; quit"),
        (keys(Action::TogglePanels), "hide the panels"),
        (keys(Action::ToggleFullScreen), "full screen"),
        (keys(Action::ToggleHelp), "this list"),
    ];
    list.retain(|(input, _)| has_seed || *input != keys(Action::NewSeed));
    list
}

impl Action {
    pub const SAVE_FIGURE: Self = Self::Save(SaveRequest::Numbered(SaveFormat::Png));
    pub const SAVE_SCENE: Self = Self::Save(SaveRequest::Numbered(SaveFormat::Toml));

    /// `key` is what the layout makes of the key, and `position` what QWERTY would.
    pub fn of_key(key: Key, position: Key, modifiers: Modifiers, keycaps: &Keycaps) -> Option<Self> {
        let has_command = modifiers.command || modifiers.ctrl;
        // French and Czech have other signs on the digits' keys.
        let digit = Some(position).filter(|position| (Key::Num0..=Key::Num9).contains(position));
        let meanings = match (has_command, modifiers.alt) {
            (false, false) => {
                [Some(Sign(key)), modifiers.shift.then_some(Shift(key)), Some(Plain(key)), digit.map(Plain)]
            }
            (true, false) => {
                let with_shift = modifiers.shift.then_some(CommandShift(key));
                [with_shift, Some(Command(key)), None, None].map(|chord| chord.filter(|_| modifiers.command))
            }
            // AltGr and Option make signs.
            (_, true) => [Some(Sign(key)), None, None, None],
        };
        let bound = |meaning| BINDINGS.iter().find(|(chord, _)| chord.on(keycaps) == meaning);
        meanings.into_iter().flatten().find_map(bound).map(|(_, action)| action.clone())
    }

    /// The keys that ask for this, the handiest first.
    fn key_names(&self, keycaps: &Keycaps) -> Vec<String> {
        let mut chords: Vec<_> =
            BINDINGS.iter().filter(|(_, action)| action == self).map(|(chord, _)| *chord).collect();
        chords.sort_by_key(|chord| cfg!(target_os = "macos") && chord.needs_fn());
        chords.into_iter().map(|chord| chord.on(keycaps).name()).collect()
    }

    /// Empty if it has no key.
    pub fn key_name(&self, keycaps: &Keycaps) -> String {
        self.key_names(keycaps).into_iter().next().unwrap_or_default()
    }

    /// Whether holding its key gives it again and again.
    pub fn repeats(&self) -> bool {
        matches!(
            self,
            Self::MoveClip(_) | Self::GoToConflict { .. } | Self::StepSection { .. } | Self::Undo | Self::Redo
        )
    }

    /// Whether its keys are not a text field's own.
    pub fn works_while_typing(&self) -> bool {
        matches!(self, Self::Save(_) | Self::AskWhatToOpen | Self::Quit | Self::ToggleHelp | Self::ToggleFullScreen)
    }
}

#[test]
fn every_command_has_a_key_on_a_macbook_and_is_in_the_list() {
    let keycaps = Keycaps::default();
    let listed: Vec<_> = controls(&keycaps, true).into_iter().map(|(input, _)| input).collect();
    let listed: Vec<_> = listed.iter().flat_map(|input| input.split([' ', ','])).collect();
    for (chord, action) in BINDINGS {
        assert!(BINDINGS.iter().any(|(other, same)| same == action && !other.needs_fn()), "{action:?}");
        assert!(listed.contains(&&*chord.name()) || matches!(action, Action::MoveClip(10 | -10)), "{}", chord.name());
    }
}

#[test]
fn signs_and_digits_work_however_a_layout_makes_them() {
    let action = |key, position, modifiers| Action::of_key(key, position, modifiers, &Keycaps::default());
    // AZERTY's 3, its ? and its [, and the German } that shares a key with 0.
    assert_eq!(action(Key::Quote, Key::Num3, Modifiers::NONE), Some(Action::ClipAlong(Axis::Z)));
    assert_eq!(action(Key::Questionmark, Key::M, Modifiers::SHIFT), Some(Action::ToggleHelp));
    assert_eq!(action(Key::OpenBracket, Key::Num5, Modifiers::CTRL | Modifiers::ALT), Some(Action::MoveClip(-1)));
    assert_eq!(action(Key::CloseCurlyBracket, Key::Num0, Modifiers::NONE), Some(Action::MoveClip(10)));
    assert_eq!(action(Key::R, Key::R, Modifiers::COMMAND), None);
}
