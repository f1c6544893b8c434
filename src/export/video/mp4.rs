//! An H.264 film, through the `ffmpeg` on the path.

use std::ffi::OsString;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};

use crate::scene::Rgb;

const HOW_TO_GET: &str = "an .mp4 needs ffmpeg on the path. Install it with `sudo apt install ffmpeg`, `brew install ffmpeg` \
    or `winget install ffmpeg`, or write a .gif";

/// Fails before any frame is drawn if there is no ffmpeg.
pub fn check_encoder() -> Result<()> {
    let answer = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output();
    answer.map(drop).map_err(|error| anyhow!("{HOW_TO_GET} ({error})"))
}

/// Writes frames of RGBA to a file that exists. Odd sides, and anything transparent, get the colour of the `paper`.
pub fn write(
    path: &Path,
    [width, height]: [u32; 2],
    frames_per_second: u16,
    paper: Rgb,
    frames: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<()> {
    let input = format!("-v error -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {frames_per_second} -i -");
    let filters = format!("pad=ceil(iw/2)*2:ceil(ih/2)*2:color={paper},scale=out_color_matrix=bt709,format=yuv420p");
    let colors = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
    let arguments = format!("{input} -vf {filters} {colors} -c:v h264 -crf 18 -movflags +faststart -f mp4 -y");
    // With this before it, no name is taken for an option or an address.
    let mut target = OsString::from("file:");
    target.push(path);
    // A file, since a full pipe of complaints would stall it.
    let mut complaints = tempfile::tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
    let mut ffmpeg = (Command::new("ffmpeg").args(arguments.split(' ')).arg(target))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(complaints.try_clone()?)
        .spawn()
        .map_err(|error| anyhow!("{HOW_TO_GET} ({error})"))?;

    let mut pipe = ffmpeg.stdin.take().context("ffmpeg takes no input")?;
    let over_paper =
        |&[red, green, blue, alpha]: &[u8; 4]| paper.mix(Rgb([red, green, blue]), f32::from(alpha) / 255.0).0;
    let send = move || {
        for frame in frames {
            if pipe.write_all(&frame?.as_chunks().0.iter().flat_map(over_paper).collect::<Vec<_>>()).is_err() {
                return Ok(false);
            }
        }
        anyhow::Ok(true)
    };
    // That closes the pipe, which tells ffmpeg to finish.
    let took_all = send();
    if took_all.is_err() {
        let _ = ffmpeg.kill();
    }
    let status = ffmpeg.wait()?;
    if !took_all? || !status.success() || path.metadata()?.len() == 0 {
        let mut said = Vec::new();
        complaints.rewind().and_then(|()| complaints.take(2000).read_to_end(&mut said))?;
        let said = String::from_utf8_lossy(&said);
        bail!(
            "ffmpeg failed ({status}): {}",
            said.lines().next().unwrap_or("it did not write the video, and gave no cause")
        );
    }
    Ok(())
}
