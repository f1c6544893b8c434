//! The recovery files: each window saves one for each document that it opens, so that no work is lost.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::app::state::save_text;
use crate::error::Result;
use crate::maze::Rules;
use crate::named::{Named, named_enum};
use crate::scene::{Scene, io};

/// The files in which earlier releases kept the last scene.
const OLDER_NAMES: [&str; 2] = ["last-scene.toml", "scene-before-last.toml"];
const PREFIX: &str = "recovery-";

named_enum! {
    /// How much would be lost with a scene. A file makes room only among its own kind, so looking never evicts work.
    #[derive(Default, PartialOrd, Ord)]
    pub enum Effort {
        /// At most the camera has moved.
        #[default]
        Opened = "opened",
        /// The maze, the cuts or the marks were changed.
        Explored = "explored",
        /// Views were kept, rules edited, or a figure set up.
        Edited = "edited",
    }
}

impl Effort {
    /// What went into changing one scene into the other.
    pub fn between(opened: &Scene, scene: &Scene) -> Self {
        let own_rules = |scene: &Scene| {
            let rules = Some(scene.source.rules().clone()).filter(|rules| matches!(rules, Rules::Custom(_)));
            (rules, scene.source.recipe().map(|recipe| recipe.priority).filter(|&priority| priority != [1, 2, 3]))
        };
        let colors = |Scene { style, .. }: &Scene| (style.wall_color, style.cut_color, style.conflict_color);
        let has_new_rules = own_rules(scene) != own_rules(opened) && own_rules(scene) != (None, None);
        if has_new_rules
            || scene.views != opened.views
            || scene.labels != opened.labels
            || scene.figure != opened.figure
            || colors(scene) != colors(opened)
        {
            Self::Edited
        } else if (Scene { camera: opened.camera, ..scene.clone() }) != *opened {
            Self::Explored
        } else {
            Self::Opened
        }
    }

    fn files_to_keep(self) -> usize {
        match self {
            Self::Opened => 2,
            Self::Explored => 5,
            Self::Edited => 10,
        }
    }

    /// The name of a document's recovery file of this kind.
    pub fn file_name(self, document_id: u64) -> String {
        format!("{PREFIX}{document_id:016x}.{}.toml", self.name())
    }
}

#[derive(Clone, Debug)]
pub struct RecoveryFile {
    pub path: PathBuf,
    effort: Effort,
    saved_at: SystemTime,
}

impl RecoveryFile {
    /// The recovery files in a folder, the newest first.
    pub fn list(folder: &Path) -> Vec<Self> {
        let mut files: Vec<_> =
            folder.read_dir().into_iter().flatten().flatten().filter_map(|entry| Self::at(entry.path())).collect();
        files.sort_by_key(|file| std::cmp::Reverse(file.saved_at));
        files
    }

    pub fn at(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let effort = if OLDER_NAMES.contains(&name) {
            Effort::Edited
        } else {
            Effort::from_name(name.strip_prefix(PREFIX)?.strip_suffix(".toml")?.split_once('.')?.1).ok()?
        };
        // Reading a pipe could wait for ever.
        let saved_at = path.metadata().ok().filter(|metadata| metadata.is_file())?.modified().ok()?;
        Some(Self { path, effort, saved_at })
    }

    /// Saves a scene's text under a line that says what it shows, and removes the files that this one supersedes.
    pub fn save(path: &Path, document_id: u64, effort: Effort, description: &str, text: &str) -> Result<()> {
        save_text(path, &format!("# {description}\n{text}"))?;
        // A file with more effort in it stays, since it has what the user has undone or left since.
        let lesser = Effort::ALL.iter().filter(|&&other| other < effort);
        let superseded = lesser.map(|other| path.with_file_name(other.file_name(document_id)));
        let others = Self::list(path.parent().unwrap_or(path))
            .into_iter()
            .filter(|file| file.effort == effort && file.path != path);
        for path in superseded.chain(others.skip(effort.files_to_keep() - 1).map(|file| file.path)) {
            // Another window may have removed it.
            let _ = std::fs::remove_file(path);
        }
        Ok(())
    }

    /// When the scene was saved and what it shows, as in "3 hours ago: 9×9×9, paper-3d rules, seed 1; 2 views".
    pub fn title(&self) -> String {
        let text = std::fs::File::open(&self.path).ok().and_then(|file| io::read_text(file).ok()).unwrap_or_default();
        let description = text.lines().next().and_then(|line| line.strip_prefix("# ")).unwrap_or("a scene");
        let views = match text.lines().filter(|line| line.starts_with("[[") && line.ends_with("view]]")).count() {
            0 => String::new(),
            1 => "; 1 view".into(),
            count => format!("; {count} views"),
        };
        format!("{}: {description}{views}", self.age())
    }

    fn age(&self) -> String {
        match self.saved_at.elapsed().unwrap_or_default().as_secs() / 60 {
            0..2 => "Just now".into(),
            minutes @ 2..120 => format!("{minutes} minutes ago"),
            minutes @ 120..2880 => format!("{} hours ago", minutes / 60),
            minutes => format!("{} days ago", minutes / 1440),
        }
    }
}
