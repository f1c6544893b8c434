//! A plain plot of lines or bars. One unit is one em.

use glam::DVec2;

use super::legend::{Swatch, draw_legend_line, plot_symbol};
use super::{Drawing, rectangle};
use crate::geometry::Rect;
use crate::scene::layout::{LINE_PITCH, wrap_legend};
use crate::scene::{Figure, Palette, Rgb, palette};

const TICK_LENGTH: f64 = 0.35;
const LINE_WIDTH: f64 = 0.06;
/// The height of each named bar.
const BAR_PITCH: f64 = 1.15;

#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub x_label: String,
    pub y_label: String,
    /// If x is no number, the name of each place along it, counting from 0.
    pub names: Vec<String>,
    pub has_bars: bool,
    pub series: Vec<Series>,
    /// A line beneath the plot, which says what the error bars are.
    pub note: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series {
    pub name: String,
    /// Each point, with half the length of its error bar.
    pub points: Vec<(DVec2, f64)>,
}

/// Maps the data to the page. With named bars, x runs down the page and y along it.
struct Frame {
    area: Rect,
    data: Rect,
    is_turned: bool,
}

impl Frame {
    fn on_page(&self, point: DVec2) -> DVec2 {
        let DVec2 { x, y } = (point - self.data.min) / self.data.size();
        self.area.min + self.area.size() * if self.is_turned { DVec2::new(y, x) } else { DVec2::new(x, 1.0 - y) }
    }
}

impl Plot {
    /// More lines could not be told apart.
    pub const MAX_SERIES: usize = 12;
    pub const MAX_NAMES: usize = 100;

    /// Bars of a value for each layer.
    pub fn by_layer(x_label: &str, y_label: &str, values: impl Iterator<Item = f64>) -> Self {
        let points = values.enumerate().map(|(layer, value)| (DVec2::new(layer as f64, value), 0.0)).collect();
        let series = vec![Series { name: String::new(), points }];
        Self {
            x_label: x_label.into(),
            y_label: y_label.into(),
            names: Vec::new(),
            has_bars: true,
            series,
            note: String::new(),
        }
    }

    fn is_turned(&self) -> bool {
        self.has_bars && !self.names.is_empty()
    }

    fn points(&self) -> impl Iterator<Item = (DVec2, f64)> {
        self.series.iter().flat_map(|series| series.points.iter().copied())
    }

    /// Draws the plot with its legend, as high as it needs unless a `height` is given. Returns it with its height.
    pub fn draw(&self, figure: &Figure, width: f64, height: Option<f64>) -> (Drawing, f64) {
        let (footer, footer_height) = self.footer(figure, width);
        let [top, bottom] = [1.9, 3.0];
        let natural = if self.is_turned() {
            BAR_PITCH * (self.names.len() * self.series.len().div_ceil(2)) as f64
        } else {
            0.55 * width
        };
        let plot_height = height.map_or(natural, |height| (height - top - bottom - footer_height).max(1.0));

        let y_max = self.points().map(|(point, deviation)| point.y + deviation).fold(0.0, f64::max);
        let y_ticks = round_ticks(
            0.0,
            if y_max > 0.0 { y_max } else { 1.0 },
            if self.is_turned() { width / 8.0 } else { plot_height / 3.0 },
            true,
        );
        let [x_min, x_max] =
            [f64::min, f64::max].map(|pick| self.points().map(|(point, _)| point.x).reduce(pick).unwrap_or(0.0));
        let padding =
            if self.has_bars || !self.names.is_empty() || x_min == x_max { 0.5 } else { 0.04 * (x_max - x_min) };
        let y_end = y_ticks.last().map_or(1.0, |&(value, _)| value);
        let data = Rect { min: DVec2::new(x_min - padding, 0.0), max: DVec2::new(x_max + padding, y_end) };
        let x_ticks = self.x_ticks(x_min, x_max, width);

        let (beside, beneath) = if self.is_turned() { (&x_ticks, &y_ticks) } else { (&y_ticks, &x_ticks) };
        let widest =
            |ticks: &[(f64, String)]| ticks.iter().map(|(_, text)| figure.font.width(text)).fold(0.0, f64::max);
        let left = widest(beside) + TICK_LENGTH + 0.5;
        let right = (0.5 * widest(beneath) + 0.2).min(2.5);
        let area = Rect::from_min_size(DVec2::new(left, top), DVec2::new((width - left - right).max(1.0), plot_height));
        let frame = Frame { area, data, is_turned: self.is_turned() };

        let mut drawing = Drawing::default();
        for (index, series) in self.series.iter().enumerate() {
            if self.has_bars {
                self.draw_bars(&mut drawing, figure, &frame, index)
            } else {
                draw_line(&mut drawing, figure, &frame, series, index)
            }
        }
        self.draw_axes(&mut drawing, figure, &frame, beside, beneath);
        drawing.append(&footer, DVec2::Y * (area.max.y + bottom), 1.0);
        (drawing, area.max.y + bottom + footer_height)
    }

    /// The names, or else the values themselves if they are few and far enough apart, or else round numbers.
    fn x_ticks(&self, min: f64, max: f64, width: f64) -> Vec<(f64, String)> {
        if !self.names.is_empty() {
            return self.names.iter().enumerate().map(|(index, name)| (index as f64, name.clone())).collect();
        }
        let mut values: Vec<_> = self.points().map(|(point, _)| point.x).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        if values.windows(2).all(|pair| (pair[1] - pair[0]) / (max - min) * width > 3.0) {
            return values.into_iter().map(|value| (value, value.to_string())).collect();
        }
        round_ticks(min, max, width / 5.0, false).into_iter().filter(|(value, _)| value.fract() == 0.0).collect()
    }

    fn draw_axes(
        &self,
        drawing: &mut Drawing,
        figure: &Figure,
        frame: &Frame,
        beside: &[(f64, String)],
        beneath: &[(f64, String)],
    ) {
        let Frame { area, is_turned, .. } = *frame;
        let ink = figure.foreground();
        let mut lines = vec![vec![area.min, area.min.with_y(area.max.y), area.max]];
        for (value, text) in beside {
            let at = frame.on_page(DVec2::splat(*value)).with_x(area.min.x);
            lines.push(vec![at, at - DVec2::X * TICK_LENGTH]);
            drawing.text(text, at - DVec2::X * (TICK_LENGTH + 0.25 + figure.font.width(text) / 2.0), 1.0, ink);
        }
        let mut free_from = f64::NEG_INFINITY;
        for (value, text) in beneath {
            let at = frame.on_page(DVec2::splat(*value)).with_y(area.max.y);
            lines.push(vec![at, at + DVec2::Y * TICK_LENGTH]);
            let half_width = figure.font.width(text) / 2.0;
            if at.x - half_width >= free_from {
                drawing.text(text, at + DVec2::Y * 1.0, 1.0, ink);
                free_from = at.x + half_width + 0.4;
            }
        }
        drawing.stroke(lines, LINE_WIDTH, ink);
        let [above, below] = if is_turned { [&self.x_label, &self.y_label] } else { [&self.y_label, &self.x_label] };
        drawing.text(above, DVec2::new(0.1 + figure.font.width(above) / 2.0, 0.7), 1.0, ink);
        drawing.text(below, area.centre().with_y(area.max.y + 2.3), 1.0, ink);
    }

    /// Where bars would be too thin to see, each stands for the mean of several.
    fn draw_bars(&self, drawing: &mut Drawing, figure: &Figure, frame: &Frame, index: usize) {
        const MIN_WIDTH: f64 = 0.12;
        let points = &self.series[index].points;
        let count = self.series.len() as f64;
        let pitch = frame.on_page(DVec2::X).distance(frame.on_page(DVec2::ZERO));
        let fraction = if pitch > 0.5 { 0.8 } else { 1.0 };
        let bar = |run: &[(DVec2, f64)]| {
            let mean = run.iter().map(|(point, _)| *point).sum::<DVec2>() / run.len() as f64;
            let width = fraction * run.len() as f64 / count;
            let left = mean.x + width * (index as f64 - count / 2.0);
            rectangle(DVec2::X * left, DVec2::new(width, mean.y))
                .into_iter()
                .map(|corner| frame.on_page(corner))
                .collect()
        };
        drawing.fill(
            points.chunks((MIN_WIDTH * count / pitch).ceil().max(1.0) as usize).map(bar).collect(),
            color(figure, index),
        );
    }

    /// The legend, the note and the title.
    fn footer(&self, figure: &Figure, width: f64) -> (Drawing, f64) {
        let item = |(index, series): (usize, &Series)| {
            let swatch = if self.has_bars {
                Swatch::Cell(color(figure, index))
            } else {
                Swatch::Symbol(index, color(figure, index))
            };
            swatch.labelled(&series.name)
        };
        let items: Vec<_> =
            self.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty()).map(item).collect();
        let mut drawing = Drawing::default();
        let mut height = 0.0;
        let mut next_line = || {
            height += LINE_PITCH;
            DVec2::new(width / 2.0, height - LINE_PITCH / 2.0)
        };
        for line in wrap_legend(&items, width, |item| item.width(figure)).into_iter().filter(|line| !line.is_empty()) {
            draw_legend_line(&mut drawing, line, figure, next_line(), 1.0);
        }
        for line in [&self.note, &figure.title]
            .into_iter()
            .filter(|text| !text.is_empty())
            .flat_map(|text| figure.font.wrap(text, width))
        {
            drawing.text(line, next_line(), 1.0, figure.foreground());
        }
        (drawing, height)
    }
}

fn draw_line(drawing: &mut Drawing, figure: &Figure, frame: &Frame, series: &Series, index: usize) {
    const CAP: DVec2 = DVec2::new(0.22, 0.0);
    let color = color(figure, index);
    let mut points = series.points.clone();
    points.sort_by(|first, second| first.0.x.total_cmp(&second.0.x));
    drawing.stroke(vec![points.iter().map(|&(point, _)| frame.on_page(point)).collect()], 2.0 * LINE_WIDTH, color);
    let mut bars = Vec::new();
    for &(point, deviation) in points.iter().filter(|(_, deviation)| *deviation > 0.0) {
        let ends = [(point.y - deviation).max(0.0), point.y + deviation].map(|y| frame.on_page(point.with_y(y)));
        bars.push(ends.into());
        bars.extend(ends.map(|end| vec![end - CAP, end + CAP]));
    }
    drawing.stroke(bars, LINE_WIDTH, color);
    // Symbols that touch would only thicken the line.
    if points.len() as f64 <= frame.area.size().x {
        drawing.fill(points.iter().map(|&(point, _)| plot_symbol(index, frame.on_page(point))).collect(), color);
    }
}

fn color(figure: &Figure, index: usize) -> Rgb {
    if figure.palette == Palette::Grey {
        Rgb::of_lightness([15.0, 65.0, 40.0][index % 3])
    } else {
        palette::SERIES[index % palette::SERIES.len()]
    }
}

/// At most about `count` round numbers from `min` to `max`, each with its text. If they `cover` it, the last is at or past `max`.
fn round_ticks(min: f64, max: f64, count: f64, cover: bool) -> Vec<(f64, String)> {
    let least_step = (max - min) / count.clamp(2.0, 8.0);
    let exponent = least_step.log10().floor() as i32;
    let step =
        [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10f64.powi(exponent)).into_iter().find(|&step| step >= least_step);
    let step = step.unwrap_or(least_step);
    let decimals = (-(step * 1.001).log10().floor()).max(0.0) as usize;
    let last = if cover { (max / step - 1e-9).ceil() } else { (max / step).floor() };
    ((min / step).ceil() as i64..=last as i64)
        .map(|index| index as f64 * step)
        .map(|value| (value, format!("{value:.decimals$}")))
        .collect()
}

#[test]
fn ticks_are_round_and_cover_the_data() {
    let texts = |max| round_ticks(0.0, max, 5.0, true).into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" ");
    assert_eq!(texts(0.86), "0.0 0.2 0.4 0.6 0.8 1.0");
    assert_eq!(texts(0.043), "0.00 0.01 0.02 0.03 0.04 0.05");
    assert_eq!(texts(1500.0), "0 500 1000 1500");
}
