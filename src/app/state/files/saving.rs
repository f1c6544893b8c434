//! Saves files from the window, and shows the file dialogs.
//!
//! What can be checked quickly is checked at once. A background job then writes the file, from a copy of the scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::state::{DialogResult, FailedJob, FigureKind, FinishedExport, Job, SaveFormat, SaveRequest, State};
use crate::error::{Context, Failure, Result, failed};
use crate::export::{
    AnimationFile, AnyFigure, DataFile, Inputs, Output, Written, format_of, save_plot, save_screenshot,
};
use crate::maze::Maze;
use crate::named::Named;
use crate::progress::Progress;
use crate::render::{MazeRenderer, MazeVolumes, PreparedScene};
use crate::scene::io::{Content, Destination, rule_file_text};
use crate::scene::{Pose, Scene, io, layout};

const NO_MAZE_YET: &str = "there is no maze to save yet";

impl State {
    /// The scene as it is saved: with its defaults resolved, and the camera rounded so that it is short enough to read.
    pub fn scene_to_save(&self) -> Result<Scene> {
        /// The camera's coordinates are rounded to four decimal places.
        const ROUNDING_SCALE: f64 = 1e4;
        /// A camera that is nearer its target than this, in cells, is not rounded, since that would turn it.
        const MIN_DISTANCE: f64 = 0.1;
        let mut scene = layout::resolve_defaults(&self.scene, self.maze().as_deref())?;
        let pose = layout::camera_pose(&scene);
        if pose.distance() > MIN_DISTANCE {
            // Adding zero turns -0 into 0.
            let [eye, look_at] =
                [pose.eye, pose.look_at].map(|point| (point * ROUNDING_SCALE).round() / ROUNDING_SCALE + 0.0);
            scene.camera.place(Pose { eye, look_at });
        }
        Ok(scene)
    }

    /// Starts to write a file.
    pub fn save(&mut self, request: SaveRequest) -> Result<()> {
        let job = match &request {
            SaveRequest::Numbered(format) => self.export_to(self.numbered_output("entombed", format.name())?)?,
            SaveRequest::As(path) => self.export_as(path)?,
            SaveRequest::Figure(kind, format) => {
                let stem = match kind {
                    FigureKind::View => "entombed",
                    FigureKind::Sections(..) => "entombed-section",
                    FigureKind::Explanation => "entombed-why",
                    FigureKind::Table => "entombed-rules",
                };
                let figure = AnyFigure::Single(self.scene_as(kind)?.into());
                self.export_figure(self.numbered_output(stem, format.name())?, figure)?
            }
            SaveRequest::Plot(plot, format) => {
                let output = self.numbered_output("entombed-plot", format.name())?;
                let mut scene = self.scene_as(&FigureKind::Table)?;
                scene.figure.title.clear();
                let plot = plot.clone();
                self.start_export(move |progress| save_plot(output, &plot, &scene.figure, progress))
            }
            SaveRequest::Screenshot(image) => {
                let output = self.numbered_output("entombed-screenshot", "png")?;
                let image = image.clone();
                self.start_export(move |_| save_screenshot(output, &image))
            }
            SaveRequest::Rules => self.export_rules()?,
        };
        self.exports.start(request, job);
        self.clear_status();
        Ok(())
    }

    pub fn receive_exports(&mut self) {
        while let Some(FinishedExport { request, path, outcome }) = self.exports.take_finished() {
            if let Some(path) = path
                && holds_scene(&path)
            {
                self.add_recent(&path);
            }
            if let Some(text) = self.report_job(outcome, FailedJob::Export(request)) {
                self.show_message(text);
            }
        }
    }

    /// Saves the scene when the window cannot go on, and returns an error that says where it is.
    pub fn rescue(&self, cause: &Failure) -> Failure {
        let save_in = |folder: &Path| {
            let output = Output::numbered(folder, "entombed-rescued", "toml")?;
            let text = io::to_toml(&self.scene_to_save()?, Destination::SceneFile(output.path()));
            output.save_text(&text)
        };
        match save_in(&self.exports.folder).or_else(|_| save_in(&std::env::temp_dir())) {
            Ok(path) => failed!("{cause}. The scene is saved in {}; open that to carry on", path.display()),
            Err(error) => failed!("{cause}, and the scene could not be saved: {error}"),
        }
    }

    /// Starts to write a file of the user's choice. A figure that is saved over itself stays what it is, with all its panels.
    fn export_as(&self, path: &Path) -> Result<Job<Written>> {
        let format: SaveFormat = format_of(path)?;
        let file = self.document.file.as_deref();
        let page = self.page();
        let scenes = [page.as_ref().map_or(&[][..], |page| &page.panels), std::slice::from_ref(&self.scene)].concat();
        let inputs = Inputs::new(file, &scenes);
        if !holds_scene(path) {
            let content = if format == SaveFormat::Apng { Content::Animation } else { Content::Data };
            return self.export_to(inputs.create_output(path, content)?);
        }
        let replaces_itself = file.is_some_and(|file| io::is_same_file(file, path));
        let figure = match page {
            Some(page) if replaces_itself => AnyFigure::Composed(page.into()),
            _ if replaces_itself && self.document.kind != FigureKind::View => {
                AnyFigure::Single(self.document.kind.applied_to(self.scene_to_save()?).into())
            }
            _ => self.figure_for(format)?,
        };
        self.export_figure(inputs.create_output(path, figure.content())?, figure)
    }

    /// The figure on screen. Outside the Export tab, a scene file is always that of the 3D view.
    fn figure_for(&self, format: SaveFormat) -> Result<AnyFigure> {
        if format == SaveFormat::Toml && !self.shows_picture() {
            return Ok(AnyFigure::Single(self.scene_to_save()?.into()));
        }
        self.current_figure()
    }

    /// Starts to write whatever the output's extension stands for: the scene, a figure, a video or the maze's data.
    fn export_to(&self, output: Output) -> Result<Job<Written>> {
        let format: SaveFormat = format_of(output.path())?;
        if holds_scene(output.path()) {
            return self.export_figure(output, self.figure_for(format)?);
        }
        let scene = self.scene_to_save()?;
        let maze = self.maze_to_export()?;
        let mut renderer = MazeRenderer::new(self.backend.clone());
        if SaveFormat::VIDEOS.iter().any(|&(video_format, _)| video_format == format) {
            let animation = self.layout.video.animation();
            let scene = self.layout.video.prepared(scene)?;
            return Ok(self.start_export(move |progress| {
                let file = AnimationFile::single(output, animation, &scene)?;
                let prepared = maze.prepare(&scene, progress)?;
                file.save(&mut renderer, &prepared, progress)
            }));
        }
        let file = DataFile::new(output, self.layout.mesh.options_for(format), &scene)?;
        Ok(self.start_export(move |progress| file.save(&scene, &*maze.on_cpu(&scene, progress)?, progress)))
    }

    fn export_figure(&self, output: Output, figure: AnyFigure) -> Result<Job<Written>> {
        if format_of(output.path()) == Ok(SaveFormat::Toml) {
            figure.scenes().iter().try_for_each(io::check_can_be_reopened)?;
            let destination = Destination::SceneFile(output.path());
            let text = match &figure {
                AnyFigure::Single(scene) => io::to_toml(scene, destination),
                AnyFigure::Composed(page) => io::composition_to_toml(page, destination),
            };
            return Ok(self.start_export(move |_| output.save_text(&text)));
        }
        let (mut renderer, mazes) = (MazeRenderer::new(self.backend.clone()), self.mazes_for_figure());
        Ok(self.start_export(move |progress| figure.save(output, &mut renderer, &mazes, progress)))
    }

    fn maze_to_export(&self) -> Result<MazeToExport> {
        Ok(MazeToExport { volumes: self.volumes().cloned().context(NO_MAZE_YET)?, cpu_maze: self.maze() })
    }

    fn export_rules(&self) -> Result<Job<Written>> {
        let output = self.numbered_output("entombed-rules", "toml")?;
        let rules = self.pending_scene().source.rules().set();
        Ok(self.start_export(move |_| output.save_text(&rule_file_text(&rules))))
    }

    fn numbered_output(&self, stem: &str, extension: &str) -> Result<Output> {
        Output::numbered(&self.exports.folder, stem, extension)
    }

    fn start_export<T: Into<Written>>(
        &self,
        write: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<Written> {
        Job::start(&self.waker, |progress| write(progress).map(Into::into))
    }

    /// Shows the system's dialog for saving a file.
    pub fn ask_where_to_save(&mut self) {
        let dialog = self.file_dialog().add_filter("entombed", SaveFormat::NAMES).set_file_name("figure.png");
        let dialog = dialog.add_filter("all files", &["*"]);
        self.wait_for_dialog(dialog.save_file(), DialogResult::Save);
    }

    /// Shows the system's dialog for opening a file.
    pub fn ask_what_to_open(&mut self) {
        let extensions =
            ["toml", "png", "pdf", "svg", "tif", "tiff", "npy", "npz", "vox", "txt", "csv", "tsv", "map", "json"];
        let dialog = self.file_dialog().add_filter("scenes, figures, volumes and rules", &extensions);
        let dialog = dialog.add_filter("all files", &["*"]);
        self.wait_for_dialog(dialog.pick_file(), DialogResult::Open);
    }

    /// Shows the system's dialog for the volume that a file needs.
    pub fn ask_where_volume_is(&mut self) {
        self.wait_for_dialog(self.file_dialog().pick_file(), DialogResult::Locate);
    }

    fn file_dialog(&self) -> rfd::AsyncFileDialog {
        let dialog = rfd::AsyncFileDialog::new().set_directory(&self.exports.folder);
        match self.exports.dialog_parent.upgrade() {
            Some(window) => dialog.set_parent(&*window),
            None => dialog,
        }
    }

    /// Waits for a dialog in the background. Some systems want it created on the main thread, but any thread may wait.
    fn wait_for_dialog(
        &mut self,
        answer: impl Future<Output = Option<rfd::FileHandle>> + Send + 'static,
        to_result: fn(PathBuf) -> DialogResult,
    ) {
        let job = Job::start(&self.waker, move |_| match pollster::block_on(answer) {
            Some(file) => Ok(to_result(file.path().into())),
            None => Ok(DialogResult::Nothing),
        });
        self.exports.dialog = Some(job);
    }

    pub fn receive_dialog(&mut self) {
        let Some(result) = Job::finish(&mut self.exports.dialog) else { return };
        let outcome = match result {
            Ok(DialogResult::Open(path)) => self.open_file(&path, Default::default()),
            Ok(DialogResult::Locate(path)) => self.locate_volume(path),
            Ok(DialogResult::Save(path)) => self.save(SaveRequest::As(path)),
            Err(error) => Err(error.context("the file dialog failed, so type the path in the Export tab")),
            Ok(DialogResult::Nothing) => {
                self.show_message("No file was chosen. If no dialog appeared, type the path in the Export tab");
                return;
            }
        };
        self.report(outcome);
    }
}

/// The maze on screen, as an export's job takes it along.
struct MazeToExport {
    volumes: MazeVolumes,
    /// This is `None` if the maze has not been read back from the GPU yet.
    cpu_maze: Option<Arc<Maze>>,
}

impl MazeToExport {
    fn on_cpu(&self, scene: &Scene, progress: &Progress) -> Result<Arc<Maze>> {
        match &self.cpu_maze {
            Some(maze) => Ok(maze.clone()),
            None => self.volumes.read_back(&scene.source, progress),
        }
    }

    fn prepare(&self, scene: &Scene, progress: &Progress) -> Result<PreparedScene> {
        let maze = self.on_cpu(scene, progress)?;
        PreparedScene::from_parts(scene, &self.volumes, Some(maze), progress)
    }
}

/// Whether a saved file can be opened again as a scene.
fn holds_scene(path: &Path) -> bool {
    format_of(path).is_ok_and(|format: SaveFormat| format == SaveFormat::Toml || format.is_figure())
}
