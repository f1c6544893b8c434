//! The panels. Each is a function of the state and of its own form, in a file of its own.

pub mod closing;
mod cut;
mod export;
pub mod help;
mod inspect;
mod look;
mod maze;
pub mod menu;
mod route;
mod rules;
pub mod sections;
mod stats;
pub mod status;
pub mod tabs;
mod views;
mod widgets;
