//! Keeps an output from destroying a file that it is made from.

use std::path::{Path, PathBuf};

use same_file::Handle;

use super::output::Output;
use crate::error::{Result, require};
use crate::import::STANDARD_INPUT;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::io::{Content, NeededVolumes, OpenOptions, is_same_file, open_file};

/// The files that a piece of work reads.
pub struct Inputs {
    /// The file that the whole scene comes from. It is the only one that may be replaced, and only by its own kind.
    document: Option<PathBuf>,
    others: Vec<PathBuf>,
    lacks_font: bool,
}

impl Inputs {
    /// The document, and the volumes and font files of the scenes.
    pub fn new(document: Option<&Path>, scenes: &[Scene]) -> Self {
        let volumes = scenes.iter().filter_map(|scene| scene.source.volume()?.origin.file());
        let fonts = scenes.iter().filter_map(|scene| scene.figure.font.path());
        Self {
            document: document.map(Into::into),
            others: volumes.chain(fonts).chain(document).map(Into::into).collect(),
            lacks_font: scenes.iter().any(|scene| scene.figure.font.problem().is_some()),
        }
    }

    pub fn with(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.others.extend(paths.into_iter().map(Into::into));
        self
    }

    /// Opens an output, unless [`Self::check`] refuses it.
    pub fn create_output(&self, path: &Path, content: Content) -> Result<Output> {
        self.check(path, content)?;
        Output::create(path)
    }

    /// Fails if writing this content to `output` would lose any of an input.
    pub fn check(&self, output: &Path, content: Content) -> Result<()> {
        let shown = output.display();
        if let Some(document) = self.document.as_deref().filter(|document| is_same_file(document, output))
            && let Some(stored) = stored_content(document, output, content)
        {
            require!(
                stored == content,
                "cannot write {shown}: it is also the input, and holds {}, which {} would replace; choose another name",
                stored.title(),
                content.title()
            );
            let is_scene_file = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
            require!(
                is_scene_file || !self.lacks_font,
                "cannot write {shown}: it is also the input, and would lose its font; choose another name or font"
            );
            return Ok(());
        }
        require!(
            !self.others.iter().any(|input| is_read_from(input, output)),
            "cannot write {shown}: it is also an input, which would be lost; choose another name"
        );
        Ok(())
    }
}

/// What a scene or a figure holds, if it is to be replaced by a scene or a figure in its own format.
fn stored_content(document: &Path, output: &Path, content: Content) -> Option<Content> {
    let real_path = document.canonicalize().ok()?;
    if content == Content::Data || !real_path.extension()?.eq_ignore_ascii_case(output.extension()?) {
        return None;
    }
    let options = OpenOptions { needed_volumes: NeededVolumes::None, ..OpenOptions::default() };
    let opened = open_file(document, &options, &Progress::default()).ok()?;
    (!opened.is_volume()).then_some(opened.content)
}

/// Whether an input is this file. Standard input is, if the shell has redirected it from there.
fn is_read_from(input: &Path, file: &Path) -> bool {
    if input != STANDARD_INPUT {
        return is_same_file(input, file);
    }
    file.is_file() && Handle::stdin().is_ok_and(|stdin| Handle::from_path(file).is_ok_and(|handle| handle == stdin))
}
