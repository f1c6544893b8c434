//! Where a maze's cells come from: a recipe, or a volume that was imported.

use std::fmt;

use super::grid::Grid;
use super::imported::ImportedVolume;
use super::recipe::Recipe;
use super::rules::Rules;
use crate::error::{Failure, Result, invalid, require};
use crate::progress::Progress;
use crate::rules::{Decision, Table};

/// Everything that settles the cells of a maze and the rules that they are judged by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MazeSource {
    Generated(Recipe),
    /// The rules do not make these cells; they only check them.
    Imported {
        volume: ImportedVolume,
        rules: Rules,
    },
}

impl Default for MazeSource {
    fn default() -> Self {
        Self::Generated(Recipe::default())
    }
}

impl MazeSource {
    /// A volume of one layer is checked against the paper's 2D rules, and any other against its 3D rules.
    pub fn of_volume(volume: ImportedVolume) -> Self {
        let rules = if volume.size()[2] == 1 { Rules::Paper2d } else { Rules::Paper3d };
        Self::Imported { volume, rules }
    }

    pub fn recipe(&self) -> Option<&Recipe> {
        match self {
            Self::Generated(recipe) => Some(recipe),
            Self::Imported { .. } => None,
        }
    }

    /// The recipe, or an error which says that `purpose` needs one.
    pub fn recipe_for(&self, purpose: &str) -> Result<&Recipe> {
        self.recipe().ok_or_else(|| needs_recipe(purpose))
    }

    /// As [`Self::recipe_for`], to change the recipe.
    pub fn recipe_mut_for(&mut self, purpose: &str) -> Result<&mut Recipe> {
        match self {
            Self::Generated(recipe) => Ok(recipe),
            Self::Imported { .. } => Err(needs_recipe(purpose)),
        }
    }

    pub fn volume(&self) -> Option<&ImportedVolume> {
        match self {
            Self::Generated(_) => None,
            Self::Imported { volume, .. } => Some(volume),
        }
    }

    pub fn volume_mut(&mut self) -> Option<&mut ImportedVolume> {
        match self {
            Self::Generated(_) => None,
            Self::Imported { volume, .. } => Some(volume),
        }
    }

    pub fn is_imported(&self) -> bool {
        self.volume().is_some()
    }

    pub fn is_repaired(&self) -> bool {
        self.recipe().is_some_and(|recipe| recipe.repair.is_some())
    }

    pub fn backtracks(&self) -> bool {
        self.recipe().is_some_and(|recipe| recipe.backtrack.is_some())
    }

    pub fn rules(&self) -> &Rules {
        match self {
            Self::Generated(recipe) => &recipe.rules,
            Self::Imported { rules, .. } => rules,
        }
    }

    pub fn grid(&self) -> Grid {
        match self {
            Self::Generated(recipe) => recipe.grid(),
            Self::Imported { volume, rules } => Grid { size: volume.size(), dimension: rules.dimension() },
        }
    }

    /// This source under other rules, without the settings that do not apply to them.
    pub fn with_rules(&self, rules: Rules) -> Self {
        match self {
            Self::Generated(recipe) => Self::Generated(recipe.with_rules(rules)),
            Self::Imported { volume, .. } => Self::Imported { volume: volume.clone(), rules },
        }
    }

    /// Whether a cell may depend on any beyond the paper's context.
    pub fn has_wide_context(&self) -> bool {
        match self {
            Self::Generated(recipe) => recipe.has_wide_context(),
            Self::Imported { rules, .. } => !rules.stencil().is_paper(),
        }
    }

    /// What can decide a cell of this maze. Nothing decided the cells of a volume.
    pub fn decisions(&self) -> Vec<Decision> {
        self.recipe().map(Recipe::decisions).unwrap_or_default()
    }

    /// The rules in force. Deriving those of lookahead may take a moment.
    pub fn table(&self, progress: &Progress) -> Result<Table> {
        match self {
            Self::Generated(recipe) => recipe.table_with_lookahead(progress),
            Self::Imported { rules, .. } => Ok(rules.invariant_table()),
        }
    }

    /// Checks all but the limits on a maze that is stored whole.
    pub fn check_streamable(&self) -> Result<()> {
        match self {
            Self::Generated(recipe) => recipe.check_streamable(),
            Self::Imported { rules, .. } => {
                self.grid().check_has_cells()?;
                require!(
                    !rules.is_cartridge(),
                    "the cartridge's routine only makes mazes; check a volume against paper-2d"
                );
                Ok(())
            }
        }
    }

    /// Checks a source whose maze will be stored whole.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Generated(recipe) => recipe.check(),
            // A volume's size is checked when it is read.
            Self::Imported { .. } => self.check_streamable(),
        }
    }
}

fn needs_recipe(purpose: &str) -> Failure {
    invalid!("{purpose} needs a recipe, and a volume from a file has none")
}

/// One line for a caption. `{:#}` leaves out the rules that a volume is checked against.
impl fmt::Display for MazeSource {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (volume, rules) = match self {
            Self::Generated(recipe) => return recipe.fmt(out),
            Self::Imported { volume, rules } => (volume, rules),
        };
        write!(out, "{}, {}", volume.origin.name, self.grid().size_text().replace('x', "×"))?;
        if volume.is_inverted {
            out.write_str(", inverted")?;
        }
        if !out.alternate() {
            write!(out, ", checked against the {} rules", rules.name())?;
        }
        Ok(())
    }
}
