//! Merges the entries of a table into few rules, by a greedy cover that is tried in many random orders.

use rayon::prelude::*;

use super::trial::{COIN, Entries, WALL};
use crate::maze::coin_word;
use crate::rules::{Context, Rule, Stencil};

const ATTEMPTS: u64 = 48;

/// A bit for each context.
type ContextSet = [u64; 16];

/// A rule that could be used, and the contexts that it would settle.
struct Candidate {
    rule: Rule,
    settles: ContextSet,
}

/// Prevention rules that give these entries wherever they `matter`. No two of them oppose each other.
pub fn merge(entries: &Entries, stencil: &Stencil, matters: impl Fn(Context) -> bool) -> Vec<Rule> {
    let all_bits = (1 << stencil.len()) - 1;
    let mut candidates = Vec::new();
    for walls in stencil.contexts() {
        for opens in subsets(all_bits & !walls) {
            let contexts =
                || subsets(all_bits & !walls & !opens).map(|free| walls | free).filter(|&context| matters(context));
            let Some(value) = contexts().next().map(|first| entries[first as usize]) else { continue };
            if value != COIN && contexts().all(|context| entries[context as usize] == value) {
                let mut settles = ContextSet::default();
                contexts().for_each(|context| settles[context as usize / 64] |= 1 << (context % 64));
                candidates.push(Candidate {
                    rule: Rule { length: stencil.len(), walls, opens, demands_wall: value == WALL },
                    settles,
                });
            }
        }
    }
    let covers = (0..ATTEMPTS).into_par_iter().map(|attempt| (cover(&candidates, attempt), attempt));
    let conditions = |rules: &[Rule]| rules.iter().map(|rule| (rule.walls | rule.opens).count_ones()).sum::<u32>();
    let (mut rules, _) =
        covers.min_by_key(|(rules, attempt)| (rules.len(), conditions(rules), *attempt)).unwrap_or_default();
    rules.sort_by_cached_key(|rule| (rule.demands_wall, rule.to_string()));
    rules
}

/// Every subset of some bits.
fn subsets(bits: Context) -> impl Iterator<Item = Context> {
    std::iter::successors(Some(bits), move |&subset| (subset != 0).then(|| (subset - 1) & bits))
}

/// Keeps taking the rule that settles about the most contexts that are left. A rule for one context always remains.
fn cover(candidates: &[Candidate], attempt: u64) -> Vec<Rule> {
    // Each candidate's count is scaled by up to a quarter, so that the attempts differ.
    let weight = |index: usize| 256 + (coin_word(attempt, 0, index as i64, 0) % 64) as u32;
    let mut open: Vec<_> = candidates.iter().enumerate().map(|(index, candidate)| (candidate, weight(index))).collect();
    let mut settled = ContextSet::default();
    let mut chosen: Vec<&Candidate> = Vec::new();
    let gain = |candidate: &Candidate, settled: &ContextSet| -> u32 {
        candidate.settles.iter().zip(settled).map(|(new, old)| (new & !old).count_ones()).sum()
    };
    while let Some(&(best, _)) = open.iter().max_by_key(|(candidate, weight)| gain(candidate, &settled) * weight) {
        settled = union([&settled, &best.settles]);
        open.retain(|(other, _)| gain(other, &settled) > 0 && other.rule.opposes_at(&best.rule).is_none());
        chosen.push(best);
    }
    // Later rules may have made an earlier one needless.
    for index in (0..chosen.len()).rev() {
        let others = chosen.iter().enumerate().filter(|&(other, _)| other != index);
        if union(others.map(|(_, candidate)| &candidate.settles)) == settled {
            chosen.remove(index);
        }
    }
    chosen.into_iter().map(|candidate| candidate.rule).collect()
}

fn union<'a>(sets: impl IntoIterator<Item = &'a ContextSet>) -> ContextSet {
    sets.into_iter().fold(ContextSet::default(), |all, set| std::array::from_fn(|word| all[word] | set[word]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::tuning::trial::entries_of;
    use crate::maze::{Recipe, Rules};
    use crate::rules::{Group, Table};

    #[test]
    fn merged_rules_give_the_same_table() {
        let paper = Recipe::new(Rules::Paper3d).table();
        let is_free = |context| !paper.entry(context).is_decided_by_invariant();
        let mut random = entries_of(&paper);
        for context in paper.stencil().contexts().filter(|&context| is_free(context)) {
            random[context as usize] = (coin_word(7, 0, context.into(), 0) % 3) as u8;
        }
        for (entries, most) in [(entries_of(&paper), 5), (random, 110)] {
            let rules = merge(&entries, paper.stencil(), is_free);
            assert!(rules.len() <= most, "{}", rules.len());
            let set = Rules::Paper3d.set().with_prevention(&rules).unwrap();
            assert!(entries_of(&Table::compile(&set, <Group as crate::named::Named>::ALL)) == entries);
        }
    }
}
