//! The scene that an imported volume starts with.

use super::warnings::Warning;
use crate::maze::{BitVolume, ImportedVolume, MazeSource};
use crate::scene::Scene;
use crate::scene::style::ConflictMode;

/// The scene of a volume, and a warning if that is plainly not an Entombed maze and so is left unmarked.
pub fn scene_of_volume(volume: ImportedVolume) -> (Scene, Option<Warning>) {
    /// A volume is taken for a maze if a smaller percentage of its cells break an invariant.
    const NO_MAZE_PERCENT: usize = 25;
    let mut scene = Scene { source: MazeSource::of_volume(volume.clone()), ..Scene::default() };
    let percent = estimate_violation_percent(&scene.source, &volume.cells);
    if percent < NO_MAZE_PERCENT {
        return (scene, None);
    }
    scene.style.conflicts = ConflictMode::Off;
    (scene, Some(Warning::VolumeIsNoMaze { percent }))
}

/// The percentage of a fixed sample of the cells that break an invariant of the source's rules.
fn estimate_violation_percent(source: &MazeSource, cells: &BitVolume) -> usize {
    const SAMPLES: usize = 4096;
    /// The prime of Knuth's multiplicative hash, which spreads the samples over the volume.
    const STRIDE: u64 = 2_654_435_761;
    let table = source.rules().invariant_table();
    let [width, height, depth] = cells.size();
    let is_violation = |&sample: &usize| {
        let index = (sample as u64 * STRIDE % (width * height * depth) as u64) as usize;
        let cell = [index % width, index / width % height, index / width / height].map(|coordinate| coordinate as i32);
        let [context, unknown] = cells.context_within(table.stencil(), cell);
        table.matching_known(context, unknown).any(|term| term.rule.demands_wall != cells.get(cell))
    };
    100 * (0..SAMPLES).filter(is_violation).count() / SAMPLES
}
