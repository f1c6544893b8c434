//! Tests of named views and tours, and of GIF and MP4 files, which ffmpeg reads back.

use crate::support::{Folder, USAGE_ERROR};

const VIEWS: &str = "\
version = 2
[maze]
size = 9
[figure]
width = 161
height = 121
[[view]]
name = 'whole'
[[view]]
name = 'plan'
camera = 'top'
clip = ['z=6:7']
[[view]]
name = 'in'
camera = 'inside'";

fn folder_with_views() -> Folder {
    let folder = Folder::new();
    folder.write("views.toml", VIEWS);
    folder
}

#[test]
fn a_tour_shows_each_view_as_the_flag_does_and_other_flags_override_a_view() {
    let folder = folder_with_views();
    folder.run("render views.toml --renderer rays --animate tour --frames 5 -o t-%d.png");
    for (name, frame) in [("whole", 0), ("plan", 2), ("in", 4)] {
        folder.run(&format!("render views.toml --view {name} --renderer rays -o view.png"));
        assert!(folder.image("view.png").frames == folder.image(&format!("t-{frame}.png")).frames, "{name}");
    }
    folder.run("render view.png --view plan --clip z=2 -o lower.png");
    folder.run("render --size 9 --renderer rays --width 161 --height 121 --camera top --clip z=2 -o plain.png");
    assert!(folder.image("lower.png").frames == folder.image("plain.png").frames);
    folder.assert_reports("render views.toml --view roof -o no.png", USAGE_ERROR, "'whole', 'plan', 'in'");
    folder.assert_reports("render --animate tour -o no.png", USAGE_ERROR, "this one has none");
}

#[test]
fn a_gif_and_an_mp4_of_an_odd_size_and_name_have_the_frames_of_the_png() {
    let folder = folder_with_views();
    let flags = "render views.toml --animate tour --frames 6 --fps 30";
    folder.run(&format!("{flags} -o tour.png"));
    let frames = folder.image("tour.png").frames;
    for (name, codec_and_size) in [("-a:b'100%d.GIF", "gif,161,121"), ("-a:b'100%d.mp4", "h264,162,122")] {
        folder.run(&format!("{flags} --output={name}"));
        let entries = "stream=codec_name,width,height,duration";
        let probed = folder.run_tool("ffprobe", &format!("-v error -show_entries {entries} -of csv=p=0 file:{name}"));
        assert_eq!(probed.trim(), format!("{codec_and_size},0.200000"));

        let to_raw = "-vsync passthrough -vf format=rgb24,crop=161:121:0:0 -y -f rawvideo raw";
        folder.run_tool("ffmpeg", &format!("-v error -i file:{name} {to_raw}"));
        let raw = folder.read("raw");
        assert_eq!(raw.len(), frames.concat().len());
        for (read, drawn) in raw.chunks(frames[0].len()).zip(&frames) {
            let error: usize = read.iter().zip(drawn).map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
            assert!(error < 5 * drawn.len(), "{name}: {}", error / drawn.len());
        }
    }
    assert!(folder.read("-a:b'100%d.GIF").windows(11).any(|text| text == b"NETSCAPE2.0"), "it does not loop");
}

#[cfg(unix)]
#[test]
fn a_missing_or_failing_ffmpeg_leaves_the_old_video_whole() {
    use crate::support::{FAILURE, PROGRAM};

    let folder = folder_with_views();
    let tools = Folder::new();
    folder.write("a.mp4", "older");
    let writes_a_little = "for last; do :; done; case $last in file:*) echo broken >\"${last#file:}\";; esac";
    for (script, cause) in [
        (None, "apt install ffmpeg"),
        (Some("echo V..... gif".into()), "has no encoder"),
        (Some("echo no library >&2; exit 1".into()), "no library"),
        (Some(format!("echo V..... libx264; {writes_a_little}; [ $last = -encoders ] || exit 3")), "status: 3"),
        (Some(format!("echo V..... libx264; {writes_a_little}")), "ffmpeg failed"),
    ] {
        if let Some(script) = script {
            tools.write("script", format!("#!/bin/sh\n{script}"));
            tools.run_tool("install", "script ffmpeg");
        }
        let mut render = folder.command(PROGRAM, "render views.toml --animate orbit --frames 40 -o a.mp4");
        let output = render.env("PATH", tools.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(FAILURE), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
        assert_eq!(folder.read("a.mp4"), b"older");
        assert_eq!(folder.names().len(), 2);
    }
}

#[test]
fn older_frames_beyond_the_last_are_refused_and_a_route_ends_on_the_maze() {
    let folder = Folder::new();
    let render = |frames: u32| {
        folder.stderr(&format!("render --size 12 --width 80 --animate route --frames {frames} -o r1-%d.png"))
    };
    assert!(!render(11).contains("older"));
    let first_frame = folder.read("r1-1.png");
    assert!(render(6).contains("error: 5 older frames, r1-6.png to r1-10.png"));
    assert!(folder.read("r1-1.png") == first_frame && folder.names().len() == 11);
    assert!(!render(11).contains("older"));
    let maze_pixels = folder.image("r1-10.png").pixels().filter(|pixel| *pixel != [255; 3]).count();
    assert!(maze_pixels > 80 * 60 / 2);
}

#[test]
fn a_frame_rate_may_be_a_decimal_or_a_fraction() {
    let folder = Folder::new();
    let orbit = "render --size 4 --width 32 --animate orbit --frames 3";
    for (rate, frames, seconds, gif_duration) in
        [("29.97", 2997, 100, 0.1), ("29,97", 2997, 100, 0.1), ("30000/1001", 30000, 1001, 0.1), ("0.5", 1, 2, 6.0)]
    {
        for name in ["a.mp4", "a.gif", "a.png"] {
            folder.run(&format!("{orbit} --fps {rate} -o {name}"));
        }
        let probe = |arguments| folder.run_tool("ffprobe", &format!("-v error -of csv=p=0 -show_entries {arguments}"));
        assert_eq!(probe("stream=r_frame_rate,nb_frames a.mp4").trim(), format!("{frames}/{seconds},3"));
        assert_eq!(probe("stream=duration a.gif").trim().parse(), Ok(gif_duration));
        let control = folder.image("a.png").info.frame_control.unwrap();
        assert_eq!([control.delay_num, control.delay_den], [seconds, frames]);
    }
    for rate in ["0", "-5", "240.5", "1/0", "0/0", "nan", "inf"] {
        folder.assert_reports(&format!("{orbit} --fps={rate} -o no.mp4"), USAGE_ERROR, "from 0.01 to 240");
    }
    for rate in ["", "fast", "1/2/3", "2,9,7"] {
        folder.assert_reports(&format!("{orbit} --fps={rate} -o no.mp4"), USAGE_ERROR, "29.97 or 30000/1001");
    }
    folder.assert_reports(&format!("{orbit} --fps 50.5 -o no.gif"), USAGE_ERROR, "at most 50 frames");
}

#[test]
fn a_leg_of_a_tour_takes_the_whole_number_of_frames_nearest_to_three_seconds() {
    let folder = folder_with_views();
    for (rate, frames_per_leg) in [("2.9", 9), ("0.01", 1)] {
        folder.run(&format!("render views.toml --animate tour --fps {rate} -o tour.png"));
        assert_eq!(folder.image("tour.png").frames.len(), 2 * frames_per_leg + 1);
    }
}
