//! Pictures of mazes. `tests/program/importing.rs` has the kinds that only another program can write.

use png::{BitDepth, ColorType};

use super::*;
use crate::import::picture::FIGURE_COLORS;
use crate::scene::palette;

pub fn png(color: ColorType, depth: BitDepth, [width, height]: [u32; 2], data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

#[test]
fn dark_is_wall_in_every_kind_of_png() {
    for (color, depth, data) in [
        (ColorType::Grayscale, BitDepth::One, &[0b0100_0000][..]),
        (ColorType::Grayscale, BitDepth::Eight, &[200, 201, 200]),
        (ColorType::Grayscale, BitDepth::Sixteen, &[0, 9, 1, 0, 0, 9]),
        (ColorType::Rgb, BitDepth::Eight, &[0, 0, 255, 255, 255, 0, 0, 0, 255]),
        // What is transparent counts as white.
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[0, 255, 0, 0, 0, 255]),
    ] {
        assert_eq!(read(&png(color, depth, [3, 1], data), None), "#.#", "{color:?} {depth:?}");
    }
    assert_eq!(read(&png(ColorType::Grayscale, BitDepth::Eight, [3, 1], &[255, 0, 255]), None), ".#.");
}

#[test]
fn more_than_two_greys_need_a_threshold_and_wall_is_at_or_below_it() {
    let greys = png(ColorType::Grayscale, BitDepth::Eight, [3, 1], &[0, 128, 129]);
    assert!(read(&greys, None).contains("more than two grey levels"));
    assert_eq!(read(&greys, Some(128.0)), "##.");
    assert!(read(&png(ColorType::Grayscale, BitDepth::Eight, [3, 1], &[255; 3]), None).contains("one tone"));
}

#[test]
fn a_picture_that_is_made_of_squares_has_a_cell_for_each() {
    let mut pixels: Vec<u8> = (0..81).map(|index| 255 * u8::from(index % 9 / 3 == index / 27)).collect();
    let read_as = |pixels: &[u8], pixels_per_cell| {
        let options = ReadOptions { pixels_per_cell, ..ReadOptions::default() };
        read_with(&png(ColorType::Grayscale, BitDepth::Eight, [9, 9], pixels), &options)
    };
    assert_eq!(read_as(&pixels, None), ".##/#.#/##.");
    assert!(read_as(&pixels, Some(1)).starts_with("...######/"));
    assert!(read_as(&pixels, Some(2)).contains("do not divide"));
    pixels[0] = 0;
    assert!(read_as(&pixels, None).starts_with("#..######/"));
    assert_eq!(read_as(&pixels, Some(3)), ".##/#.#/##.");
}

#[test]
fn a_size_past_the_limit_is_refused() {
    let wide = png(ColorType::Grayscale, BitDepth::One, [40_000, 1], &[0; 5000]);
    assert!(read(&wide, None).contains("past the limit"));
}

#[test]
fn the_colours_that_give_a_figure_away_are_those_of_the_palette() {
    assert_eq!(FIGURE_COLORS, [palette::INK.0, palette::DARK.0, palette::WALL.0, palette::PATH.0]);
}
