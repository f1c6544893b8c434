//! Every change that a user can ask for, and how each affects undo, a preview and the status bar.

use std::path::PathBuf;

use glam::{DVec2, DVec3};

use crate::app::state::{
    Arrangement, AxisClip, CutawaySide, FigureKind, FlightSettings, MeshSettings, PageEdit, SaveRequest,
    ScreenshotTarget, SectionId, Stride, Tab, UndoGrouping, VideoSettings,
};
use crate::axis::Axis;
use crate::maze::{Cell, MazeSource, ReadOptions, Rules};
use crate::scene::animation::Motion;
use crate::scene::{Camera, Figure, Generator, Key, Preset, Rgb, Style};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Changes a setting just as its flag would.
    SetSetting(Key, String),

    Undo,
    Redo,

    SetSource(Box<MazeSource>),
    SetRules(Rules),
    SetGenerator(Generator),
    NewSeed,
    /// Searches these seeds, as the user typed them, for the one with the fewest conflicts.
    SearchSeeds(String),
    /// Searches for the table with the fewest conflicts that leaves at least this share of cells to the coin.
    Tune {
        coins: f64,
    },
    StopSearch,
    /// Cancels the job whose progress is shown.
    Cancel,
    /// Starts again whatever failed.
    Retry,

    /// Puts the camera at a preset, or at the default one for the maze.
    GoToPreset(Option<Preset>),
    /// Moves the camera so that the maze fills the figure.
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
    /// Flies for a time. `thrust` is right, up and forward.
    Fly {
        thrust: DVec3,
        secs: f64,
    },
    SetFlightSettings(FlightSettings),
    /// Captures the mouse for looking around, or releases it.
    ToggleMouseCapture,
    ClearTrail,

    /// Replaces the cuts by a clip that removes the half nearer the camera.
    ClipAlong(Axis),
    SetClip(Axis, AxisClip),
    /// Moves the active clip by so many layers.
    MoveClip(i32),
    /// Sets the oblique plane's normal and offset, or removes it.
    SetPlane(Option<[f64; 4]>),
    /// Moves the oblique plane by so many cells.
    MovePlane(i32),
    TurnPlaneToCamera,
    /// Moves a side of the cutaway by so many layers.
    MoveCutaway(CutawaySide, i32),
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
    /// Sets the background of the working view, and that of the figure if it was the same.
    SetViewBackground(Rgb),
    /// Thins the walls, or makes them whole again.
    ToggleThickness,
    NextConflictMode,
    GoToConflict {
        forward: bool,
    },
    /// Clicks on a cell, or on nothing.
    Click(Option<Cell>),
    /// Shows the cells that the coin would change, before or after it is flipped, or hides them.
    ShowChanges(Option<bool>),
    TogglePickingRoute,

    SetFigureKind(FigureKind),
    /// Changes a setting of the figure's sections just as the flag of `slice` would.
    SetSectionSetting(Key, String),
    /// Changes the size, the colours or the font of the figure on screen, which may be the page of panels.
    SetPageSettings(Figure),
    ShowPage,
    AddPanel,
    AddViewsAsPanels,
    /// Makes a panel the scene, or lets go of the picked one.
    PickPanel(Option<usize>),
    ChangePage(PageEdit),
    /// Gives an offset to a label of a panel.
    MoveLabelOf {
        panel: usize,
        label: usize,
        offset: DVec2,
    },
    /// Labels the selected cell.
    AddLabel,
    /// Gives a label another text. With none, the label is removed.
    RewordLabel(usize, String),
    /// Gives a label an offset, or lets it place itself.
    MoveLabel(usize, Option<DVec2>),

    // A `usize` in this group is an index into the scene's views.
    AddView,
    GoToView(usize),
    /// Gives a view the current camera and cuts.
    UpdateView(usize),
    RenameView(usize, String),
    SetViewTitle(usize, String),
    /// Sets the seconds of the leg to a view, and of the pause there.
    TimeView(usize, [f64; 2]),
    SwapViews(usize, usize),
    DeleteView(usize),
    SetVideoSettings(VideoSettings),
    Preview(Motion),

    Sweep(Axis),
    /// Plays or pauses the generation.
    ToggleGrowth,
    /// Pauses it with so many cells made.
    GrowTo(u64),
    StepGrowth(Stride, i64),
    GrowToNextConflict,
    SetGrowthSpeed(f64),
    StopStepping,
    FlyRoute,
    FlyToSelection,
    StopPlayback,

    SetMeshSettings(MeshSettings),
    Save(SaveRequest),
    Screenshot(ScreenshotTarget),
    Open(PathBuf),
    /// Opens a volume that needs a choice of how to read it.
    OpenWith(PathBuf, ReadOptions),
    AskHowToRead,
    /// Looks through the volume in question with another array, channel or wall.
    Survey(ReadOptions),
    /// Looks in this file or folder for the volume that the window has asked for.
    LocateVolume(PathBuf),
    AskWhereVolumeIs,
    /// Gives up the file that the window has asked about.
    DismissQuestion,
    Reload,
    AskWhereToSave,
    AskWhatToOpen,
    /// Cancels every export, so that a closing window need not wait.
    CancelExports,
    /// Closes the window once its files are written.
    Quit,
    StayOpen,

    ShowTab(Tab),
    TogglePanels,
    ToggleSections,
    ToggleFullScreen,
    ToggleHelp,
    ToggleKey,
    DismissHint,
    /// Withdraws the offer to reopen the last scene.
    DeclineLastScene,
    /// Releases the mouse, or else backs out of whatever else is going on.
    Escape,
}

impl Action {
    /// Whether the user is steering the camera directly.
    pub(super) fn moves_camera(&self) -> bool {
        matches!(self, Self::Orbit(_) | Self::Pan(_) | Self::Zoom { .. } | Self::LookAround(_) | Self::Fly { .. })
    }

    /// How the action is grouped into undo steps. Those that a slider, a drag or a playback repeats make one step.
    pub(super) fn undo_grouping(&self) -> UndoGrouping {
        use Action::*;
        match self {
            // These move through the history, and must not add to it.
            Undo | Redo => UndoGrouping::AmendLast,
            // Coasting to a halt is no new deed, whatever has happened since the key was released.
            Fly { thrust: DVec3::ZERO, .. } => UndoGrouping::AmendLast,
            SetSetting(..) | SetCamera(_) | SetStyle(_) | SetFigure(_) | SetViewBackground(_) => {
                UndoGrouping::PartOfGesture
            }
            SetClip(..) | SetPlane(_) | MovePlane(_) | MoveCutaway(..) | GrowTo(_) | TimeView(..) | MoveLabel(..)
            | FlyRoute => UndoGrouping::PartOfGesture,
            MoveLabelOf { .. } | SetSectionSetting(..) | SetPageSettings(_) => UndoGrouping::PartOfGesture,
            _ if self.moves_camera() => UndoGrouping::PartOfGesture,
            _ => UndoGrouping::NewStep,
        }
    }

    /// Whether the action stores what is on screen, so that a preview must first hand its moment over to the scene.
    pub(super) fn freezes_preview(&self) -> bool {
        matches!(self, Self::AddView | Self::UpdateView(_)) || *self == Self::SAVE_FIGURE
    }

    /// Whether a preview goes on, unless the action itself ends it.
    pub(super) fn keeps_preview(&self) -> bool {
        self.keeps_message()
            || matches!(
                self,
                Self::Escape
                    | Self::Cancel
                    | Self::Screenshot(_)
                    | Self::Save(SaveRequest::Screenshot(_))
                    | Self::ToggleHelp
                    | Self::ToggleKey
                    | Self::ToggleSections
                    | Self::ToggleMouseCapture
                    | Self::TogglePanels
                    | Self::ToggleFullScreen
            )
    }

    /// Whether the last message is still worth reading afterwards.
    pub(super) fn keeps_message(&self) -> bool {
        self.moves_camera() || matches!(self, Self::ShowTab(_) | Self::DismissHint | Self::ChooseSection(_))
    }
}
