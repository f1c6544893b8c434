//! Tests of how the program runs ffmpeg, with shell scripts that stand in for it.

use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

use crate::support::{FAILURE, Folder, PROGRAM};

const RENDER: &str = "render --size 9 --width 160 --animate orbit --frames 6 -o a.mp4";

/// A folder with a script named `ffmpeg`.
struct StandIn(Folder);

impl StandIn {
    /// In the script, `ffmpeg` is the real one, `$file` is the output, and `$here` is the script's folder.
    fn new(script: &str) -> Self {
        const PREAMBLE: &str = r#"#!/bin/sh
            here=${PATH%%:*}; PATH=${PATH#*:}
            for last; do :; done; file=${last#file:}"#;
        let folder = Folder::new();
        folder.write("script", format!("{PREAMBLE}\n{script}"));
        folder.run_tool("install", "script ffmpeg");
        Self(folder)
    }

    /// A stand-in that runs the script to write a file, and the real ffmpeg for anything else.
    fn for_writing(script: &str) -> Self {
        Self::new(&format!("[ \"$file\" = \"$last\" ] && exec ffmpeg \"$@\"\n{script}"))
    }

    /// A command that finds this stand-in first on its path.
    fn command(&self, folder: &Folder, program: &str, arguments: &str) -> Command {
        let mut command = folder.command(program, arguments);
        command.env("PATH", format!("{}:{}", self.0.path("").display(), std::env::var("PATH").unwrap()));
        command
    }
}

#[test]
fn an_incomplete_video_is_a_failure_even_if_ffmpeg_reports_success() {
    let folder = Folder::new();
    folder.write("a.mp4", "older");
    let writes_half = r#"ffmpeg "$@"; truncate -s $(($(wc -c <"$file") / 2)) "$file""#;
    for (script, cause) in [
        (writes_half.into(), "cut short"),
        // The second line is longer than a pipe can hold.
        (format!("printf 'No space left\\n%99999s' . >&2; {writes_half}"), "No space left"),
        (r#"cat >"$here/raw"; head -c $((160 * 120 * 3 * 5)) "$here/raw" | ffmpeg "$@""#.into(), "5 of its 6 frames"),
    ] {
        let output = StandIn::for_writing(&script).command(&folder, PROGRAM, RENDER).output().unwrap();
        assert_eq!(output.status.code(), Some(FAILURE), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
        assert_eq!(folder.read("a.mp4"), b"older");
        assert_eq!(folder.names(), ["a.mp4"]);
    }
}

/// Starts a render through `env` with an option for its signals, and returns once ffmpeg has started. That ffmpeg
/// opens its file only when a file named `go` appears beside it.
fn start_with_slow_ffmpeg(folder: &Folder, signal_option: &str) -> (Child, StandIn) {
    let stand_in = StandIn::for_writing(
        r#"echo $$ >"$here/new"; mv "$here/new" "$here/pid"
        while [ -e "$here/pid" ] && [ ! -e "$here/go" ]; do sleep 0.02; done
        exec ffmpeg "$@""#,
    );
    let mut command = stand_in.command(folder, "env", signal_option);
    let mut render = command.arg(PROGRAM).args(RENDER.split(' ')).spawn().unwrap();
    while !stand_in.0.path("pid").exists() {
        assert_eq!(render.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    (render, stand_in)
}

fn send_signal(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_leaves_no_ffmpeg_and_no_partial_file() {
    for (signal, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let folder = Folder::new();
        let (mut render, stand_in) = start_with_slow_ffmpeg(&folder, "--default-signal=HUP");
        send_signal(signal, &render);
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&render.wait().unwrap()), Some(number));
        assert!(!Path::new("/proc").join(stand_in.0.read_text("pid").trim()).exists(), "{signal}");
        assert!(folder.names().is_empty(), "{signal}");
    }
}

#[test]
fn a_hang_up_that_is_ignored_as_by_nohup_stays_ignored() {
    let folder = Folder::new();
    let (mut render, stand_in) = start_with_slow_ffmpeg(&folder, "--ignore-signal=HUP");
    send_signal("HUP", &render);
    stand_in.0.write("go", "");
    assert!(render.wait().unwrap().success());
    assert_eq!(folder.names(), ["a.mp4"]);
}

/// The peak signal-to-noise ratio of the video `a.mp4` against the frames of `a.png`, in decibels.
fn psnr(folder: &Folder) -> f64 {
    folder.run_tool("ffmpeg", "-v error -i a.mp4 -pix_fmt rgb24 -y -f rawvideo raw");
    let decoded = folder.read("raw");
    let drawn = folder.image("a.png").frames.concat();
    assert_eq!(decoded.len(), drawn.len());
    let squared_error: f64 = decoded.iter().zip(&drawn).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * drawn.len() as f64 / squared_error).log10()
}

#[test]
fn the_best_encoder_that_works_is_used_at_a_similar_quality_and_with_colour_tags() {
    let folder = Folder::new();
    let orbit = "render --size 15 --width 320 --animate orbit --frames 20";
    folder.run(&format!("{orbit} -o a.png"));
    let mut qualities = Vec::new();
    // Media Foundation is listed, but does not work on Linux.
    for (listed, codec) in [("mpeg4 libx264", "h264"), ("libx264rgb h264_mf mpeg4", "mpeg4")] {
        let script = format!(r#"[ "$last" = -encoders ] || exec ffmpeg "$@"; printf ' V..... %s text\n' {listed}"#);
        let output = StandIn::new(&script).command(&folder, PROGRAM, &format!("{orbit} -o a.mp4")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("MPEG-4 Part 2"), codec == "mpeg4");
        let entries = "stream=codec_name,color_space,color_transfer,color_primaries";
        let probed = folder.run_tool("ffprobe", &format!("-v error -show_entries {entries} -of csv=p=0 a.mp4"));
        assert_eq!(probed.trim(), format!("{codec},bt709,iec61966-2-1,bt709"));
        qualities.push(psnr(&folder));
    }
    assert!(qualities[0] > 33.0 && qualities[1] > qualities[0] - 1.0, "{qualities:?}");
}
