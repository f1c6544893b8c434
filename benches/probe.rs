//! The measuring program of `benches/run.py`.

fn main() -> anyhow::Result<()> {
    entombed::run_probe()
}
