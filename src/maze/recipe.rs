//! Everything that determines one maze, and the limits on it.

use std::fmt;

use super::grid::Grid;
use super::rules::Rules;
use crate::error::{Result, require};
use crate::named::{Named, named_enum};
use crate::progress::Progress;
use crate::rules::{Decision, Dimension, Group, Lookahead, MAX_LOOKAHEAD, Table};

const MAX_REPAIRED_CELLS: u64 = 1 << 30;
/// The width of the game's playfield, in cells.
pub const CARTRIDGE_WIDTH: u64 = 20;

named_enum! {
    /// What lies outside a maze.
    #[non_exhaustive]
    pub enum Fill {
        /// Walls.
        Wall = "wall",
        /// Open cells.
        Open = "open",
        /// Each cell's own coin.
        Random = "random",
    }
}

named_enum! {
    /// The values of the context cells that lie outside a 2D maze.
    ///
    /// `a` and `b` are the two cells to the left of the new one, and `e` is the one above and to its right.
    #[non_exhaustive]
    pub enum Edges {
        /// `a`, `b` and `e` are walls, so there is always a way down.
        Easy = "easy",
        /// `a` is open, `b` a wall and `e` random, as the paper says of the game.
        Paper = "paper",
        /// `a` is a wall, `b` open and `e` random, as in the game itself.
        Game = "game",
    }
}

/// Determines one maze, bit for bit, on every machine and in every release.
///
/// Start from [`Recipe::new`] and set the fields you need. A field that does not apply to the rules must keep its
/// default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// The rules, which also settle whether the maze is 2D or 3D.
    pub rules: Rules,
    /// The number of cells along x, y and z. A 2D maze has one layer; the cartridge's is 20 wide.
    pub size: [u64; 3],
    /// The seed of all random choices. The cartridge's rules accept at most 65,535.
    pub seed: u64,
    /// The cells above the first layer, or above the first row in 2D.
    pub top: Fill,
    /// The cells beside a 3D maze.
    pub sides: Fill,
    /// The cells beside a 2D maze.
    pub edges: Edges,
    /// The invariants 1, 2 and 3, strongest first.
    pub priority: [u8; 3],
    /// Whether the prevention rules are in force.
    pub prevention: bool,
    /// The version of the method that repairs conflicts, or `None` for no repair. The only version is 1.
    pub repair: Option<u32>,
    /// The rounds of rules, 0 to 5, that are derived from the invariants to steer clear of later conflicts. 3D only.
    pub lookahead: u8,
    /// The version of the method that removes each conflict as it appears, by flipping earlier coins, or `None` for no
    /// backtracking. The only version is 1. It is for 3D rules on the paper's context, without lookahead or repair.
    pub backtrack: Option<u32>,
}

impl Default for Recipe {
    fn default() -> Self {
        Self::new(Rules::Paper3d)
    }
}

impl Recipe {
    pub(crate) const NEWEST_REPAIR: u32 = 1;
    pub(crate) const NEWEST_BACKTRACK: u32 = 1;

    /// The default recipe for these rules: seed 1, 32 cells a side (the cartridge: 20x60), a random lid, wall sides.
    pub fn new(rules: Rules) -> Self {
        let size = match rules.dimension() {
            _ if rules.is_cartridge() => [CARTRIDGE_WIDTH, 60, 1],
            Dimension::Two => [32, 32, 1],
            Dimension::Three => [32; 3],
        };
        Self {
            rules,
            size,
            seed: 1,
            top: Fill::Random,
            sides: Fill::Wall,
            edges: Edges::Easy,
            priority: [1, 2, 3],
            prevention: true,
            repair: None,
            lookahead: 0,
            backtrack: None,
        }
    }

    /// This recipe under other rules, without the settings that do not apply to them.
    pub(crate) fn with_rules(&self, rules: Rules) -> Self {
        let mut recipe = Self::new(rules);
        let is_cartridge = recipe.rules.is_cartridge();
        let width_fits = !is_cartridge || self.size[0] == CARTRIDGE_WIDTH;
        if recipe.is_2d() == self.is_2d() && width_fits {
            recipe.size = self.size;
            recipe.sides = self.sides;
        }
        if self.seed <= recipe.max_seed() {
            recipe.seed = self.seed;
        }
        if !is_cartridge {
            recipe.top = self.top;
            recipe.priority = self.priority;
            recipe.prevention = self.prevention;
            if self.repair.is_some() && recipe.rules.stencil().is_paper() {
                recipe.repair = self.repair;
            }
            if recipe.is_2d() {
                recipe.edges = self.edges;
            } else {
                recipe.lookahead = self.lookahead;
            }
            if recipe.allows_backtracking() {
                recipe.backtrack = self.backtrack;
            }
        }
        recipe
    }

    pub(crate) fn grid(&self) -> Grid {
        Grid { size: self.size, dimension: self.rules.dimension() }
    }

    pub(crate) fn is_2d(&self) -> bool {
        self.grid().is_2d()
    }

    /// Whether the rules are of a kind that backtracking works on.
    pub(crate) fn allows_backtracking(&self) -> bool {
        !self.is_2d() && self.rules.stencil().is_paper()
    }

    /// Whether any cell outside the maze depends on the seed. In 2D, the left edge's `c` always does.
    pub(crate) fn has_random_border(&self) -> bool {
        self.is_2d() || self.top == Fill::Random || self.sides == Fill::Random
    }

    /// What can decide a cell of this maze.
    pub(crate) fn decisions(&self) -> Vec<Decision> {
        let mut decisions = vec![Decision::Coin];
        decisions.extend(Group::ALL.iter().map(|&group| Decision::from(group)));
        if self.rules.is_cartridge() {
            decisions.extend([Decision::Changed, Decision::FixedWall]);
        } else if self.repair.is_some() {
            decisions.push(Decision::Changed);
        }
        if self.lookahead > 0 {
            decisions.push(Decision::Derived);
        }
        decisions
    }

    pub(crate) fn max_seed(&self) -> u64 {
        if self.rules.is_cartridge() { u16::MAX.into() } else { u64::MAX }
    }

    /// The rules in force, with the derived ones. Deriving them may take a moment.
    pub(crate) fn table_with_lookahead(&self, progress: &Progress) -> Result<Table> {
        let mut table = self.table();
        table.lookahead = Lookahead::of(&self.rules.set(), self.lookahead, progress)?;
        Ok(table)
    }

    /// Whether a cell may depend on any beyond the paper's context.
    pub(crate) fn has_wide_context(&self) -> bool {
        self.lookahead > 0 || !self.rules.stencil().is_paper()
    }

    /// The rules in force, without the derived ones.
    pub(crate) fn table(&self) -> Table {
        let mut groups: Vec<_> = self.priority.iter().map(|&number| Group::ALL[usize::from(number) - 1]).collect();
        if self.prevention {
            groups.push(Group::Prevention);
        }
        Table::compile(&self.rules.set(), &groups)
    }

    /// Checks a recipe whose layers will be made one at a time, so that their number has no limit.
    pub(crate) fn check_streamable(&self) -> Result<()> {
        self.grid().check_has_cells()?;
        self.grid().check_layer_limits()?;
        let mut priority = self.priority;
        priority.sort_unstable();
        require!(priority == [1, 2, 3], "the priority must name each of 1, 2 and 3 once, as in 2,1,3");
        if let Some(version) = self.repair {
            require!(version == 1, "repair version {version} is unknown to this release, which has version 1");
        }
        if self.rules.is_cartridge() {
            require!(self.size[0] == CARTRIDGE_WIDTH, "the cartridge's maze is 20 wide: write the size as 20xROWS");
            require!(self.seed <= self.max_seed(), "the cartridge's seed is at most 65535, not {}", self.seed);
        }
        require!(self.lookahead <= MAX_LOOKAHEAD, "lookahead is from 0 to {MAX_LOOKAHEAD}, not {}", self.lookahead);
        require!(
            self.lookahead == 0 || !self.is_2d(),
            "lookahead is for 3D mazes, and the {} rules are 2D",
            self.rules.name()
        );
        require!(
            self.repair.is_none() || self.rules.stencil().is_paper(),
            "repair works only on the paper's context, and these rules have their own"
        );
        self.check_backtracking()?;
        self.check_settings_apply()
    }

    fn check_backtracking(&self) -> Result<()> {
        let Some(version) = self.backtrack else { return Ok(()) };
        require!(version == 1, "backtracking version {version} is unknown to this release, which has version 1");
        require!(!self.is_2d(), "backtracking is for 3D mazes, and the {} rules are 2D", self.rules.name());
        require!(
            self.allows_backtracking(),
            "backtracking works only on the paper's context, and these rules have their own"
        );
        require!(self.lookahead == 0, "backtracking and lookahead cannot be used together; choose one");
        require!(self.repair.is_none(), "backtracking and repair cannot be used together; choose one");
        Ok(())
    }

    /// Checks that each setting that does not apply to the rules has its default.
    fn check_settings_apply(&self) -> Result<()> {
        let applicable = self.with_rules(self.rules.clone());
        let inapplicable = [
            ("top", self.top != applicable.top),
            ("sides", self.is_2d() && self.sides != Fill::Wall),
            ("edges", self.edges != applicable.edges),
            ("priority", self.priority != applicable.priority),
            ("no-prevention", self.prevention != applicable.prevention),
            ("repair", self.repair != applicable.repair),
        ];
        for (name, is_set) in inapplicable {
            require!(!is_set, "{name} does not apply to the {} rules", self.rules.name());
        }
        Ok(())
    }

    /// Checks a recipe whose whole maze will be stored.
    pub(crate) fn check(&self) -> Result<()> {
        self.grid().check_whole_limits()?;
        self.check_streamable()?;
        let size = self.grid().size_text();
        require!(
            self.repair.is_none() || self.grid().cell_count() <= MAX_REPAIRED_CELLS,
            "size {size} is past repair's limit of 2^30 cells (1024x1024x1024)"
        );
        Ok(())
    }
}

/// One line for a caption: size, rules, seed, and whatever differs from the defaults.
impl fmt::Display for Recipe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let default = Self::new(self.rules.clone());
        write!(out, "{}, {} rules, seed {}", self.grid().size_text().replace('x', "×"), self.rules.name(), self.seed)?;
        let [first, second, third] = self.priority;
        let notes = [
            (self.top != default.top, format!("top {}", self.top.name())),
            (self.sides != default.sides, format!("sides {}", self.sides.name())),
            (self.edges != default.edges, format!("edges {}", self.edges.name())),
            (self.priority != default.priority, format!("priority {first},{second},{third}")),
            (!self.prevention, "no prevention".into()),
            (self.lookahead > 0, format!("lookahead {}", self.lookahead)),
            (self.backtrack.is_some(), "backtracking".into()),
            (self.repair.is_some(), "repaired".into()),
        ];
        for (applies, note) in notes {
            if applies {
                write!(out, ", {note}")?;
            }
        }
        Ok(())
    }
}
