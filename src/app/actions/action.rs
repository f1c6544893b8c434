//! Every change that a user can ask for.

use std::path::PathBuf;

use glam::{DVec2, DVec3};

use crate::app::values::{
    Arrangement, AxisClip, FlightSettings, SaveRequest, SectionId, Tab, UndoGrouping, VideoSettings,
};
use crate::axis::Axis;
use crate::maze::{Cell, MazeSource};
use crate::scene::animation::Motion;
use crate::scene::{Camera, Figure, Generator, Key, Preset, Style};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Changes a setting just as its flag would.
    SetSetting(Key, String),

    Undo,
    Redo,

    SetSource(MazeSource),
    SetGenerator(Generator),
    NewSeed,
    /// Looks for the best of these seeds, as typed.
    SearchSeeds(String),
    StopSearch,
    /// Calls off the work whose progress is shown.
    Cancel,
    /// Starts again whatever failed.
    Retry,

    /// Puts the camera at a preset, or at the usual one for the maze.
    GoToPreset(Option<Preset>),
    FillFrame,
    SetCamera(Camera),
    /// Goes round the target as a drag of so many points does.
    Orbit(DVec2),
    /// Drags the maze right and down by so many cells.
    Pan(DVec2),
    /// Scales the view about a point. A factor below 1 goes nearer.
    Zoom {
        anchor: DVec3,
        factor: f64,
    },
    /// Turns the camera as a drag of so many points does.
    LookAround(DVec2),
    /// `thrust` is right, up and forward.
    Fly {
        thrust: DVec3,
        secs: f64,
    },
    SetFlightSettings(FlightSettings),
    ToggleCapture,
    ClearTrail,

    ClipAlong(Axis),
    SetClip(Axis, AxisClip),
    MoveClip(i32),
    SetPlane(Option<[f64; 4]>),
    MovePlane(i32),
    TurnPlaneToCamera,
    SetGrown(Option<u64>),
    ClearCuts,

    MoveCrosshair(Cell),
    ToggleFollowingCamera,
    ChooseSection(SectionId),
    /// Steps the chosen section on or back: by a layer, or to the next that has a conflict.
    StepSection {
        step: i32,
        to_conflict: bool,
    },
    CutAtCrosshair(Axis),
    GoToStrandedPatch,
    Arrange(Arrangement),
    NextArrangement,

    SetStyle(Style),
    SetFigure(Figure),
    NextConflictMode,
    GoToConflict {
        forward: bool,
    },
    Click(Option<Cell>),
    TogglePickingRoute,

    AddView,
    /// Each of these takes a view's place in the list.
    GoToView(usize),
    /// Gives it the present camera and cuts.
    UpdateView(usize),
    RenameView(usize, String),
    SwapViews(usize, usize),
    DeleteView(usize),
    SetVideoSettings(VideoSettings),
    Preview(Motion),

    Sweep(Axis),
    Grow,
    FlyRoute,
    StopPlayback,

    Save(SaveRequest),
    Open(PathBuf),
    /// Opens an array in which wall is above a threshold.
    OpenWithThreshold(PathBuf, f64),
    ReopenLastScene,
    AskWhereToSave,
    AskWhatToOpen,
    CancelExports,
    /// Closes the window once its files are written.
    Quit,
    StayOpen,

    ShowTab(Tab),
    TogglePanels,
    ToggleSections,
    ToggleFullScreen,
    ToggleHelp,
    DismissHint,
    /// Lets go of the mouse, or else of whatever else is going on.
    Escape,
}

impl Action {
    /// Whether it is the user's own hand on the camera.
    pub(super) fn moves_camera(&self) -> bool {
        matches!(self, Self::Orbit(_) | Self::Pan(_) | Self::Zoom { .. } | Self::LookAround(_) | Self::Fly { .. })
    }

    /// Those that a slider, a drag or a playback gives again and again are parts of one step.
    pub(super) fn undo_grouping(&self) -> UndoGrouping {
        use Action::*;
        match self {
            Undo | Redo => UndoGrouping::AmendLast,
            SetSetting(..) | SetCamera(_) | SetStyle(_) | SetFigure(_) => UndoGrouping::PartOfGesture,
            SetClip(..) | SetPlane(_) | MovePlane(_) | SetGrown(_) | FlyRoute => UndoGrouping::PartOfGesture,
            _ if self.moves_camera() => UndoGrouping::PartOfGesture,
            _ => UndoGrouping::NewStep,
        }
    }

    /// Whether a preview goes on, unless the action itself ends it.
    pub(super) fn keeps_preview(&self) -> bool {
        self.keeps_message()
            || matches!(
                self,
                Self::Escape
                    | Self::ToggleHelp
                    | Self::ToggleSections
                    | Self::ToggleCapture
                    | Self::TogglePanels
                    | Self::ToggleFullScreen
            )
    }

    /// Whether the last message is still worth reading afterwards.
    pub(super) fn keeps_message(&self) -> bool {
        self.moves_camera() || matches!(self, Self::ShowTab(_) | Self::DismissHint | Self::ChooseSection(_))
    }
}
