//! Reads `--sweep`, and lists the combinations of its values.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::ArgMatches;

use crate::cli::flags::is_given;
use crate::cli::{maze_builder, opening, scenes};
use crate::error::{Context, Failure, Result, invalid, quoted, require};
use crate::export::expand_home;
use crate::scene::io::{check_commas_separate, is_random, load_rules, parse_seeds, rules_as_text};
use crate::scene::{Generator, Key, SETTINGS, Scene, Scope};

const MAX_COMBINATIONS: u64 = 100_000;

/// The settings that vary, and a scene for each combination of their values. The last setting varies fastest.
pub struct Sweep {
    pub keys: Vec<Key>,
    /// There is at least one.
    pub combinations: Vec<Combination>,
}

pub struct Combination {
    /// The value of each swept setting, as it was typed.
    pub values: Vec<String>,
    pub scene: Scene,
    pub uses_gpu: bool,
}

/// One value of a swept setting.
struct Value {
    typed: String,
    /// The same value as the setting reads it.
    text: String,
}

impl Sweep {
    /// The sweep in which nothing varies.
    pub fn of_one(matches: &ArgMatches) -> Result<Self> {
        let scene = opening::scene(matches)?;
        let uses_gpu = maze_builder::asks_for_gpu(matches, &scene);
        Ok(Self { keys: Vec::new(), combinations: vec![Combination { values: Vec::new(), scene, uses_gpu }] })
    }

    /// Reads the values of `--sweep`, and applies each combination to the scene of FILE along with the other flags.
    pub fn parse<'a>(matches: &ArgMatches, texts: impl Iterator<Item = &'a String>) -> Result<Self> {
        let mut sweep = Self { keys: Vec::new(), combinations: Vec::new() };
        let mut lists = Vec::new();
        for text in texts {
            let (key, values) = parse_one(text).context("--sweep")?;
            check_is_free(matches, key)?;
            require!(!sweep.keys.contains(&key), "--sweep names {} twice; list its values with commas", key.flag());
            sweep.keys.push(key);
            lists.push(values);
        }
        let count = lists.iter().map(|values| values.len() as u64).fold(1, u64::saturating_mul);
        require!(count <= MAX_COMBINATIONS, "--sweep has {count} combinations, past the limit of {MAX_COMBINATIONS}");

        let base = opening::file_scene(matches)?;
        let mut fixed = scenes::flag_texts(matches)?;
        let names_generator = is_given(matches, "generator") || sweep.keys.contains(&Key::Generator);
        for index in 0..count as usize {
            let chosen = nth_combination(&lists, index);
            let values: Vec<_> = chosen.iter().map(|value| value.typed.clone()).collect();
            let swept = sweep.keys.iter().zip(&chosen).map(|(&key, value)| (key, value.text.clone()));
            let changes: Vec<_> = fixed.iter().cloned().chain(swept).collect();
            let scene = scenes::apply(&base, &changes).map_err(|error| sweep.name_values(&values, error))?;
            // A random seed is drawn once, so that the combinations differ only in what is swept.
            if let Some((_, seed)) = fixed.iter_mut().find(|(key, text)| *key == Key::Seed && is_random(text)) {
                *seed = scene.setting_text(Key::Seed);
            }
            let uses_gpu = names_generator && scene.generator == Generator::Gpu;
            sweep.combinations.push(Combination { values, scene, uses_gpu });
        }
        Ok(sweep)
    }

    /// The swept settings that get a column, each with its place among a combination's values. The seed has its own.
    pub fn columns(&self) -> impl Iterator<Item = (usize, Key)> {
        self.keys.iter().copied().enumerate().filter(|&(_, key)| key != Key::Seed)
    }

    /// The swept values of `rules`, any of which may be the path of a rule file.
    pub fn rule_files(&self) -> BTreeSet<PathBuf> {
        let Some(place) = self.keys.iter().position(|&key| key == Key::Rules) else { return BTreeSet::new() };
        self.combinations.iter().map(|combination| expand_home(combination.values[place].clone().into())).collect()
    }

    /// A combination's values, as in `size=10 lookahead=2`.
    pub fn describe(&self, values: &[String]) -> String {
        let pairs = self.keys.iter().zip(values).map(|(key, value)| format!("{}={value}", key.flag()));
        pairs.collect::<Vec<_>>().join(" ")
    }

    /// Adds to an error the values that caused it, if anything is swept.
    pub fn name_values(&self, values: &[String], error: Failure) -> Failure {
        if self.keys.is_empty() { error } else { error.context(format!("--sweep {}", self.describe(values))) }
    }
}

/// Fails if a flag already gives this setting its value.
fn check_is_free(matches: &ArgMatches, key: Key) -> Result<()> {
    let name = key.flag();
    let mut rivals = vec![name.clone(), format!("no-{name}")];
    if key == Key::Seed {
        rivals.push("seeds".into());
    }
    for flag in rivals {
        require!(!is_given(matches, &flag), "--sweep {name} and --{flag} set the same thing; leave out one of the two");
    }
    Ok(())
}

/// Reads `setting=values`, where commas part the values, and `start:end[:step]` stands for several.
fn parse_one(text: &str) -> Result<(Key, Vec<Value>)> {
    let malformed =
        || invalid!("{} is not a setting and its values, such as size=10,20 or lookahead=0:4", quoted(text));
    let (name, list) = text.split_once('=').ok_or_else(malformed)?;
    let key = parse_key(name.trim())?;
    check_commas_separate(list)?;
    let mut values = Vec::new();
    for item in list.split(',').map(str::trim) {
        if item.is_empty() {
            return Err(malformed());
        }
        // The path of a rule file may hold a colon.
        if !item.contains(':') || key == Key::Rules {
            values.push(Value::parse(key, item)?);
            continue;
        }
        let range = parse_seeds(item)?;
        let room = MAX_COMBINATIONS.saturating_sub(values.len() as u64);
        require!(range.count() <= room, "{} is past the limit of {MAX_COMBINATIONS} combinations", quoted(item));
        for index in 0..range.count() {
            values.push(Value::parse(key, &range.seed(index).to_string())?);
        }
    }
    Ok((key, values))
}

fn parse_key(name: &str) -> Result<Key> {
    let keys = || SETTINGS.iter().filter(|setting| setting.scope == Scope::Maze).map(|setting| setting.key);
    keys().find(|key| key.flag().eq_ignore_ascii_case(name.trim_start_matches('-'))).ok_or_else(|| {
        let names: Vec<_> = keys().map(Key::flag).collect();
        invalid!("{} is not a maze setting; those are {}", quoted(name), names.join(", "))
    })
}

impl Value {
    fn parse(key: Key, typed: &str) -> Result<Self> {
        let text = match key {
            Key::Rules => rules_as_text(&load_rules(&expand_home(PathBuf::from(typed)))?),
            Key::Priority => {
                // Commas part the values, so an order is written without them.
                require!(typed.len() == 3, "write each priority as three digits, as in priority=123,213");
                typed.chars().map(String::from).collect::<Vec<_>>().join(",")
            }
            _ => typed.into(),
        };
        Ok(Self { typed: typed.into(), text })
    }
}

/// One value from each list. As `index` counts up, the last list's value changes fastest.
fn nth_combination(lists: &[Vec<Value>], mut index: usize) -> Vec<&Value> {
    let mut chosen = Vec::new();
    for values in lists.iter().rev() {
        chosen.push(&values[index % values.len()]);
        index /= values.len();
    }
    chosen.reverse();
    chosen
}
