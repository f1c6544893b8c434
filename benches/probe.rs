//! The measuring program of `benches/run.py`.

fn main() -> Result<(), impl std::fmt::Debug> {
    entombed::run_probe()
}
