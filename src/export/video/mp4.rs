//! Writes an MP4 by piping raw frames to the `ffmpeg` on the path.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, ExitStatus, Stdio};

use super::encoder::Encoder;
use super::mp4_boxes::check_complete;
use crate::error::{Context, Failure, Result, bail, ensure, failed};
use crate::export::signals::ChildGuard;
use crate::scene::Rgb;
use crate::scene::animation::{Animation, FrameRate};

const INSTALL_ADVICE: &str = "an .mp4 needs ffmpeg on the path. Install it with `sudo apt install ffmpeg`, \
    `brew install ffmpeg` or `winget install ffmpeg`, or write a .gif";
const NO_ENCODER: &str = "this ffmpeg has no encoder for an .mp4; install one with libx264, or write a .gif";
const MAX_LOG_BYTES: u64 = 2000;

/// Fails if ffmpeg cannot be started or has no encoder, so that this is known before any frame is drawn.
pub fn check_encoder() -> Result<()> {
    ensure!(!list_encoders()?.is_empty(), "{NO_ENCODER}");
    Ok(())
}

/// Writes RGBA frames to a file that already exists, and returns notes for the user. The background colour shows
/// through anything transparent, and pads odd sides to even ones.
pub fn write(
    path: &Path,
    size: [u32; 2],
    animation: Animation,
    background: Rgb,
    frames: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<Vec<String>> {
    let encoder = choose_encoder(size, animation.frame_rate, background)?;
    // The prefix stops ffmpeg from taking the name for an option or a URL.
    let mut target = OsString::from("file:");
    target.push(path);
    let mut command = ffmpeg_command(encoder, size, animation.frame_rate, background);
    command.args(["-movflags", "+faststart", "-f", "mp4", "-y"]).arg(target);
    let log = run(command, frames, background)?;

    // Some versions of ffmpeg report success after a failed write, so the file itself is checked.
    let file = File::options().read(true).write(true).open(path)?;
    let first_message = log.lines().next();
    if let Err(error) = check_complete(&mut BufReader::new(&file), animation.frames) {
        bail!("ffmpeg failed: {}", first_message.unwrap_or(&error.to_string()));
    }
    file.sync_data()?;

    let mut notes = Vec::from_iter(encoder.note().map(String::from));
    if let Some(message) = first_message {
        notes.push(format!("the video is complete, but ffmpeg reported: {message}"));
    }
    Ok(notes)
}

/// The best encoder that works. A listed one may lack its library or its hardware, or refuse the size, so each is
/// tried on a blank frame, except libx264, which has no such needs, and the last.
fn choose_encoder(size: [u32; 2], frame_rate: FrameRate, background: Rgb) -> Result<Encoder> {
    let works = |encoder| {
        let [width, height] = size.map(|side| side as usize);
        let blank_frame = [0u8; 4].repeat(width * height);
        let mut command = ffmpeg_command(encoder, size, frame_rate, background);
        command.args(["-f", "null", "-"]);
        run(command, std::iter::once(Ok(blank_frame)), background).is_ok()
    };
    let mut encoders = list_encoders()?;
    let last = encoders.pop().context(NO_ENCODER)?;
    Ok(encoders.into_iter().find(|&encoder| encoder == Encoder::X264 || works(encoder)).unwrap_or(last))
}

fn list_encoders() -> Result<Vec<Encoder>> {
    let output = Command::new("ffmpeg").args(["-v", "error", "-encoders"]).output().map_err(cannot_start)?;
    if !output.status.success() {
        return Err(failure(output.status, &String::from_utf8_lossy(&output.stderr)));
    }
    Ok(Encoder::listed_in(&String::from_utf8_lossy(&output.stdout)))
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
    let log = log_reader.join().map_err(|_| failed!("cannot read ffmpeg's error output"))??;
    if !took_all_frames || !status.success() {
        return Err(failure(status, &log));
    }
    Ok(log)
}

/// A command that lacks only its output.
fn ffmpeg_command(encoder: Encoder, size: [u32; 2], frame_rate: FrameRate, background: Rgb) -> Command {
    let [width, height] = size;
    let input = format!("-v error -xerror -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {frame_rate} -i -");
    let padding = format!("pad=ceil(iw/2)*2:ceil(ih/2)*2:color={background}");
    // From version 7.1, ffmpeg takes the colour tags from the frames. Older versions take them from the options.
    let frame_tags = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
    let tag_options = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
    let filters = format!("{padding},scale=out_color_matrix=bt709,format=yuv420p,{frame_tags}");
    let arguments = format!("{input} -vf {filters} {tag_options} {}", encoder.arguments(size, frame_rate));

    let mut command = Command::new("ffmpeg");
    command.args(arguments.split(' '));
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
    let mut rgb = vec![[0; 3]; pixels.len()];
    for (blended, &[red, green, blue, alpha]) in rgb.iter_mut().zip(pixels) {
        *blended = match alpha {
            u8::MAX => [red, green, blue],
            _ => background.mix(Rgb([red, green, blue]), f32::from(alpha) / 255.0).0,
        };
    }
    rgb.into_flattened()
}

/// Returns the start of the log. The rest is read too, since ffmpeg would stall if the pipe filled up.
fn read_log(mut log: impl Read) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    log.by_ref().take(MAX_LOG_BYTES).read_to_end(&mut bytes)?;
    std::io::copy(&mut log, &mut std::io::sink())?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn failure(status: ExitStatus, log: &str) -> Failure {
    let cause = log.lines().next().unwrap_or("it did not write the video, and gave no cause");
    failed!("ffmpeg failed ({status}): {cause}")
}

fn cannot_start(error: std::io::Error) -> Failure {
    failed!("{INSTALL_ADVICE} ({error})")
}
