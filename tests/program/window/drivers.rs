//! Drivers that fail, staged by `faulty_vulkan.c`.

use std::time::Duration;

use super::desktop::{Desktop, PLAIN_VIEW, SCREEN, wait_for};
use crate::support::{Folder, PROGRAM};

struct FaultyVulkan(tempfile::TempDir);

impl FaultyVulkan {
    fn new() -> Self {
        let (driver, tools) = (Self(tempfile::tempdir().unwrap()), Folder::new());
        let (folder, real) = (driver.0.path().display(), tools.run_tool("cc", "-print-file-name=libvulkan.so.1"));
        tools.write("faulty.c", include_str!("faulty_vulkan.c"));
        let places = format!("-DFAULTS=\"{folder}\" -DREAL_LOADER=\"{}\"", real.trim());
        tools.run_tool(
            "cc",
            &format!("-Wall -Werror -shared -fPIC -Wl,-Bsymbolic {places} faulty.c -ldl -o {folder}/libvulkan.so.1"),
        );
        driver
    }

    fn variables(&self) -> [(&str, &str); 2] {
        [("LD_LIBRARY_PATH", self.0.path().to_str().unwrap()), ("RUST_LOG", "entombed=info")]
    }

    fn begin(&self, fault: &str, number: u32) {
        std::fs::write(self.0.path().join(fault), number.to_string()).unwrap();
    }

    fn end(&self, fault: &str) {
        std::fs::remove_file(self.0.path().join(fault)).unwrap();
    }

    /// The status, and the standard error.
    fn run(&self, folder: &Folder, arguments: &str) -> (Option<i32>, String) {
        let output = folder.command(PROGRAM, arguments).envs([self.variables()[0]]).output().unwrap();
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
fn an_adapter_that_cannot_present_or_compile_gives_way_to_the_next_unless_it_was_named() {
    for fault in ["swapchain", "shaders"] {
        let driver = FaultyVulkan::new();
        driver.begin(fault, 0);
        let desktop = Desktop::x11().open(&format!("--size 5 {PLAIN_VIEW}"), &driver.variables());
        desktop.assert_view_is_the_figure();
        assert!(desktop.log().contains("on OpenGL"), "{}", desktop.log());

        let only_vulkan = [driver.variables()[0], ("WGPU_BACKEND", "vulkan")];
        for (flags, variables) in [("--adapter vulkan", &only_vulkan[..1]), ("", &only_vulkan)] {
            let mut desktop = Desktop::x11();
            desktop.start(flags, variables);
            assert_eq!(wait_for("the program to end", || desktop.status()).code(), Some(1));
            assert!(
                desktop.log().contains("on Vulkan cannot be used") && !desktop.log().contains("panic"),
                "{}",
                desktop.log()
            );
        }
        assert_eq!(driver.run(&desktop.folder, "render --size 5 --width 99 -o a.png").0, Some(0));
    }
}

#[test]
fn a_surface_that_fails_for_a_second_comes_back_by_itself() {
    const SURFACE_LOST: u32 = 1_000_000_000;
    const OUT_OF_DATE: u32 = 1_000_001_004;
    let driver = FaultyVulkan::new();
    let desktop = Desktop::x11().open("--size 9", &driver.variables());
    let middle = || desktop.pixels()[SCREEN[0] * SCREEN[1] / 2..][..SCREEN[0]].to_vec();
    for error in [SURFACE_LOST, OUT_OF_DATE] {
        let without_help = middle();
        desktop.act("key F1");
        driver.begin("surface", error);
        desktop.tool("xdotool", "key F1").unwrap();
        wait_for("the surface to fail", || desktop.log().contains("could not be shown").then_some(()));
        std::thread::sleep(Duration::from_secs(1));
        assert!(middle() != without_help);
        driver.end("surface");
        wait_for("the frame that was missed", || (middle() == without_help).then_some(()));
    }
}

#[test]
fn work_that_a_driver_loses_or_skips_is_an_error_and_never_a_wrong_file() {
    let (driver, folder) = (FaultyVulkan::new(), Folder::new());
    for (command, name) in [("render --width 60 --samples 1 --clip z=2:", "a.png"), ("export", "a.npy")] {
        let arguments = format!("{command} --size 9 --generator gpu --adapter vulkan -o {name}");
        folder.run(&arguments);
        let right = folder.read(name);
        // Whether the command fails, with this fault at this submission.
        let fails = |fault, submission, cause| {
            folder.write(name, "older");
            driver.begin(fault, submission);
            let (status, message) = driver.run(&folder, &arguments);
            driver.end(fault);
            let has_failed = status == Some(1) && message.contains(cause) && !message.contains("panic");
            assert!(has_failed || status == Some(0), "{fault} {submission}: {status:?} {message}");
            assert!(folder.read(name) == if has_failed { b"older" } else { &right[..] }, "{fault} {submission}");
            has_failed
        };
        let submissions = (0..).find(|&submission| !fails("loss", submission, "the graphics device was lost")).unwrap();
        let noticed = (0..submissions).filter(|&submission| fails("skip", submission, "the graphics device")).count();
        assert!(noticed >= 2, "{noticed} of {submissions}");
    }
}

#[test]
fn an_export_that_runs_out_of_memory_fails_alone_and_can_be_tried_again() {
    let driver = FaultyVulkan::new();
    let desktop =
        Desktop::x11().open(&format!("--size 9 --width 1600 --height 1200 {PLAIN_VIEW}"), &driver.variables());
    driver.begin("memory", 1025);
    desktop.act("key ctrl+e");
    assert!(desktop.log().contains("Out of Memory") && desktop.folder.names().is_empty(), "{}", desktop.log());
    driver.end("memory");
    // "Try again" is at the start of the window's last line.
    desktop.act(&format!("mousemove --window {} 40 {} click 1", desktop.window, SCREEN[1] * 9 / 10 - 14));
    assert_eq!(desktop.folder.picture("entombed-001.png").info.size(), (1600, 1200));
    desktop.act("key r");
    desktop.assert_view_is_the_figure();
}
