//! The scene that an imported volume starts with.

use super::warnings::Warning;
use crate::maze::{ImportedVolume, MazeSource};
use crate::scene::Scene;
use crate::scene::style::ConflictMode;

const SAMPLES: usize = 4096;

/// The scene of a volume, and a warning if that is plainly not an Entombed maze and so is left unmarked.
pub fn scene_of_volume(volume: ImportedVolume) -> (Scene, Option<Warning>) {
    /// A volume is taken for a maze if a smaller percentage of its cells break an invariant.
    const NO_MAZE_PERCENT: usize = 25;
    let mut scene = Scene { source: MazeSource::of_volume(volume), ..Scene::default() };
    let percent = 100 * sample_violations(&scene.source).count() / SAMPLES;
    if percent < NO_MAZE_PERCENT {
        return (scene, None);
    }
    scene.style.conflicts = ConflictMode::Off;
    (scene, Some(Warning::VolumeIsNoMaze { percent }))
}

/// Whether a volume breaks an invariant where it had no need to, as none that was generated does.
pub fn is_foreign(source: &MazeSource) -> bool {
    sample_violations(source).any(|is_conflict| !is_conflict)
}

/// For each of a fixed sample of a volume's cells that breaks an invariant, whether it is a conflict.
fn sample_violations(source: &MazeSource) -> impl Iterator<Item = bool> {
    /// The prime of Knuth's multiplicative hash, which spreads the samples over the volume.
    const STRIDE: u64 = 2_654_435_761;
    let table = source.rules().invariant_table();
    (0..SAMPLES).filter_map(move |sample| {
        let cells = &source.volume()?.cells;
        let [width, height, depth] = cells.size();
        let index = (sample as u64 * STRIDE % (width * height * depth) as u64) as usize;
        let cell = [index % width, index / width % height, index / width / height].map(|coordinate| coordinate as i32);
        let [context, unknown] = cells.context_within(table.stencil(), cell);
        let demands =
            |is_wall: bool| table.matching_known(context, unknown).any(|term| term.rule.demands_wall == is_wall);
        // A cell on a face may keep a rule that reads outside the volume.
        demands(!cells.get(cell)).then(|| demands(cells.get(cell)) || unknown != 0)
    })
}
