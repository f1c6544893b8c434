//! Tests of how the program chooses a graphics driver, and copes with one that fails. `faulty_vulkan.c` injects the
//! faults.

use std::time::Duration;

use super::desktop::{Desktop, PLAIN_VIEW, SCREEN_HEIGHT, SCREEN_WIDTH, WINDOW_HEIGHT, wait_until};
use crate::support::{FAILURE, Folder, PROGRAM, SUCCESS};

const DEBUG_LOG: (&str, &str) = ("RUST_LOG", "entombed=debug");

/// A folder that holds a build of `faulty_vulkan.c`, and the files that turn its faults on.
struct FaultyVulkan(tempfile::TempDir);

impl FaultyVulkan {
    fn new() -> Self {
        let driver = Self(tempfile::tempdir().unwrap());
        let folder = driver.0.path().display();
        let build = Folder::new();
        build.write("faulty.c", include_str!("faulty_vulkan.c"));
        let real_loader = build.run_tool("cc", "-print-file-name=libvulkan.so.1");
        let defines = format!("-DFAULTS=\"{folder}\" -DREAL_LOADER=\"{}\"", real_loader.trim());
        // If it were unloaded, the next request for its name would get the real library.
        let flags = "-Wall -Werror -shared -fPIC -Wl,-Bsymbolic,-z,nodelete";
        build.run_tool("cc", &format!("{flags} {defines} faulty.c -ldl -o {folder}/libvulkan.so.1"));
        driver
    }

    /// The environment variable that makes the program load this library.
    fn library_path(&self) -> (&str, &str) {
        ("LD_LIBRARY_PATH", self.0.path().to_str().unwrap())
    }

    /// The environment variables that make the program load this library and log what happens.
    fn variables(&self) -> [(&str, &str); 2] {
        [self.library_path(), ("RUST_LOG", "entombed=info")]
    }

    /// Turns a fault on. The C file says what each fault's number means.
    fn begin(&self, fault: &str, number: u32) {
        std::fs::write(self.0.path().join(fault), number.to_string()).unwrap();
    }

    fn end(&self, fault: &str) {
        std::fs::remove_file(self.0.path().join(fault)).unwrap();
    }

    /// Runs the program with this library, and returns its exit status and its standard error.
    fn run(&self, folder: &Folder, arguments: &str) -> (Option<i32>, String) {
        let output = folder.command(PROGRAM, arguments).envs([self.library_path()]).output().unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
    }
}

#[test]
fn hardware_opengl_comes_before_software_vulkan() {
    let chosen = |variables: &[(&str, &str)]| {
        let output = Folder::new().command(PROGRAM, "info").envs(variables.iter().copied()).output().unwrap();
        String::from_utf8(output.stdout).unwrap().lines().find(|line| line.starts_with("Chosen")).unwrap().to_string()
    };
    assert!(chosen(&[]).contains("on Vulkan"), "{}", chosen(&[]));
    // wgpu goes by the vendor's name, and this one stands for a GPU.
    let disguised = chosen(&[("force_gl_vendor", "Intel"), ("force_gl_renderer", "Mesa Intel(R) UHD Graphics")]);
    assert!(disguised.contains("on OpenGL"), "{disguised}");
}

#[test]
fn with_no_driver_a_stored_figure_of_cubes_is_drawn_by_the_ray_caster() {
    let folder = Folder::new();
    folder.run("render --size 9 --width 200 --generator gpu --renderer cubes -o stored.png");
    let no_driver = [("VK_ICD_FILENAMES", "none.json"), ("__EGL_VENDOR_LIBRARY_FILENAMES", "none.json")];
    let run = |arguments| folder.command(PROGRAM, arguments).envs(no_driver).output().unwrap();
    assert!(run("render stored.png -o again.png").status.success());
    assert!(folder.image("again.png").visible_difference(&folder.image("stored.png")) <= 0.001);
    assert_eq!(folder.image("again.png").scene(), folder.image("stored.png").scene());
    let info = run("info");
    assert!(info.status.success() && String::from_utf8_lossy(&info.stdout).contains("Chosen: the CPU ray caster."));
}

#[test]
fn a_software_adapter_runs_only_what_a_flag_asks_of_it() {
    let folder = Folder::new();
    let log_of = |flags: &str| {
        let mut command = folder.command(PROGRAM, &format!("render --size 9 --width 60 {flags} -o a.png"));
        let output = command.envs([("RUST_LOG", "entombed=debug"), ("LD_DEBUG", "files")]).output().unwrap();
        assert!(output.status.success());
        String::from_utf8_lossy(&output.stderr).into_owned()
    };
    for (flags, shader) in [
        ("", None),
        ("--generator gpu", None),
        ("--renderer rays", None),
        ("--renderer rays --adapter llvmpipe", Some("RAYS_IMAGE")),
        ("--animate orbit --frames 2", None),
        ("--animate orbit --frames 2 --renderer cubes", Some("CUBES_IMAGE")),
        ("--animate orbit --frames 2 --adapter llvmpipe", Some("CUBES_IMAGE")),
        ("--renderer cubes --adapter cpu", None),
    ] {
        let log = log_of(flags);
        assert_eq!(["CUBES_IMAGE", "RAYS_IMAGE"].into_iter().find(|name| log.contains(name)), shader, "{flags}");
        assert_eq!(log.contains("GENERATE"), flags.contains("--generator gpu"), "{flags}");
        let has_loaded_a_driver = log.contains("libvulkan") || log.contains("libEGL");
        assert_eq!(has_loaded_a_driver, !flags.contains("cpu"), "{flags}");
    }
}

#[test]
fn an_adapter_that_cannot_present_or_compile_falls_back_to_the_next_unless_it_was_named() {
    for fault in ["swapchain", "shaders"] {
        let driver = FaultyVulkan::new();
        driver.begin(fault, 0);
        let desktop = Desktop::x11().open(&format!("--size 5 {PLAIN_VIEW}"), &driver.variables());
        desktop.assert_view_is_the_figure();
        assert!(desktop.log().contains("on OpenGL"), "{}", desktop.log());

        let named_by_flag = ("--adapter vulkan", vec![driver.library_path()]);
        let named_by_variable = ("", vec![driver.library_path(), ("WGPU_BACKEND", "vulkan")]);
        for (flags, variables) in [named_by_flag, named_by_variable] {
            let mut desktop = Desktop::x11();
            desktop.start(flags, &variables);
            assert_eq!(desktop.wait_for_exit().code(), Some(FAILURE));
            let log = desktop.log();
            assert!(log.contains("on Vulkan cannot be used"), "{log}");
            assert!(!log.contains("panic"), "{log}");
        }
        let (status, _) = driver.run(&desktop.folder, "render --size 5 --width 99 -o a.png");
        assert_eq!(status, Some(SUCCESS));
    }
}

#[test]
fn a_surface_that_fails_for_a_second_comes_back_by_itself() {
    // These are Vulkan's error codes, without their sign.
    const SURFACE_LOST: u32 = 1_000_000_000;
    const OUT_OF_DATE: u32 = 1_000_001_004;
    let driver = FaultyVulkan::new();
    let desktop = Desktop::x11().open("--size 9", &driver.variables());
    let middle_row = || desktop.pixels()[SCREEN_WIDTH * SCREEN_HEIGHT / 2..][..SCREEN_WIDTH].to_vec();
    for error in [SURFACE_LOST, OUT_OF_DATE] {
        let without_help = middle_row();
        desktop.act("key F1");
        driver.begin("surface", error);
        desktop.send("key F1");
        wait_until("the surface to fail", || desktop.log().contains("could not be shown"));
        std::thread::sleep(Duration::from_secs(1));
        assert!(middle_row() != without_help);
        driver.end("surface");
        wait_until("the frame that was missed", || middle_row() == without_help);
    }
}

#[test]
fn work_that_a_driver_loses_or_skips_is_an_error_and_never_a_wrong_file() {
    let driver = FaultyVulkan::new();
    let folder = Folder::new();
    for (command, name) in [("render --width 60 --samples 1 --clip z=2:", "a.png"), ("export", "a.npy")] {
        let arguments = format!("{command} --size 9 --generator gpu --adapter vulkan -o {name}");
        folder.run(&arguments);
        let correct = folder.read(name);
        // Runs the command with a fault at one submission, checks the file, and returns whether the command failed.
        let fails = |fault, submission, cause| {
            folder.write(name, "older");
            driver.begin(fault, submission);
            let (status, message) = driver.run(&folder, &arguments);
            driver.end(fault);
            let has_failed = status == Some(FAILURE) && message.contains(cause) && !message.contains("panic");
            assert!(has_failed || status == Some(SUCCESS), "{fault} {submission}: {status:?} {message}");
            let expected = if has_failed { b"older" } else { &correct[..] };
            assert!(folder.read(name) == expected, "{fault} {submission}");
            has_failed
        };
        // A loss after the last submission does no harm, so the first harmless number is the count of submissions.
        let submissions = (0..).find(|&submission| !fails("loss", submission, "the graphics device was lost")).unwrap();
        let noticed = (0..submissions).filter(|&submission| fails("skip", submission, "the graphics device")).count();
        assert!(noticed >= 2, "{noticed} of {submissions}");
    }
}

#[test]
fn an_export_that_runs_out_of_memory_fails_alone_and_can_be_tried_again() {
    let driver = FaultyVulkan::new();
    let desktop = Desktop::x11()
        .open(&format!("--size 9 --width 1600 --height 1200 --renderer cubes {PLAIN_VIEW}"), &driver.variables());
    driver.begin("memory", 1025);
    desktop.act("key ctrl+e");
    assert!(desktop.log().contains("Out of Memory"), "{}", desktop.log());
    assert!(desktop.folder.names().is_empty());
    driver.end("memory");
    // "Try again" is at the start of the window's last line.
    desktop.act(&format!("mousemove --window {} 40 {} click 1", desktop.window, WINDOW_HEIGHT - 14));
    assert_eq!(desktop.folder.image("entombed-001.png").info.size(), (1600, 1200));
    desktop.act("key r");
    desktop.assert_view_is_the_figure();
}

#[test]
fn the_window_survives_an_opengl_shader_that_takes_longer_to_compile_than_wgpu_will_wait() {
    const SECONDS_TO_LINK: &str = "9";
    let build = Folder::new();
    let folder = build.path("").display().to_string();
    let real_library = build.run_tool("cc", "-print-file-name=libEGL.so.1").trim().to_string();
    // A library cannot depend on one of its own name, so it depends on a stub, which then becomes a link.
    build.write("slow.c", include_str!("slow_opengl.c"));
    build.run_tool("cc", "-shared -o libreal.so -x c /dev/null");
    let defines = format!("-DREAL_LIBRARY=\"{real_library}\"");
    let libraries = "-Wl,--no-as-needed -L. -lreal -ldl";
    build.run_tool("cc", &format!("-Wall -Werror -shared -fPIC {defines} slow.c {libraries} -o libEGL.so.1"));
    build.run_tool("ln", &format!("-sf {real_library} libreal.so"));

    let flags = format!("--size 9 {PLAIN_VIEW} --adapter opengl");
    let mut desktop = Desktop::x11().open(&flags, &[("LD_LIBRARY_PATH", &folder)]);
    desktop.folder.write("delay", SECONDS_TO_LINK);
    // The x-ray needs other shaders. Meanwhile the window has frames to draw, and a maze to replace.
    desktop.send("key c sleep 0.5 key F1 sleep 0.5 key F1 key r");
    wait_until("the shader", || !desktop.folder.path("delay").exists());
    desktop.wait_until_idle();
    assert!(desktop.status().is_none(), "{}", desktop.log());
    desktop.assert_view_is_the_figure();
}

#[test]
fn the_check_passes_a_sound_adapter_and_fails_only_if_the_chosen_one_draws_wrongly() {
    let driver = FaultyVulkan::new();
    let folder = Folder::new();
    let check = |flags: &str| {
        let mut command = folder.command(PROGRAM, &format!("info --check {flags}"));
        let output = command.envs([driver.library_path()]).output().unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    let (status, report) = check("");
    assert_eq!(status, Some(SUCCESS));
    assert!(report.matches(" ok: ").count() >= 20 && !report.contains("FAILED"), "{report}");
    assert!(report.contains(env!("CARGO_PKG_VERSION")) && report.contains("Mesa"), "{report}");
    assert!(report.contains("thin walls") && report.trim_end().ends_with(" ms"), "{report}");

    driver.begin("cubes", 0);
    let (status, report) = check("--adapter opengl --json");
    let json: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(status, Some(SUCCESS), "{report}");
    assert!(json["adapters"][0]["checks"][3]["ok"] == false && json["times"][0]["ms"].as_f64() > Some(0.0), "{report}");
    let (status, report) = check("");
    assert_eq!(status, Some(FAILURE), "{report}");
    let failed: Vec<_> = report.lines().filter(|line| line.contains("FAILED")).collect();
    assert!(failed.len() == 8 && failed.iter().all(|line| line.contains("and 0 with rays")), "{report}");
}

#[test]
fn a_gpu_whose_submissions_are_slow_gets_few_of_them() {
    let driver = FaultyVulkan::new();
    let folder = Folder::new();
    let arguments = "render --size 20 --width 600 -o gpu.png";
    folder.run(&arguments.replace("gpu.png", "cpu.png"));
    driver.begin("hardware", 0);
    driver.begin("slow-submit", 7);
    driver.begin("loss", 12);
    let output = folder.command(PROGRAM, arguments).envs([driver.library_path(), DEBUG_LOG]).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && log.contains("GENERATE") && log.contains("meshed in"), "{log}");
    assert!(folder.image("gpu.png").visible_difference(&folder.image("cpu.png")) <= 0.001);
}

#[test]
fn a_fast_gpu_keeps_full_quality_while_it_compiles_slowly() {
    let driver = FaultyVulkan::new();
    for (fault, number) in [("hardware", 0), ("no-work", 0), ("slow-compile", 100)] {
        driver.begin(fault, number);
    }
    let desktop = Desktop::x11().open("--size 10", &[driver.library_path(), DEBUG_LOG]);
    for key in ["t", "c", "t"] {
        desktop.send(&format!("key {key}"));
        desktop.wait_until_idle();
    }
    let log = desktop.log();
    let images: Vec<_> = log.lines().filter(|line| line.contains("samples a side")).collect();
    // On a busy machine, a draft may be slow for other reasons.
    let full = images.iter().filter(|line| line.contains("at 2 samples")).count();
    assert!(2 * full > images.len() && images.last().unwrap().contains("at 2 samples"), "{log}");
}

#[test]
fn a_lost_device_ends_the_window_and_leaves_the_scene_in_a_file() {
    let driver = FaultyVulkan::new();
    let mut desktop = Desktop::x11().open("--size 9 --seed 77", &driver.variables());
    driver.begin("loss", 0);
    desktop.send("key F1");
    assert_eq!(desktop.wait_for_exit().code(), Some(FAILURE));
    assert!(desktop.log().contains("device was lost. The scene is saved in"), "{}", desktop.log());
    assert!(desktop.folder.read_text("entombed-rescued-001.toml").contains("seed = \"77\""));
}
