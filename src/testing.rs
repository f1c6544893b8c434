//! Helpers and property-test strategies that the unit tests share.

use fearless_simd::Level;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::maze::{Edges, Fill, Recipe, Rules};
use crate::named::Named;
use crate::rules::{Dimension, Group, Rule, RuleSet, Stencil};

/// A configuration with which a property test runs the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1982), failure_persistence: None, ..Config::default() }
}

/// Every instruction set that this processor offers.
pub fn vector_levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![best, Level::baseline()];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend([best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)].into_iter().flatten());
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

/// The one device of all tests. A machine without an adapter fails them rather than skipping them.
#[cfg(feature = "explorer")]
pub fn gpu() -> &'static crate::render::gpu::Gpu {
    static GPU: std::sync::OnceLock<crate::render::gpu::Gpu> = std::sync::OnceLock::new();
    GPU.get_or_init(|| {
        crate::render::gpu::Gpu::headless(None.into(), |_| Ok(()))
            .expect("the tests need an adapter; scripts/test installs one")
    })
}

/// The backend that a user of the tests' adapter would get.
#[cfg(feature = "explorer")]
pub fn backend() -> crate::render::Backend {
    crate::render::Backend::with(gpu(), Default::default())
}

/// Rules that leave every cell to the coin, so that there are no conflicts.
#[cfg(feature = "explorer")]
pub const NO_RULES: &str = "{ context = '3d' }";

/// The default scene with some settings changed, each given as a key and its text.
#[cfg(feature = "explorer")]
pub fn scene(changes: &[(&str, &str)]) -> crate::scene::Scene {
    crate::scene::Scene::default().apply_named(changes).unwrap()
}

/// The fraction of RGBA pixels in which some channel differs visibly.
pub fn fraction_that_differs(first: &[u8], second: &[u8]) -> f64 {
    const TOLERANCE: u8 = 8;
    assert_eq!(first.len(), second.len());
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > TOLERANCE);
    let differing = first.chunks(4).zip(second.chunks(4)).filter(differs).count();
    differing as f64 / (first.len() / 4) as f64
}

/// The source of a volume that has no file.
#[cfg(feature = "explorer")]
pub fn imported(cells: crate::maze::BitVolume) -> crate::maze::MazeSource {
    crate::maze::MazeSource::of_volume(crate::maze::ImportedVolume::new(cells, Default::default()))
}

pub fn recipe_3d(size: [u64; 3], seed: u64) -> Recipe {
    Recipe { size, seed, ..Recipe::default() }
}

pub fn any_named<T: Named + std::fmt::Debug>() -> impl Strategy<Value = T> {
    proptest::sample::select(T::ALL)
}

/// The paper's rules, or random ones.
fn any_rules() -> impl Strategy<Value = Rules> {
    let candidates = proptest::collection::vec((any_named::<Group>(), any::<(u32, u32, bool)>()), 0..24);
    let custom = (any_named::<Dimension>(), candidates).prop_map(|(dimension, candidates)| {
        let mut set = RuleSet::empty(Stencil::paper(dimension));
        for (group, (read, values, demands_wall)) in candidates {
            let read = read % set.stencil().contexts().end;
            add_unless_opposed(&mut set, group, read, values, demands_wall);
        }
        Rules::from_set(set)
    });
    prop_oneof![2 => Just(Rules::Paper3d), 1 => Just(Rules::Tuned3d), 1 => Just(Rules::Paper2d), 2 => custom, 4 => any_wide_rules()]
}

/// Adds a rule that requires the `read` bits of the context to be as in `values`, unless it opposes an earlier rule.
fn add_unless_opposed(set: &mut RuleSet, group: Group, read: u32, values: u32, demands_wall: bool) {
    let rule = Rule { length: set.stencil().len(), walls: read & values, opens: read & !values, demands_wall };
    let _ = set.add(group, rule);
}

/// Rules of a few conditions each, over a random context that is rich in cells of the new cell's own row.
fn any_wide_rules() -> impl Strategy<Value = Rules> {
    let offset = prop_oneof![(-8..0).prop_map(|x| [x, 0, 0]), [-2..3, -2..3, -1..1], [-8..9, -8..9, -2..1]];
    let offsets = proptest::collection::vec(offset, 1..50);
    let candidates = proptest::collection::vec((any_named::<Group>(), any::<([u8; 4], u32, bool)>()), 0..16);
    (offsets, candidates).prop_map(|(offsets, candidates)| {
        let mut context = vec![];
        for offset @ [x, y, z] in offsets.into_iter().chain([[0, -1, 0]]) {
            let is_earlier_cell = [z, y, x] < [0; 3];
            if is_earlier_cell && context.len() < 32 && !context.contains(&offset) {
                context.push(offset);
            }
        }
        let mut set = RuleSet::empty(Stencil::of_offsets(&context).unwrap());
        for (group, (read, values, demands_wall)) in candidates {
            let read = read.iter().fold(0, |bits, &bit| bits | (1 << (usize::from(bit) % context.len())));
            add_unless_opposed(&mut set, group, read, values, demands_wall);
        }
        Rules::from_set(set)
    })
}

/// Small recipes of every kind but the cartridge's, with the sizes that tend to break things.
pub fn any_recipe() -> impl Strategy<Value = Recipe> {
    let width = prop_oneof![proptest::sample::select(&[1u64, 2, 31, 32, 33, 63, 64, 65, 127, 128, 129][..]), 1..140u64];
    let size = (width, prop_oneof![1..4u64, 1..14u64], prop_oneof![1..4u64, 1..40u64]);
    let borders = (any_named::<Fill>(), any_named::<Fill>(), any_named::<Edges>());
    let priority = Just([1u8, 2, 3]).prop_shuffle();
    let seed = any::<u64>();
    let prevention = any::<bool>();
    let lookahead = prop_oneof![Just(0), 0..3u8];
    (any_rules(), size, seed, borders, priority, prevention, lookahead).prop_map(
        |(rules, (x, y, z), seed, (top, sides, edges), priority, prevention, lookahead)| {
            let base = Recipe { seed, top, priority, prevention, ..Recipe::new(rules) };
            if base.is_2d() {
                Recipe { size: [x, z, 1], edges, ..base }
            } else {
                Recipe { size: [x, y, z], sides, lookahead, ..base }
            }
        },
    )
}
