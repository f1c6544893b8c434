//! Atomic file writes. The contents go to a partial file beside the target, which is then renamed, so that a failure
//! leaves the old file whole.

use std::fs::{File, Permissions};
use std::io::{BufWriter, ErrorKind, IntoInnerError, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::paths::folder_of;
use super::signals::partial_files;
use crate::error::{Context, Result, bail, ensure, failed};

const WRITE_BUFFER_BYTES: usize = 1 << 20;

/// A file to be written. Creating one proves that the folder is writable, so do that before any long work.
///
/// Dropping it without [`Output::commit`] removes the partial file.
pub struct Output {
    /// The path as the user gave it.
    path: PathBuf,
    /// The path with links followed, so that a link stays a link.
    target: PathBuf,
    /// The partial file, until it is committed.
    partial: Option<TempPath>,
    /// For a numbered file, how to find another name if this one has been taken.
    numbering: Option<Numbering>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        let target = follow_links(path);
        let partial = create_partial_file(&target).with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), target, partial: Some(partial), numbering: None })
    }

    /// A file in `folder` named `stem-001.extension` or with the next free number, which never replaces another.
    pub fn numbered(folder: &Path, stem: &str, extension: &str) -> Result<Self> {
        let numbering = Numbering { stem: stem.into(), extension: extension.into() };
        let mut output = Self::create(&numbering.first_free_path(folder))?;
        output.numbering = Some(numbering);
        Ok(output)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether both would be written to one place, by any names or links.
    pub fn has_same_target(&self, path: &Path) -> bool {
        let place = |target: &Path| Some((folder_of(target).canonicalize().ok()?, target.file_name()?.to_owned()));
        place(&self.target) == place(&follow_links(path))
    }

    /// Writes the contents to the partial file, and leaves the target as it is.
    pub fn write<T>(&self, contents: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        self.write_at(|path| {
            let file = File::options().write(true).open(path)?;
            let mut buffered = BufWriter::with_capacity(WRITE_BUFFER_BYTES, file);
            let result = contents(&mut buffered)?;
            let file = buffered.into_inner().map_err(IntoInnerError::into_error)?;
            file.sync_data()?;
            Ok(result)
        })
    }

    /// Like [`Output::write`], for a writer that needs the partial file's path.
    pub fn write_at<T>(&self, write: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        let partial = self.partial.as_deref().context("it is finished");
        partial.and_then(write).with_context(|| cannot_write(&self.path))
    }

    /// Renames the partial file to the target, and returns the file's final path.
    pub fn commit(mut self) -> Result<PathBuf> {
        let mut files = partial_files();
        while let Some(partial) = self.partial.take() {
            files.retain(|path| **path != *partial);
            let renamed = match self.numbering {
                Some(_) => partial.persist_noclobber(&self.target),
                None => partial.persist(&self.target),
            };
            let Err(failure) = renamed else { break };
            match &self.numbering {
                // Another file has taken the name, so try again with the next free one.
                Some(numbering) if failure.error.kind() == ErrorKind::AlreadyExists => {
                    self.target = numbering.first_free_path(self.target.parent().unwrap_or(Path::new("")));
                    self.path = self.target.clone();
                    self.partial = Some(failure.path);
                }
                _ => return Err(failure.error).with_context(|| cannot_write(&self.path)),
            }
        }
        Ok(self.path.clone())
    }

    /// Writes the contents and commits them.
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
            // This removes the file while the list is still locked, so that an interrupt cannot miss it.
            drop(partial);
        }
    }
}

/// A file that has been written, with any notes for the user about it.
pub struct Written {
    pub path: PathBuf,
    pub notes: Vec<String>,
}

impl From<PathBuf> for Written {
    fn from(path: PathBuf) -> Self {
        Self { path, notes: Vec::new() }
    }
}

/// The names `stem-001.extension`, `stem-002.extension` and so on.
struct Numbering {
    stem: String,
    extension: String,
}

impl Numbering {
    fn first_free_path(&self, folder: &Path) -> PathBuf {
        let Self { stem, extension } = self;
        let mut paths = (1u64..).map(|number| folder.join(format!("{stem}-{number:03}.{extension}")));
        paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
    }
}

/// The file that a path leads to, which need not exist.
fn follow_links(path: &Path) -> PathBuf {
    if let Ok(existing) = path.canonicalize() {
        return existing;
    }
    match path.read_link() {
        Ok(dangling) => path.with_file_name("").join(dangling),
        Err(_) => path.into(),
    }
}

/// Creates an empty file beside the target, with the target's permissions, and lists it for removal on an interrupt.
fn create_partial_file(target: &Path) -> Result<TempPath> {
    let folder = folder_of(target);
    ensure!(folder.is_dir(), "the folder {} does not exist; create it or choose another", folder.display());
    let permissions = permissions_to_keep(target)?;

    let mut files = partial_files();
    let (file, partial) = tempfile::Builder::new()
        .prefix(".entombed-")
        .suffix(".partial")
        .make_in(folder, |path| File::create_new(path))
        .map_err(|error| failed!("{error}; choose a folder that you can write to"))?
        .into_parts();
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    files.push(partial.to_path_buf());
    Ok(partial)
}

/// The target's permissions, if it exists. Fails if it must not be replaced.
fn permissions_to_keep(target: &Path) -> Result<Option<Permissions>> {
    match target.metadata() {
        Ok(existing) if !existing.is_file() => bail!("it is a folder or a device; give the name of a file"),
        Ok(existing) if existing.permissions().readonly() => bail!("it is read-only; choose another name"),
        Ok(existing) => Ok(Some(existing.permissions())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error.into()),
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_partial_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("maze.npy");
        std::fs::write(&path, "old").unwrap();
        let failing = |out: &mut dyn Write| {
            out.write_all(&[0; 3 * WRITE_BUFFER_BYTES])?;
            bail!("disk full")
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
