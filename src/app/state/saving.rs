//! Saving files from the window, and asking for one.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::State;
use crate::app::values::{DialogResult, FailedJob, Job, SaveFormat, SaveRequest};
use crate::export::{
    AnimationFile, DataFile, FigureFormat, Output, SliceFile, Written, format_of, save_explanation, save_figure,
};
use crate::maze::ImportedVolume;
use crate::named::Named;
use crate::progress::Progress;
use crate::render::gpu::{GpuRenderer, PreparedScene};
use crate::scene::io::rule_file_text;
use crate::scene::{Cut, Pose, Scene, SliceSettings, io, layout};

/// One argument of a command line, quoted so that the shell passes it on unchanged.
fn shell_word(word: &str) -> String {
    let is_plain =
        |symbol: char| symbol.is_ascii_alphanumeric() || "-_.:=/".contains(symbol) || symbol == ',' && !cfg!(windows);
    match () {
        () if !word.is_empty() && word.chars().all(is_plain) => word.into(),
        // As PowerShell reads it.
        () if cfg!(windows) => format!("'{}'", word.replace('\'', "''")),
        () => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

impl State {
    /// The scene as it is saved, with a camera short enough to read.
    pub fn scene_to_save(&self) -> Result<Scene> {
        let mut scene = layout::resolve_defaults(&self.scene, self.maze().as_deref())?;
        let pose = layout::camera_pose(&scene);
        let [eye, look_at] = [pose.eye, pose.look_at].map(|point| (point * 1e4).round() / 1e4 + 0.0);
        if pose.distance() > 0.1 {
            scene.camera.place(Pose { eye, look_at });
        }
        Ok(scene)
    }

    /// The command that draws this figure to `path`.
    pub fn command_line(&self, path: &str) -> Result<String> {
        let path = if path.starts_with('-') { format!("./{path}") } else { path.into() };
        let words = ["entombed".into(), "render".into()]
            .into_iter()
            .chain(self.volume_arguments()?)
            .chain(self.scene_to_save()?.flags())
            .chain(["-o".into(), path]);
        Ok(words.map(|word: String| shell_word(&word)).collect::<Vec<_>>().join(" "))
    }

    fn volume_arguments(&self) -> Result<Vec<String>> {
        let Some(ImportedVolume { origin, .. }) = self.scene.source.volume() else { return Ok(Vec::new()) };
        let path = origin
            .path
            .as_ref()
            .context("this volume has no file of its own; save the scene, and give that to render")?;
        let threshold = origin.threshold.map(|threshold| format!("--threshold={threshold}"));
        Ok([path.display().to_string()].into_iter().chain(threshold).collect())
    }

    pub fn save(&mut self, saving: SaveRequest) -> Result<()> {
        let folder = &self.exports.folder;
        let job = match &saving {
            SaveRequest::Numbered(format) => self.save_to(Output::numbered(folder, "entombed", format.name())?)?,
            SaveRequest::As(path) => {
                format_of::<SaveFormat>(path)?;
                self.save_to(Output::create(path)?)?
            }
            SaveRequest::Section(cut, slices, format) => self.save_section(*cut, slices.clone(), *format)?,
            SaveRequest::Explanation(format) => {
                let (mut scene, maze) = (self.scene_to_save()?, self.maze().context("there is no maze to save yet")?);
                scene.reset_figure_for_2d();
                let output = Output::numbered(folder, "entombed-why", format.name())?;
                self.export(move |progress| save_explanation(output, &scene, &maze, progress))
            }
            SaveRequest::Rules => {
                let (output, rules) =
                    (Output::numbered(folder, "entombed-rules", "toml")?, self.pending_scene().source.rules().set());
                self.export(move |_| output.save_text(&rule_file_text(&rules)))
            }
        };
        self.exports.start(saving, job);
        (self.message, self.failed_job) = (None, None);
        Ok(())
    }

    /// Shows the system's dialog for saving or for opening. Some systems want it made on the main thread; any thread may
    /// wait for it.
    pub fn ask_for_file(&mut self, is_saving: bool) {
        fn choice(file: Option<rfd::FileHandle>, of_path: fn(PathBuf) -> DialogResult) -> Result<DialogResult> {
            Ok(file.map_or(DialogResult::Nothing, |file| of_path(file.path().into())))
        }
        let dialog = rfd::AsyncFileDialog::new().set_directory(&self.exports.folder);
        self.exports.dialog = Some(if is_saving {
            let answer = dialog.add_filter("entombed", SaveFormat::NAMES).set_file_name("figure.png").save_file();
            Job::start(&self.waker, move |_| choice(pollster::block_on(answer), DialogResult::Save))
        } else {
            let answer = dialog
                .add_filter(
                    "scenes, figures, volumes and rules",
                    &["toml", "png", "pdf", "svg", "tif", "tiff", "npy", "vox", "txt"],
                )
                .pick_file();
            Job::start(&self.waker, move |_| choice(pollster::block_on(answer), DialogResult::Open))
        });
    }

    pub(super) fn receive_files(&mut self) {
        while let Some((saving, path, outcome)) = self.exports.take_finished() {
            let can_be_opened = |path: &PathBuf| {
                format_of(path).is_ok_and(|format: SaveFormat| format == SaveFormat::Toml || format.is_figure())
            };
            path.filter(can_be_opened).inspect(|path| self.add_recent(path));
            self.report_job(outcome, FailedJob::Export(saving)).into_iter().for_each(|text| self.show_message(text));
        }
        let opened = self.receive_opened(std::time::Duration::ZERO);
        self.report(opened);
        let outcome = match Job::finish(&mut self.exports.dialog) {
            Some(Ok(DialogResult::Open(path))) => self.open_file(&path, None),
            Some(Ok(DialogResult::Save(path))) => self.save(SaveRequest::As(path)),
            Some(_) => {
                return self.show_message("No file was chosen. If no dialog appeared, type the path in the Export tab");
            }
            None => return,
        };
        self.report(outcome);
    }

    fn export<T: Into<Written>>(&self, write: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Job<Written> {
        Job::start(&self.waker, |progress| write(progress).map(Into::into))
    }

    fn save_to(&self, output: Output) -> Result<Job<Written>> {
        let (scene, gpu, maze, gpu_maze) =
            (self.scene_to_save()?, self.gpu.clone(), self.maze(), self.gpu_maze().cloned());
        let format: SaveFormat = format_of(output.path())?;
        if format == SaveFormat::Toml {
            let scene = io::with_relative_paths(&scene, output.path());
            return Ok(self.export(move |_| output.save_text(&io::to_toml(&scene))));
        }
        let gpu_maze = gpu_maze.context("there is no maze to save yet")?;
        let on_cpu = {
            let (gpu, gpu_maze, source) = (gpu.clone(), gpu_maze.clone(), scene.source.clone());
            move |progress: &Progress| {
                maze.map_or_else(|| gpu_maze.read_back(&gpu, &source, progress).map(Into::into), Ok)
            }
        };
        if format.is_figure() {
            return Ok(self.export(move |progress| {
                let prepared = PreparedScene::from_parts(&gpu, &scene, &gpu_maze, Some(on_cpu(progress)?), progress)?;
                save_figure(output, &mut GpuRenderer::for_window(&gpu), &prepared, progress).map(|saved| saved.path)
            }));
        }
        if SaveFormat::VIDEOS.iter().any(|&(film, _)| film == format) {
            let (animation, scene) = (self.layout.video.animation(), self.layout.video.prepared(scene)?);
            return Ok(self.export(move |progress| {
                let file = AnimationFile::single(output, animation, &scene)?;
                let prepared = PreparedScene::from_parts(&gpu, &scene, &gpu_maze, Some(on_cpu(progress)?), progress)?;
                file.save(&mut GpuRenderer::for_window(&gpu), &prepared, progress)
            }));
        }
        let file = DataFile::new(output, None, &scene)?;
        Ok(self.export(move |progress| file.save(&scene, &*on_cpu(progress)?, progress)))
    }

    fn save_section(&self, cut: Cut, slices: SliceSettings, format: FigureFormat) -> Result<Job<Written>> {
        let (maze, route) = (self.maze().context("there is no maze to save yet")?, self.route().to_vec());
        let mut scene = Scene { cut, slices, ..self.scene_to_save()?.into_slice() };
        scene.style.wall_color = None;
        let file = SliceFile::new(Output::numbered(&self.exports.folder, "entombed-section", format.name())?, &scene)?;
        Ok(self.export(move |progress| file.save(&scene, &maze, &route, progress)))
    }

    /// Keeps the scene when the window cannot go on, and says where.
    pub fn rescue(&self, cause: &anyhow::Error) -> anyhow::Error {
        let save_in = |folder: &Path| {
            Output::numbered(folder, "entombed-rescued", "toml")?.save_text(&io::to_toml(&self.scene_to_save()?))
        };
        match save_in(&self.exports.folder).or_else(|_| save_in(&std::env::temp_dir())) {
            Ok(path) => anyhow::anyhow!("{cause:#}. The scene is saved in {}; open that to carry on", path.display()),
            Err(error) => anyhow::anyhow!("{cause:#}, and the scene could not be saved: {error:#}"),
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn the_shell_reads_a_quoted_word_back_unchanged() {
        for word in ["plain-1,2", "#e5421a", "my fig's $(date) `id` \"x\" \\ *.png", "図;\n&", ""] {
            let script = format!("printf %s {}", super::shell_word(word));
            assert_eq!(
                std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout,
                word.as_bytes()
            );
        }
    }
}
