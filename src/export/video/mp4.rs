//! Writes an H.264 video by piping raw frames to the `ffmpeg` on the path.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};

use super::mp4_boxes::check_complete;
use crate::export::signals::ChildGuard;
use crate::scene::Rgb;
use crate::scene::animation::{Animation, FrameRate};

const INSTALL_ADVICE: &str = "an .mp4 needs ffmpeg on the path. Install it with `sudo apt install ffmpeg`, \
    `brew install ffmpeg` or `winget install ffmpeg`, or write a .gif";
const MAX_LOG_BYTES: u64 = 2000;

/// Fails if ffmpeg cannot be started, so that this is known before any frame is drawn.
pub fn check_encoder() -> Result<()> {
    Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output().map_err(cannot_start)?;
    Ok(())
}

/// Writes RGBA frames to a file that already exists. The background colour shows through anything transparent, and
/// pads odd sides to even ones.
pub fn write(
    path: &Path,
    size: [u32; 2],
    animation: Animation,
    background: Rgb,
    frames: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<()> {
    let log = run(ffmpeg_command(path, size, animation.frame_rate, background), frames, background)?;
    // Some versions of ffmpeg report success after a failed write, so the file itself is checked.
    let file = File::options().read(true).write(true).open(path)?;
    if let Err(error) = check_complete(&mut BufReader::new(&file), animation.frames) {
        match log.lines().next() {
            Some(cause) => bail!("ffmpeg failed: {cause}"),
            None => bail!("ffmpeg failed: {error}"),
        }
    }
    Ok(file.sync_data()?)
}

/// Runs ffmpeg on the frames, and returns the start of its error output.
fn run(mut command: Command, frames: impl Iterator<Item = Result<Vec<u8>>>, background: Rgb) -> Result<String> {
    // The log is a pipe, since a file would stay empty on a full disk.
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let ffmpeg = ChildGuard::spawn(&mut command).map_err(cannot_start)?;
    let pipe = ffmpeg.child().stdin.take().context("ffmpeg takes no input")?;
    let errors = ffmpeg.child().stderr.take().context("ffmpeg has no error output")?;
    let log_reader = std::thread::Builder::new().spawn(|| read_log(errors))?;

    let took_all_frames = send_frames(pipe, frames, background)?;
    let status = ffmpeg.wait()?;
    let log = log_reader.join().map_err(|_| anyhow!("cannot read ffmpeg's error output"))??;
    if !took_all_frames || !status.success() {
        let cause = log.lines().next().unwrap_or("it did not write the video, and gave no cause");
        bail!("ffmpeg failed ({status}): {cause}");
    }
    Ok(log)
}

fn ffmpeg_command(path: &Path, [width, height]: [u32; 2], frame_rate: FrameRate, background: Rgb) -> Command {
    let input = format!("-v error -xerror -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {frame_rate} -i -");
    let padding = format!("pad=ceil(iw/2)*2:ceil(ih/2)*2:color={background}");
    let filters = format!("{padding},scale=out_color_matrix=bt709,format=yuv420p");
    let colors = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
    let arguments = format!("{input} -vf {filters} {colors} -c:v h264 -crf 18 -movflags +faststart -f mp4 -y");
    // The prefix stops ffmpeg from taking the name for an option or a URL.
    let mut target = OsString::from("file:");
    target.push(path);

    let mut command = Command::new("ffmpeg");
    command.args(arguments.split(' ')).arg(target);
    command
}

/// Sends the frames and closes the pipe, which makes ffmpeg finish. Returns whether ffmpeg took them all, and fails
/// only if a frame could not be drawn.
fn send_frames(mut pipe: ChildStdin, frames: impl Iterator<Item = Result<Vec<u8>>>, background: Rgb) -> Result<bool> {
    for frame in frames {
        let rgb = composite_over(&frame?, background);
        if pipe.write_all(&rgb).is_err() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Blends RGBA pixels over a colour, and returns them as RGB.
fn composite_over(rgba: &[u8], background: Rgb) -> Vec<u8> {
    let (pixels, _) = rgba.as_chunks();
    let blend =
        |&[red, green, blue, alpha]: &[u8; 4]| background.mix(Rgb([red, green, blue]), f32::from(alpha) / 255.0);
    pixels.iter().map(blend).flat_map(|Rgb(channels)| channels).collect()
}

/// Returns the start of the log. The rest is read too, since ffmpeg would stall if the pipe filled up.
fn read_log(mut log: impl Read) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    log.by_ref().take(MAX_LOG_BYTES).read_to_end(&mut bytes)?;
    std::io::copy(&mut log, &mut std::io::sink())?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn cannot_start(error: std::io::Error) -> anyhow::Error {
    anyhow!("{INSTALL_ADVICE} ({error})")
}
