//! Writes an H.264 video by piping raw frames to the `ffmpeg` on the path.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};

use crate::scene::Rgb;
use crate::scene::animation::FrameRate;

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
    frame_rate: FrameRate,
    background: Rgb,
    frames: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<()> {
    // The log is a file, since ffmpeg would stall if a pipe filled up.
    let log = tempfile::tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
    let mut ffmpeg = ffmpeg_command(path, size, frame_rate, background)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(log.try_clone()?)
        .spawn()
        .map_err(cannot_start)?;

    let pipe = ffmpeg.stdin.take().context("ffmpeg takes no input")?;
    let sent = send_frames(pipe, frames, background);
    if sent.is_err() {
        let _ = ffmpeg.kill();
    }
    let status = ffmpeg.wait()?;
    let took_all_frames = sent?;
    if !took_all_frames || !status.success() || path.metadata()?.len() == 0 {
        let messages = read_log(log)?;
        let cause = messages.lines().next().unwrap_or("it did not write the video, and gave no cause");
        bail!("ffmpeg failed ({status}): {cause}");
    }
    Ok(())
}

fn ffmpeg_command(path: &Path, [width, height]: [u32; 2], frame_rate: FrameRate, background: Rgb) -> Command {
    let input = format!("-v error -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {frame_rate} -i -");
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

fn read_log(mut log: File) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    log.rewind()?;
    log.take(MAX_LOG_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn cannot_start(error: std::io::Error) -> anyhow::Error {
    anyhow!("{INSTALL_ADVICE} ({error})")
}
