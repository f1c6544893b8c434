//! Searches the free entries of a table for the fewest conflicts, with at least a given share of coins.
//!
//! `strategy` learns from many small mazes. Now and then its tables are tried on a large one, which corrects the bias of
//! the small ones and gives the finalists. The best finalist that passes `measure` wins, once `merge` has made rules of it.
//! All randomness comes from the seed and the number of the step, so the threads do not matter.

mod measure;
mod merge;
mod strategy;
mod trial;

use rayon::prelude::*;

pub use self::measure::Rates;
use self::measure::{Measurement, SIDE, context_shares, measure, resized};
use self::strategy::Strategy;
use self::trial::{Entries, LANES, LayerCounts, entries_of, run_trial};
use crate::error::{Result, failed, invalid, require};
use crate::maze::{Recipe, Rules, coin_word};
use crate::progress::Progress;
use crate::rules::{Context, Table};

pub const DEFAULT_TUNING_STEPS: u32 = 2400;
/// The seeds of the reported rates. Those of the search all have their highest bit set.
pub const REPORTED_SEEDS: std::ops::RangeInclusive<u64> = 1..=8;

/// Each step draws this many times [`LANES`] tables, and tries them on a maze of this side and depth.
const BATCHES: u32 = 16;
const SMALL_MAZE: [u64; 2] = [28, 32];
const STEPS_BETWEEN_CHECKS: u32 = 100;
const DEEP_LAYERS: u64 = 1000;
/// A table's cost is the logarithm of its conflict rate plus this floor, and this penalty for its shortfall in coins.
const RATE_FLOOR: f64 = 1e-4;
const SHORTFALL_PENALTY: f64 = 25.0;
/// A table must exceed the share of coins by this much, since other seeds give a little less.
const COIN_MARGIN: f64 = 0.001;
/// A smaller gain over the starting table may be luck.
const MIN_GAIN: f64 = 0.05;
const MIN_CONNECTEDNESS: f64 = 0.99;

pub struct Tuning {
    /// The rules to start from, the borders, and the seed of the search.
    pub recipe: Recipe,
    /// The least share of coins. Without one, it is that of the starting rules.
    pub coins: Option<f64>,
    pub steps: u32,
}

pub struct Tuned {
    pub rules: Rules,
    /// The size of the mazes that the rates are of.
    pub size: [u64; 3],
    pub start: Rates,
    pub result: Rates,
}

impl Tuning {
    pub fn check(&self) -> Result<()> {
        let rules = &self.recipe.rules;
        require!(!rules.is_cartridge(), "the cartridge's routine cannot be tuned; start from paper-2d");
        require!(rules.stencil().is_paper(), "tuning needs rules on the paper's 2D or 3D context");
        require!(self.coins.is_none_or(|coins| (0.0..=1.0).contains(&coins)), "the share of coins is from 0% to 100%");
        require!((1..=1_000_000).contains(&self.steps), "a search has from 1 to 1000000 steps");
        Ok(())
    }

    /// Runs on threads of its own. `report` gets the rates of the best table so far, whenever that changes.
    pub fn run(&self, threads: usize, progress: &Progress, report: impl Fn(Rates) + Send) -> Result<Tuned> {
        self.check()?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| failed!("the search cannot start its threads: {error}"))?.install(move || {
            let recipe = Recipe { lookahead: 0, backtrack: None, repair: None, ..self.recipe.clone() };
            let search = Search::new(&recipe, self.coins, progress)?;
            let tuned = search.run(self.steps, report)?;
            let rates = |recipe| measure(recipe, REPORTED_SEEDS, SIDE).map(|measured| measured.mean);
            let [start, result] = [rates(&recipe)?, rates(&tuned)?];
            let is_no_gain = search.start_will_do() && result.conflicts >= start.conflicts;
            let (tuned, result) = if is_no_gain { (search.starting_recipe()?, start) } else { (tuned, result) };
            Ok(Tuned { size: resized(&recipe, 0, SIDE, SIDE).size, start, result, rules: tuned.rules })
        })
    }
}

struct Search<'a> {
    recipe: &'a Recipe,
    table: Table,
    coins: f64,
    start: Measurement,
    progress: &'a Progress,
}

/// What a random number is for.
#[derive(Clone, Copy)]
enum Purpose {
    Tables,
    SmallMaze,
    LargeMaze,
    FinalTest,
}

fn key(seed: u64, purpose: Purpose, step: u32, batch: u32) -> u64 {
    coin_word(seed, purpose as i64, batch.into(), step.into()) | (1 << 63)
}

/// The seeds that the finalists are measured on.
fn final_seeds(seed: u64) -> impl Iterator<Item = u64> {
    (0..4).map(move |number| key(seed, Purpose::FinalTest, number, 0))
}

impl<'a> Search<'a> {
    fn new(recipe: &'a Recipe, coins: Option<f64>, progress: &'a Progress) -> Result<Self> {
        let start = measure(recipe, final_seeds(recipe.seed), SIDE)?;
        Ok(Self { recipe, table: recipe.table(), coins: coins.unwrap_or(start.least_coins), start, progress })
    }

    fn run(&self, steps: u32, report: impl Fn(Rates)) -> Result<Recipe> {
        if let Ok(recipe) = self.choose(self.find_finalists(steps, &report)?)? {
            return Ok(recipe);
        }
        // A search for coins alone is the same whatever was asked for, so the share that the error names can be had.
        let for_coins = Search { coins: 1.0, table: self.table.clone(), ..*self };
        self.choose(for_coins.find_finalists(steps, report)?)?.map_err(|most| {
            let [wanted, most] = [100.0 * self.coins, (1000.0 * most).floor() / 10.0];
            invalid!("no table was found that leaves {wanted:.1}% of the cells to the coin; the most is {most:.1}%")
        })
    }

    fn start_will_do(&self) -> bool {
        self.start.least_coins >= self.coins
    }

    /// The starting table, with rules that say all of it even if prevention was off.
    fn starting_recipe(&self) -> Result<Recipe> {
        self.with_entries(&entries_of(&self.table), |_| true)
    }

    fn is_free(&self, context: Context) -> bool {
        !self.table.entry(context).is_decided_by_invariant()
    }

    /// The best table of each check, with its rates.
    fn find_finalists(&self, steps: u32, report: impl Fn(Rates)) -> Result<Vec<(Rates, Entries)>> {
        let free_contexts = self.table.stencil().contexts().filter(|&context| self.is_free(context));
        let mut strategy = Strategy::new(entries_of(&self.table), free_contexts.map(|context| context as usize));
        // This is the share to aim for in the small mazes.
        let mut aim = self.coins;
        let mut finalists: Vec<(Rates, Entries)> = Vec::new();
        self.progress.begin("Tuning", steps.into());
        for step in 1..=steps {
            self.learn(&mut strategy, step, aim);
            if step % STEPS_BETWEEN_CHECKS == 0 || step == steps {
                let mut tables = strategy.draw(key(self.recipe.seed, Purpose::Tables, step, BATCHES));
                tables[0] = strategy.likeliest();
                let rates =
                    self.try_tables(&tables, key(self.recipe.seed, Purpose::LargeMaze, step, 0), [SIDE, 2 * SIDE]);
                let shortfall = self.coins + 2.0 * COIN_MARGIN - Rates::mean(&rates).coins;
                aim = (aim + shortfall / 2.0).clamp(self.coins - 0.08, self.coins + 0.08);
                finalists.extend(
                    rates.into_iter().zip(*tables).min_by(|(first, _), (second, _)| self.compare(first, second)),
                );
                finalists.sort_by(|(first, _), (second, _)| self.compare(first, second));
                report(finalists[0].0);
            }
            self.progress.advance(1)?;
        }
        Ok(finalists)
    }

    /// The better rates are those nearer to the share of coins, and then those with fewer conflicts.
    fn compare(&self, first: &Rates, second: &Rates) -> std::cmp::Ordering {
        let shortfall = |rates: &Rates| (self.coins + COIN_MARGIN - rates.coins).max(0.0);
        shortfall(first).total_cmp(&shortfall(second)).then(first.conflicts.total_cmp(&second.conflicts))
    }

    fn learn(&self, strategy: &mut Strategy, step: u32, aim: f64) {
        let seed = self.recipe.seed;
        let try_batch = |batch| {
            let tables = strategy.draw(key(seed, Purpose::Tables, step, batch));
            (self.try_tables(&tables, key(seed, Purpose::SmallMaze, step, 0), SMALL_MAZE), tables)
        };
        let batches: Vec<_> = (0..BATCHES).into_par_iter().map(try_batch).collect();
        let cost =
            |rates: &Rates| (rates.conflicts + RATE_FLOOR).ln() + SHORTFALL_PENALTY * (aim - rates.coins).max(0.0);
        let mut ranked: Vec<_> =
            batches.iter().flat_map(|(rates, tables)| rates.iter().map(cost).zip(tables.iter())).collect();
        ranked.sort_by(|first, second| first.0.total_cmp(&second.0));
        strategy.learn(&ranked.into_iter().map(|(_, table)| table).collect::<Vec<_>>());
    }

    /// Each table's rates in a maze of [`SIDE`] layers, as estimated from one of this side and depth.
    ///
    /// Its deeper half stands for all further layers, and must have the coins on its own. The cheapest way to avoid
    /// conflicts is to freeze into a lattice, which takes some layers.
    fn try_tables(&self, tables: &[Entries; LANES], seed: u64, [side, depth]: [u64; 2]) -> [Rates; LANES] {
        let recipe = resized(self.recipe, seed, side, depth);
        let layers = run_trial(&recipe, tables);
        let (upper, lower) = layers.split_at(layers.len() / 2);
        let half_cells = recipe.grid().cell_count() as f64 / 2.0;
        let upper_weight = (depth / 2) as f64 / SIDE as f64;
        std::array::from_fn(|lane| {
            let share = |half: &[LayerCounts], count: fn(&LayerCounts) -> &[u32; LANES]| {
                f64::from(half.iter().map(|layer| count(layer)[lane]).sum::<u32>()) / half_cells
            };
            let blend = |count| upper_weight * share(upper, count) + (1.0 - upper_weight) * share(lower, count);
            Rates {
                conflicts: blend(|layer| &layer.conflicts),
                coins: blend(|layer| &layer.coins).min(share(lower, |layer| &layer.coins)),
            }
        })
    }

    /// The recipe of the best finalist that holds up, or else the starting one if that has the coins. If none has,
    /// it gives the greatest share among them.
    fn choose(&self, finalists: Vec<(Rates, Entries)>) -> Result<Result<Recipe, f64>> {
        let start_will_do = self.start_will_do();
        let mut most_coins = self.start.least_coins;
        self.progress.begin("Checking", finalists.len() as u64);
        for (_, entries) in finalists {
            self.progress.advance(1)?;
            let recipe = self.with_entries(&entries, |_| true)?;
            let Some(measured) = self.measure_if_connected(&recipe)? else { continue };
            most_coins = most_coins.max(measured.least_coins);
            let is_better = !start_will_do || measured.mean.conflicts < (1.0 - MIN_GAIN) * self.start.mean.conflicts;
            if measured.least_coins >= self.coins && is_better {
                return self.simplified(recipe, &entries, measured).map(Ok);
            }
        }
        if start_will_do { self.starting_recipe().map(Ok) } else { Ok(Err(most_coins)) }
    }

    /// Measures a recipe, unless its maze falls apart more than the starting one. The least values include a deep maze.
    fn measure_if_connected(&self, recipe: &Recipe) -> Result<Option<Measurement>> {
        let seeds = || final_seeds(recipe.seed);
        let [usual, deep] = [measure(recipe, seeds(), SIDE)?, measure(recipe, seeds().take(1), DEEP_LAYERS)?];
        let needed = if self.start.connectedness >= MIN_CONNECTEDNESS { MIN_CONNECTEDNESS } else { 0.0 };
        let is_connected = usual.connectedness.min(deep.connectedness) >= needed;
        Ok(is_connected.then_some(Measurement { least_coins: usual.least_coins.min(deep.least_coins), ..usual }))
    }

    /// Rare contexts cost many rules, so they take any value that saves one, as long as the table stays as good.
    fn simplified(&self, exact: Recipe, entries: &Entries, measured: Measurement) -> Result<Recipe> {
        const MAX_WORSENING: f64 = 1.04;
        let shares = context_shares(&exact, key(exact.seed, Purpose::LargeMaze, 0, 0))?;
        for least_share in [1e-4, 3e-5, 1e-5, 1e-6] {
            self.progress.check()?;
            let simple = self.with_entries(entries, |context| shares[context as usize] >= least_share)?;
            let is_as_good = |simple: Measurement| {
                simple.least_coins >= self.coins + COIN_MARGIN / 2.0
                    && simple.mean.conflicts <= MAX_WORSENING * measured.mean.conflicts
            };
            if self.measure_if_connected(&simple)?.is_some_and(is_as_good) {
                return Ok(simple);
            }
        }
        Ok(exact)
    }

    /// The recipe whose prevention rules give these entries, in the free contexts that matter.
    fn with_entries(&self, entries: &Entries, matters: impl Fn(Context) -> bool) -> Result<Recipe> {
        let rules = merge::merge(entries, self.table.stencil(), |context| self.is_free(context) && matters(context));
        let rules = Rules::from_set(self.recipe.rules.set().with_prevention(&rules)?);
        Ok(Recipe { rules, prevention: true, ..self.recipe.clone() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Stats;
    use crate::maze::{Fill, Maze};
    use crate::rules::Group;
    use crate::testing::recipe_3d;

    fn tuning(rules: Rules, coins: f64, steps: u32) -> Tuning {
        Tuning { recipe: Recipe::new(rules), coins: Some(coins), steps }
    }

    #[test]
    fn a_short_search_beats_the_paper_with_the_same_table_on_any_number_of_threads() {
        let [first, second] =
            [1, 3].map(|threads| tuning(Rules::Paper3d, 0.2, 60).run(threads, &Progress::default(), |_| {}).unwrap());
        assert_eq!(first.rules, second.rules);
        assert!(first.result.coins >= 0.2 && first.result.conflicts < first.start.conflicts / 2.0, "{}", first.result);
        for group in Group::INVARIANTS {
            assert_eq!(first.rules.set().group(group), Rules::Paper3d.set().group(group));
        }
    }

    #[test]
    fn a_share_of_coins_that_is_out_of_reach_is_an_error_that_names_one_within_it() {
        let error = tuning(Rules::Paper2d, 0.9, 20).run(2, &Progress::default(), |_| {}).err().unwrap().to_string();
        let most: f64 = error.rsplit(' ').next().unwrap().trim_end_matches('%').parse().unwrap();
        let tuned = tuning(Rules::Paper2d, most / 100.0, 20).run(2, &Progress::default(), |_| {}).unwrap();
        assert!(most < 90.0 && tuned.result.coins > most / 100.0 - 0.005, "{error}: {}", tuned.result);
    }

    #[test]
    fn the_result_is_never_worse_than_a_start_that_has_the_coins() {
        let tuned =
            Tuning { coins: None, ..tuning(Rules::Paper2d, 0.0, 50) }.run(2, &Progress::default(), |_| {}).unwrap();
        assert!(tuned.result.conflicts <= tuned.start.conflicts, "{} {}", tuned.start, tuned.result);
    }

    #[test]
    fn the_built_in_table_keeps_its_coins_and_its_connections_at_depth() {
        let measured = measure(&Recipe::new(Rules::Tuned3d), REPORTED_SEEDS.take(1), DEEP_LAYERS).unwrap();
        assert!(
            measured.least_coins >= 0.23 && measured.connectedness >= 0.99 && measured.mean.conflicts < 3e-4,
            "{measured:?}"
        );
    }

    #[test]
    fn no_table_avoids_every_conflict() {
        // These are the four cells above a 2x2 maze, row by row.
        let has_lid = |maze: &Maze| {
            [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| maze.is_wall_or_lid([x, y, -1])) == [false, true, true, false]
        };
        let recipe = |seed| Recipe { sides: Fill::Wall, ..recipe_3d([2, 2, 1], seed) };
        let maze = (0..).map(|seed| Maze::generate(&recipe(seed)).unwrap()).find(has_lid).unwrap();
        let entry = |x, y| maze.table.entry(maze.context([x, y, 0]).unwrap());
        assert!([(0, 0), (1, 0), (0, 1), (1, 1)].into_iter().all(|(x, y)| entry(x, y).is_decided_by_invariant()));
        assert_eq!(maze.context([1, 1, 0]), Some(0b10_1111_0100));
        assert_eq!(Stats::of(&maze).unwrap().counts.conflicts, 1);
    }
}
