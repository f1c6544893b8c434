//! The choice of rules: the paper's, the cartridge's, or the user's own.

use std::str::FromStr;

use crate::error::{Error, Result, invalid, quoted};
use crate::named::Named;
use crate::rules::{Dimension, Group, RuleSet, Stencil, Table};

/// The rules that a maze is made by.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// The paper's 3D rules.
    Paper3d,
    /// The paper's 2D rules.
    Paper2d,
    /// The routine of the 1982 cartridge.
    Atari,
    /// The cartridge's routine with walls beyond both edges.
    AtariEasy,
    /// The paper's 3D invariants with other prevention rules, which leave far fewer conflicts. It is not from the paper.
    Tuned3d,
    /// Rules of your own, from [`Rules::custom_3d`], [`Rules::custom_2d`] or [`Rules::with_context`].
    Custom(CustomRules),
}

/// Rules that have been read and found consistent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CustomRules(pub(crate) RuleSet);

/// Reads the name of built-in rules: `paper-3d`, `paper-2d`, `tuned-3d`, `atari` or `atari-easy`, in either case.
///
/// ```
/// use entombed::Rules;
///
/// assert_eq!("atari-easy".parse(), Ok(Rules::AtariEasy));
/// assert!("pitfall".parse::<Rules>().is_err());
/// ```
impl FromStr for Rules {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.replace('_', "-");
        let built_in = Self::BUILT_IN.into_iter().find(|rules| rules.name().eq_ignore_ascii_case(&name));
        Ok(built_in
            .ok_or_else(|| invalid!("{} is not paper-3d, paper-2d, tuned-3d, atari or atari-easy", quoted(text)))?)
    }
}

impl Rules {
    const BUILT_IN: [Self; 5] = [Self::Paper3d, Self::Paper2d, Self::Tuned3d, Self::Atari, Self::AtariEasy];

    /// Reads rules such as `00*******0 -> 1`, for invariants 1, 2 and 3 and for prevention.
    ///
    /// # Errors
    /// If a rule is malformed, or two rules of one group oppose each other.
    pub fn custom_3d(groups: [&[&str]; 4]) -> Result<Self, Error> {
        Ok(RuleSet::parse(Stencil::paper(Dimension::Three), groups).map(Self::from_set)?)
    }

    /// As [`Rules::custom_3d`], for rules such as `*000* -> 1`.
    ///
    /// # Errors
    /// If a rule is malformed, or two rules of one group oppose each other.
    pub fn custom_2d(groups: [&[&str]; 4]) -> Result<Self, Error> {
        Ok(RuleSet::parse(Stencil::paper(Dimension::Two), groups).map(Self::from_set)?)
    }

    /// As [`Rules::custom_3d`], over a context of your own: up to 32 offsets `[x, y, z]`, in the order of the patterns.
    ///
    /// # Errors
    /// If an offset is repeated, not earlier than the new cell, more than 8 cells away along x or y or more than 2 layers
    /// up; if a rule is malformed; or if two rules of one group oppose each other.
    pub fn with_context(context: &[[i32; 3]], groups: [&[&str]; 4]) -> Result<Self, Error> {
        Ok(RuleSet::parse(Stencil::of_offsets(context)?, groups).map(Self::from_set)?)
    }

    pub(crate) fn from_set(set: RuleSet) -> Self {
        Self::Custom(CustomRules(set))
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Paper3d => "paper-3d",
            Self::Paper2d => "paper-2d",
            Self::Tuned3d => "tuned-3d",
            Self::Atari => "atari",
            Self::AtariEasy => "atari-easy",
            Self::Custom(_) if self.dimension() == Dimension::Two => "custom 2D",
            Self::Custom(_) => "custom 3D",
        }
    }

    pub(crate) fn dimension(&self) -> Dimension {
        match self {
            Self::Paper3d | Self::Tuned3d => Dimension::Three,
            Self::Paper2d | Self::Atari | Self::AtariEasy => Dimension::Two,
            Self::Custom(custom) => custom.0.stencil().dimension,
        }
    }

    pub(crate) fn stencil(&self) -> Stencil {
        match self {
            Self::Custom(custom) => custom.0.stencil().clone(),
            _ => Stencil::paper(self.dimension()),
        }
    }

    pub(crate) fn is_cartridge(&self) -> bool {
        matches!(self, Self::Atari | Self::AtariEasy)
    }

    pub(crate) fn has_paper_invariants(&self) -> bool {
        let Self::Custom(CustomRules(set)) = self else { return true };
        Group::INVARIANTS.into_iter().all(|group| set.purpose(group).is_some())
    }

    /// The table in the default order, with prevention. Its conflict contexts are those of any order.
    pub(crate) fn table(&self) -> Table {
        Table::compile(&self.set(), Group::ALL)
    }

    /// The table that checks a volume. Prevention only steers a generator, so a volume cannot break it.
    pub(crate) fn invariant_table(&self) -> Table {
        Table::compile(&self.set(), &Group::INVARIANTS)
    }

    /// The patterns of these rules. The cartridge's are the paper's 2D ones.
    pub(crate) fn set(&self) -> RuleSet {
        match self {
            Self::Custom(custom) => custom.0.clone(),
            Self::Tuned3d => RuleSet::tuned(),
            _ => RuleSet::paper(self.dimension()),
        }
    }
}
