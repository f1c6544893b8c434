//! Views, tours, and animations as GIF and MP4, read back by ffmpeg.

use crate::support::{Folder, PROGRAM};

const VIEWS: &str = "version = 2\n[maze]\nsize = 9\n[figure]\nwidth = 161\nheight = 121\n\
    [[view]]\nname = 'whole'\n[[view]]\nname = 'plan'\ncamera = 'top'\nclip = ['z=6:7']\n[[view]]\nname = 'in'\ncamera = 'inside'";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("views.toml", VIEWS);
    folder
}

#[test]
fn a_tour_shows_each_view_as_the_flag_does_and_other_flags_override_a_view() {
    let folder = folder();
    folder.run("render views.toml --animate tour --frames 5 -o t-%d.png");
    for (name, frame) in [("whole", 0), ("plan", 2), ("in", 4)] {
        folder.run(&format!("render views.toml --view {name} -o view.png"));
        assert!(folder.picture("view.png").frames == folder.picture(&format!("t-{frame}.png")).frames, "{name}");
    }
    folder.run("render view.png --view plan --clip z=2 -o lower.png");
    folder.run("render --size 9 --width 161 --height 121 --camera top --clip z=2 -o plain.png");
    assert!(folder.picture("lower.png").frames == folder.picture("plain.png").frames);
    for (arguments, cause) in
        [("views.toml --view roof", "'whole', 'plan', 'in'"), ("--animate tour", "this one has none")]
    {
        let output = folder.attempt(&format!("render {arguments} -o no.png"));
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(cause));
    }
}

#[test]
fn a_gif_and_a_film_of_an_odd_size_and_name_have_the_frames_of_the_png() {
    let folder = folder();
    let flags = "render views.toml --animate tour --frames 6 --fps 30";
    folder.run(&format!("{flags} -o tour.png"));
    let frames = folder.picture("tour.png").frames;
    for (name, about) in [("-a:b'100%d.GIF", "gif,161,121"), ("-a:b'100%d.mp4", "h264,162,122")] {
        folder.run(&format!("{flags} --output={name}"));
        let found = folder.run_tool(
            "ffprobe",
            &format!("-v error -show_entries stream=codec_name,width,height,duration -of csv=p=0 file:{name}"),
        );
        assert_eq!(found.trim(), format!("{about},0.200000"));
        folder.run_tool(
            "ffmpeg",
            &format!("-v error -i file:{name} -vsync passthrough -vf format=rgb24,crop=161:121:0:0 -y -f rawvideo raw"),
        );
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
fn a_missing_or_failing_ffmpeg_leaves_the_old_film_whole() {
    let (folder, tools) = (folder(), Folder::new());
    folder.write("a.mp4", "older");
    let writes_a_little = "for last; do :; done; case $last in file:*) echo broken >\"${last#file:}\";; esac";
    for (script, cause) in [
        (None, "apt install ffmpeg"),
        (Some(format!("{writes_a_little}; echo no encoder >&2; exit 1")), "no encoder"),
        (Some(writes_a_little.into()), "ffmpeg failed"),
    ] {
        if let Some(script) = script {
            tools.write("script", format!("#!/bin/sh\n{script}"));
            tools.run_tool("install", "script ffmpeg");
        }
        let mut render = folder.command(PROGRAM, "render views.toml --animate orbit --frames 40 -o a.mp4");
        let output = render.env("PATH", tools.path("")).output().unwrap();
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{output:?}"
        );
        assert_eq!((folder.read("a.mp4"), folder.names().len()), (b"older".into(), 2));
    }
}

#[test]
fn older_frames_beyond_the_last_are_named_and_a_route_ends_on_the_maze() {
    let folder = Folder::new();
    let render = |frames: u32| {
        let output =
            folder.attempt(&format!("render --size 12 --width 80 --animate route --frames {frames} -o r1-%d.png"));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(!render(11).contains("older"));
    assert!(render(6).contains("5 older frames, r1-6.png to r1-10.png"));
    assert!(folder.picture("r1-5.png").pixels().filter(|pixel| *pixel != [255; 3]).count() > 80 * 60 / 2);
}
