use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use sha2::{Digest, Sha256};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_entombed");

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// An empty working folder, with a space and another script in its name, in which the program runs without a display.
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

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> =
            self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `arguments` are separated by spaces.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn attempt(&self, arguments: &str) -> Output {
        self.command(PROGRAM, arguments).output().unwrap()
    }

    /// The standard output of a program that must succeed.
    #[track_caller]
    pub fn run_tool(&self, program: &str, arguments: &str) -> String {
        let output = self
            .command(program, arguments)
            .output()
            .unwrap_or_else(|_| panic!("{program} is missing; scripts/test installs it"));
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        self.run_tool(PROGRAM, arguments)
    }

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

    pub fn picture(&self, name: &str) -> Picture {
        Picture::read(&self.path(name))
    }
}

pub struct Picture {
    pub info: png::Info<'static>,
    pub frames: Vec<Vec<u8>>,
}

impl Picture {
    pub fn read(path: &Path) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
        let info = reader.info().clone();
        let read_frame = |_| {
            let mut frame = vec![0; reader.output_buffer_size().unwrap()];
            reader.next_frame(&mut frame).unwrap();
            frame
        };
        Self {
            frames: (0..info.animation_control.map_or(1, |control| control.num_frames)).map(read_frame).collect(),
            info,
        }
    }

    pub fn pixels(&self) -> impl Iterator<Item = &[u8]> {
        self.frames[0].chunks(self.info.bytes_per_pixel())
    }

    /// The colour at a position given as shares of the width and the height.
    pub fn color_at(&self, x: f64, y: f64) -> &[u8] {
        let [x, y] = [x * f64::from(self.info.width), y * f64::from(self.info.height)].map(|pixels| pixels as usize);
        &self.frames[0][(y * self.info.width as usize + x) * self.info.bytes_per_pixel()..][..3]
    }

    /// The share of pixels that differ visibly from those of a picture of the same size.
    pub fn difference(&self, other: &Self) -> f64 {
        self.fraction_differing_by(other, 8)
    }

    /// The fraction of pixels in which some channel differs by more than `tolerance`.
    pub fn fraction_differing_by(&self, other: &Self, tolerance: u8) -> f64 {
        assert_eq!(self.info.size(), other.info.size());
        let differing = self
            .pixels()
            .zip(other.pixels())
            .filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > tolerance));
        differing.count() as f64 / self.pixels().count() as f64
    }

    /// The mean of each channel in each square of so many pixels a side.
    pub fn blocks(&self, side: usize) -> Vec<f64> {
        let (width, height) = (self.info.width as usize, self.info.height as usize);
        let [columns, rows] = [width, height].map(|pixels| (pixels - 2) / side);
        let mut means = vec![0.0; 3 * columns * rows];
        for (index, pixel) in self.pixels().enumerate() {
            let (column, row) = (index % width / side, index / width / side);
            for channel in (0..3).filter(|_| column < columns && row < rows) {
                means[3 * (row * columns + column) + channel] += f64::from(pixel[channel]) / (side * side) as f64;
            }
        }
        means
    }

    pub fn scene(&self) -> String {
        self.info.utf8_text.iter().find(|chunk| chunk.keyword == "entombed:scene").unwrap().get_text().unwrap()
    }
}
