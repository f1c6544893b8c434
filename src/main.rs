//! The `entombed` program.

fn main() -> std::process::ExitCode {
    // Mesa looks for a Wayland session whenever it loads. Where this variable is unset, as on servers, that prints a
    // harmless error. With a folder that does not exist, it finds no session and keeps quiet.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has been started yet, so none can be reading the environment.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent") };
    }
    entombed::run_command_line()
}
