//! What all the tests share: a working folder to run the program in, and the fixtures.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use sha2::{Digest, Sha256};

use crate::image::Image;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_entombed");

// These are the program's exit statuses.
pub const SUCCESS: i32 = 0;
pub const FAILURE: i32 = 1;
pub const USAGE_ERROR: i32 = 2;

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// An empty working folder, in which the program runs without a display. Its name has a space and non-ASCII letters.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("迷路 tests ").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn read_text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Moves a file, and makes the folder that it goes to.
    pub fn rename(&self, from: &str, to: &str) {
        std::fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        std::fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn copy_fixture(&self, name: &str) {
        std::fs::copy(fixture(name), self.path(name)).unwrap();
    }

    /// The names of the files in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A command that runs in the folder. `arguments` are separated by spaces.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Runs the program, which may fail.
    pub fn attempt(&self, arguments: &str) -> Output {
        self.command(PROGRAM, arguments).output().unwrap()
    }

    /// Runs the program, which may fail, and returns its standard error.
    pub fn stderr(&self, arguments: &str) -> String {
        String::from_utf8(self.attempt(arguments).stderr).unwrap()
    }

    /// Runs the program, which must exit with this status and have `text` in its standard error.
    #[track_caller]
    pub fn assert_reports(&self, arguments: &str, status: i32, text: &str) {
        let output = self.attempt(arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {message}");
        assert!(message.contains(text), "{arguments}: {message}");
    }

    /// Runs any program, which must succeed, and returns its standard output.
    #[track_caller]
    pub fn run_tool(&self, program: &str, arguments: &str) -> String {
        let output = self
            .command(program, arguments)
            .output()
            .unwrap_or_else(|_| panic!("{program} is missing; scripts/test installs it"));
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs the program, which must succeed, and returns its standard output.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        self.run_tool(PROGRAM, arguments)
    }

    /// Runs the program with `--json`, and parses its output.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    /// The shape and the values of the array that `export` writes with these flags.
    pub fn array<T: npyz::Deserialize>(&self, flags: &str) -> (Vec<u64>, Vec<T>) {
        self.run(&format!("export {flags} -o array.npy"));
        let bytes = self.read("array.npy");
        let file = npyz::NpyFile::new(&bytes[..]).unwrap();
        (file.shape().to_vec(), file.into_vec().unwrap())
    }

    /// The values of an array of one byte for each cell, as [`Folder::array`] gives them.
    pub fn cells(&self, flags: &str) -> Vec<u8> {
        let (_, values) = self.array(flags);
        values
    }

    pub fn image(&self, name: &str) -> Image {
        Image::read(&self.path(name))
    }
}
