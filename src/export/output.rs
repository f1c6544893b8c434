//! The one way that files are written: beside the target, then renamed, so that a failure leaves the old file whole.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

use crate::error::invalid;
use crate::named::Named;

/// The files that are being written, for the signal handler to remove.
static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn partial_files() -> MutexGuard<'static, Vec<PathBuf>> {
    PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn clean_up_and_exit() {
    const INTERRUPTED: i32 = 130;
    let files = partial_files();
    files.iter().for_each(|path| drop(std::fs::remove_file(path)));
    std::process::exit(INTERRUPTED);
}

/// Makes an interrupt leave no litter. Without its handlers the program still works, so their failure is ignored.
pub fn remove_partial_files_on_signals() {
    #[cfg(windows)]
    let _ = ctrlc::set_handler(clean_up_and_exit);
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
        // `nohup` takes the terminal away and ignores hang-ups, which a handler would undo.
        let hang_up = std::io::IsTerminal::is_terminal(&std::io::stderr()).then_some(SIGHUP);
        // Once caught, passing the limit on file size is an error from `write` rather than sudden death.
        if let Ok(mut signals) =
            signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up))
        {
            let watch = move || signals.forever().filter(|&signal| signal != SIGXFSZ).for_each(|_| clean_up_and_exit());
            let _ = std::thread::Builder::new().spawn(watch);
        }
    }
}

/// The format that a path's extension names, in any letter case.
pub fn format_of<Format: Named>(path: &Path) -> crate::error::Result<Format> {
    Format::from_name(&path.extension().unwrap_or_default().to_string_lossy())
        .map_err(|_| invalid!("cannot write {}: its name must end in .{}", path.display(), Format::NAMES.join(" or .")))
}

/// A typed path with `~` as the home folder, for where no shell has seen to that.
pub fn expand_home(typed: PathBuf) -> PathBuf {
    let within_home = typed.strip_prefix("~").ok().filter(|_| !Path::new("~").exists());
    within_home.zip(std::env::home_dir()).map(|(rest, home)| home.join(rest)).unwrap_or(typed)
}

/// A file that has been written, and what the user should know of it.
pub struct Written {
    pub path: PathBuf,
    pub notes: Vec<String>,
}

impl From<PathBuf> for Written {
    fn from(path: PathBuf) -> Self {
        Self { path, notes: Vec::new() }
    }
}

/// A file to be written. Making one proves that the folder can be written to, so do that before the work.
pub struct Output {
    /// As the user gave it.
    path: PathBuf,
    /// With links followed, so that a link stays a link.
    target: PathBuf,
    partial: Option<TempPath>,
    /// For a numbered file, the stem and extension to count on with if its name is taken.
    numbering: Option<(String, String)>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        let open = || {
            let dangling_link = |_| path.read_link().map(|link| path.with_file_name("").join(link));
            let target = path.canonicalize().or_else(dangling_link).unwrap_or_else(|_| path.into());
            let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            ensure!(folder.is_dir(), "the folder {} does not exist; create it or choose another", folder.display());
            let existing = match target.metadata() {
                Ok(existing) if !existing.is_file() => bail!("it is a folder or a device; give the name of a file"),
                Ok(existing) if existing.permissions().readonly() => bail!("it is read-only; choose another name"),
                Err(error) if error.kind() != std::io::ErrorKind::NotFound => return Err(error.into()),
                existing => existing.ok(),
            };
            let mut files = partial_files();
            let (file, partial) = (tempfile::Builder::new().prefix(".entombed-").suffix(".partial"))
                .make_in(folder, |path| std::fs::File::create_new(path))
                .map_err(|error| anyhow::anyhow!("{error}; choose a folder that you can write to"))?
                .into_parts();
            if let Some(existing) = existing {
                file.set_permissions(existing.permissions())?;
            }
            files.push(partial.to_path_buf());
            Ok(Self { path: path.into(), target, partial: Some(partial), numbering: None })
        };
        open().with_context(|| format!("cannot write {}", path.display()))
    }

    /// A file in `folder` named `stem-001.extension` or with the next free number, which never replaces another.
    pub fn numbered(folder: &Path, stem: &str, extension: &str) -> Result<Self> {
        let mut output = Self::create(&free_name(folder, stem, extension))?;
        output.numbering = Some((stem.into(), extension.into()));
        Ok(output)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes the contents, without yet touching the target.
    pub fn write(&self, contents: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.write_at(|path| {
            let file = std::fs::File::options().write(true).open(path)?;
            let mut buffered = BufWriter::with_capacity(1 << 20, file);
            contents(&mut buffered)?;
            Ok(buffered.into_inner().map_err(std::io::IntoInnerError::into_error)?.sync_data()?)
        })
    }

    /// As [`Output::write`], for a writer that needs a path.
    pub fn write_at(&self, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        let partial = self.partial.as_deref().context("it is finished");
        partial.and_then(write).with_context(|| format!("cannot write {}", self.path.display()))
    }

    /// Puts the written file in its place, and returns that.
    pub fn commit(mut self) -> Result<PathBuf> {
        let mut files = partial_files();
        while let Some(partial) = self.partial.take() {
            files.retain(|path| **path != *partial);
            let renamed = if self.numbering.is_some() {
                partial.persist_noclobber(&self.target)
            } else {
                partial.persist(&self.target)
            };
            match (renamed, &self.numbering) {
                (Err(refusal), Some((stem, extension)))
                    if refusal.error.kind() == std::io::ErrorKind::AlreadyExists =>
                {
                    self.target = free_name(self.target.parent().unwrap_or(Path::new("")), stem, extension);
                    (self.path, self.partial) = (self.target.clone(), Some(refusal.path));
                }
                (renamed, _) => renamed
                    .map_err(|refusal| refusal.error)
                    .with_context(|| format!("cannot write {}", self.path.display()))?,
            }
        }
        Ok(self.path.clone())
    }

    pub fn save(self, contents: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<PathBuf> {
        self.write(contents)?;
        self.commit()
    }

    pub fn save_text(self, text: &str) -> Result<PathBuf> {
        self.save(|out| Ok(out.write_all(text.as_bytes())?))
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Some(partial) = self.partial.take() {
            let mut files = partial_files();
            files.retain(|path| **path != *partial);
            drop(partial);
        }
    }
}

fn free_name(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    let mut names = (1u64..).map(|number| folder.join(format!("{stem}-{number:03}.{extension}")));
    names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("maze.npy");
        std::fs::write(&path, "old").unwrap();
        let failing = |out: &mut dyn Write| {
            out.write_all(&[0; 3 << 20]).map_err(Into::into).and(Err(anyhow::anyhow!("disk full")))
        };
        assert!(Output::create(&path).unwrap().save(failing).is_err());
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn numbered_files_begun_together_do_not_replace_each_other() {
        let folder = tempfile::tempdir().unwrap();
        let outputs = ["first", "second"].map(|text| (Output::numbered(folder.path(), "fig", "txt").unwrap(), text));
        let paths = outputs.map(|(output, text)| output.save_text(text).unwrap());
        assert_eq!(paths, ["fig-001.txt", "fig-002.txt"].map(|name| folder.path().join(name)));
        assert_eq!(paths.map(|path| std::fs::read_to_string(path).unwrap()), ["first", "second"]);
    }
}
