//! Rules in their four groups, and the paper's own.

use std::collections::BTreeSet;

use super::context::{Condition, Dimension, Stencil};
use super::pattern::Rule;
use super::tuned::TUNED_3D_PREVENTION;
use crate::error::{Result, invalid};
use crate::named::{Named, named_enum};

const MAX_RULES_PER_GROUP: usize = 4096;

named_enum! {
    /// A cell that goes against a rule of an invariant is a flaw in the maze. Prevention rules only steer.
    pub enum Group {
        Invariant1 = "invariant_1",
        Invariant2 = "invariant_2",
        Invariant3 = "invariant_3",
        Prevention = "prevention",
    }
}

impl Group {
    pub const INVARIANTS: [Self; 3] = [Self::Invariant1, Self::Invariant2, Self::Invariant3];

    /// The invariant's number, as in the paper.
    pub fn invariant(self) -> Option<u8> {
        match self {
            Self::Invariant1 => Some(1),
            Self::Invariant2 => Some(2),
            Self::Invariant3 => Some(3),
            Self::Prevention => None,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Invariant1 => "invariant 1",
            Self::Invariant2 => "invariant 2",
            Self::Invariant3 => "invariant 3",
            Self::Prevention => "prevention",
        }
    }

    /// What the group is for, in plain words.
    pub fn purpose(self, dimension: Dimension) -> &'static str {
        match (self, dimension) {
            (Self::Invariant1, _) => "no 2×2 square is all wall or all open",
            (Self::Invariant2, _) => "no wall or path starts or ends with thickness one",
            (Self::Invariant3, Dimension::Two) => "every path leads on to the next row",
            (Self::Invariant3, Dimension::Three) => "every path leads on to the next layer",
            (Self::Prevention, _) => "steer clear of a conflict in a later cell",
        }
    }
}

/// Rules over one context, in which no two rules of a group oppose each other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleSet {
    stencil: Stencil,
    groups: [Vec<Rule>; 4],
}

/// The paper's 2D rules, by group.
const PAPER_2D: [&[&str]; 4] = [
    &["*000* -> 1", "*111* -> 0"],
    &["**010 -> 1", "**101 -> 0", "010** -> 1", "101** -> 0"],
    &["*1001 -> 0", "**101 -> 0"],
    &["*0100 -> 0"],
];

/// The paper's 3D rules, by group.
pub const PAPER_3D: [&[&str]; 4] = [
    &["00*******0 -> 1", "11*******1 -> 0", "******0*00 -> 1", "******1*11 -> 0", "*0**0*0*** -> 1", "*1**1*1*** -> 0"],
    &["01000***** -> 1", "10111***** -> 0", "****00100* -> 1", "****11011* -> 0"],
    &["00111****1 -> 0", "10110*1*** -> 0", "00110*1**1 -> 0"],
    &["*11***01** -> 0", "*00***10** -> 1", "*01***11** -> 0", "*10***00** -> 1", "**011*01** -> 0"],
];

impl RuleSet {
    pub fn empty(stencil: Stencil) -> Self {
        Self { stencil, groups: Default::default() }
    }

    /// The rules as Mächler and Naccache print them.
    pub fn paper(dimension: Dimension) -> Self {
        let texts = match dimension {
            Dimension::Two => PAPER_2D,
            Dimension::Three => PAPER_3D,
        };
        Self::parse(Stencil::paper(dimension), texts).expect("the paper's rules are well formed")
    }

    /// The paper's 3D invariants, with prevention rules that leave far fewer conflicts.
    pub fn tuned() -> Self {
        let [first, second, third, _] = PAPER_3D;
        Self::parse(Stencil::paper(Dimension::Three), [first, second, third, TUNED_3D_PREVENTION])
            .expect("the tuned rules are well formed")
    }

    /// Reads the rules of invariants 1, 2 and 3 and of prevention.
    pub fn parse(stencil: Stencil, groups: [&[&str]; 4]) -> Result<Self> {
        let mut set = Self::empty(stencil);
        for (&group, texts) in Group::ALL.iter().zip(groups) {
            for text in texts {
                set.add(group, Rule::parse(text, &set.stencil)?)?;
            }
        }
        Ok(set)
    }

    /// Appends a rule to a group, unless it opposes one that is there.
    pub fn add(&mut self, group: Group, rule: Rule) -> Result<()> {
        let rules = &mut self.groups[group as usize];
        if rules.len() == MAX_RULES_PER_GROUP {
            return Err(invalid!("{} has more than the limit of {MAX_RULES_PER_GROUP} rules", group.name()));
        }
        for other in rules.iter() {
            if let Some(context) = rule.opposes_at(other) {
                let group = group.name();
                let context = self.stencil.format_context(context);
                return Err(invalid!("rules '{other}' and '{rule}' of {group} oppose each other in context {context}"));
            }
        }
        rules.push(rule);
        Ok(())
    }

    /// The same invariants with other prevention rules.
    pub fn with_prevention(mut self, rules: &[Rule]) -> Result<Self> {
        self.groups[Group::Prevention as usize].clear();
        rules.iter().try_for_each(|&rule| self.add(Group::Prevention, rule))?;
        Ok(self)
    }

    pub fn stencil(&self) -> &Stencil {
        &self.stencil
    }

    /// What a group is for, if it has the paper's rules, in whatever context.
    pub fn purpose(&self, group: Group) -> Option<&'static str> {
        let dimension = self.stencil.dimension;
        let has_paper_rules = self.canonical_form(group) == Self::paper(dimension).canonical_form(group);
        has_paper_rules.then(|| group.purpose(dimension))
    }

    /// The conditions and the demand of each rule in a group, whatever the order of the rules and the variables.
    fn canonical_form(&self, group: Group) -> BTreeSet<(BTreeSet<Condition>, bool)> {
        self.group(group).iter().map(|rule| (rule.conditions(&self.stencil).collect(), rule.demands_wall)).collect()
    }

    pub fn group(&self, group: Group) -> &[Rule] {
        &self.groups[group as usize]
    }
}
