//! Looks through a volume, so that a user can choose how to read it: its arrays, its channels and its values.

use std::cell::RefCell;

use super::reading::Reading;
use super::values::Values;
use super::{Format, Input};
use crate::error::{Cause, Choice, Failure, Result};
use crate::maze::ReadOptions;
use crate::progress::Progress;

pub struct Survey {
    /// The names of the arrays, if there are several.
    pub arrays: Vec<String>,
    pub channels: usize,
    pub is_text: bool,
    /// The options that it was read with. They have the first array or channel if none was chosen.
    pub options: ReadOptions,
    pub values: Result<Values>,
}

impl Survey {
    pub fn of(input: &mut Input, mut options: ReadOptions, progress: &Progress) -> Self {
        let mut read = |options: ReadOptions| {
            // With a threshold, a reader takes any number of values.
            let options = ReadOptions { threshold: Some(0.0), ..options };
            let mut reading = Reading::new(options, progress);
            reading.values = Some(RefCell::default());
            let cells = input.read_volume(&mut reading)?.cells;
            Ok::<_, Failure>(reading.values.unwrap_or_default().into_inner().finish(&cells))
        };
        let (mut arrays, mut channels) = (Vec::new(), 1);
        let mut values = read(ReadOptions { array: None, channel: None, ..options.clone() });
        match values.as_ref().err().map(Failure::cause) {
            Some(Cause::Needs(Choice::Array { names })) => {
                arrays.clone_from(names);
                options.array.get_or_insert(names[0].clone());
            }
            Some(&Cause::Needs(Choice::Channel { count })) => {
                channels = count;
                options.channel.get_or_insert(0);
            }
            _ => {}
        }
        if options.array.is_some() || options.channel.is_some() {
            values = read(options.clone());
        }
        Self { arrays, channels, is_text: input.format == Format::Text, options, values }
    }
}
