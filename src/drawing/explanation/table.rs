//! The figure of a look-up table: the lettered context, the rules and the conflict contexts. One unit is one em.

use glam::DVec2;

use super::column::{Column, LINE_HEIGHT, page_of};
use super::diagram::{Diagram, DiagramCell, PlateStyle, draw_arms};
use crate::analysis::join_with_and;
use crate::drawing::{CellTones, Page, Swatch};
use crate::named::Named;
use crate::rules::{Context, Group, Rule, Table};
use crate::scene::{Rgb, Scene, palette};

/// Further diagrams of one kind are only counted.
const MAX_DIAGRAMS: usize = 64;

pub fn draw_table(scene: &Scene, table: &Table) -> Page {
    let figure = TableFigure { scene, table, tones: CellTones::of_diagram(scene) };
    page_of(scene, |page| {
        figure.add_context(page);
        // The rules come strongest first.
        for rules in table.rules().chunk_by(|first, second| first.group == second.group) {
            figure.add_group(page, rules[0].group, rules.iter().map(|grouped| grouped.rule).collect());
        }
        if !table.lookahead.rules.is_empty() {
            page.paragraph(&format!(
                "Lookahead derives {} more rules, which are not drawn.",
                table.lookahead.rules.len()
            ));
        }
        figure.add_conflict_contexts(page);
    })
}

struct TableFigure<'a> {
    scene: &'a Scene,
    table: &'a Table,
    tones: CellTones,
}

impl<'a> TableFigure<'a> {
    fn add_context(&self, page: &mut Column<'a>) {
        const KEY_WIDTH: f64 = 13.0;
        let figure = &self.scene.figure;
        let variables = self.table.stencil().variables();
        let neutral = palette::WHITE.mix(self.tones.wall, 0.15);
        let mut cubes: Vec<_> =
            variables.iter().map(|cell| DiagramCell::new(cell.offset, cell.letter, neutral)).collect();
        cubes.push(DiagramCell::selected([0; 3], neutral));
        let diagram = Diagram::exploded(&cubes, PlateStyle::of_figure(self.scene));
        let scale = (page.width / diagram.size.x).min(if page.width > 3.0 * KEY_WIDTH { 1.35 } else { 1.0 });
        let mut left = Column::new(figure, diagram.size.x * scale);
        left.drawing.append(&diagram.drawing, DVec2::ZERO, scale);
        left.height = diagram.size.y * scale;

        let room = page.width - left.width - super::column::GUTTER;
        let mut key = Column::new(figure, if room < KEY_WIDTH { page.width } else { room });
        key.paragraph("The new cell, x, gets the value shown wherever the earlier cells match a rule. The first rule that matches decides, and if none does, a coin.");
        let top = key.height;
        let swatches = [Swatch::Cell(self.tones.wall), Swatch::Cell(self.tones.open), Swatch::Ring(palette::SELECTION)];
        for (swatch, label) in swatches.into_iter().zip(["wall, 1", "open, 0", "new cell"]) {
            swatch.labelled(label).draw(&mut key.drawing, figure, DVec2::new(0.1, key.height + LINE_HEIGHT / 2.0), 1.0);
            key.height += LINE_HEIGHT;
        }
        draw_arms(&mut key.drawing, DVec2::new(9.5, top + 0.9), self.scene.grid().descent_axis(), figure.foreground());

        page.heading(&format!("The context: {}", self.table.stencil().letters()));
        if room < KEY_WIDTH {
            page.side_by_side([left]);
            page.side_by_side([key]);
        } else {
            page.side_by_side([left, key]);
        }
    }

    fn add_group(&self, page: &mut Column<'_>, group: Group, rules: Vec<Rule>) {
        let title = group.title()[..1].to_uppercase() + &group.title()[1..];
        let purpose = self.scene.source.rules().set().purpose(group);
        page.heading(&purpose.map_or(title.clone(), |purpose| format!("{title}: {purpose}")));
        let card = |rule: &Rule| {
            let diagram = self.pattern(rule.walls, rule.opens, self.tones.of(rule.demands_wall));
            (diagram, vec![rule.to_string().replace("->", "→")])
        };
        add_cards(page, &rules, card);
    }

    fn add_conflict_contexts(&self, page: &mut Column<'_>) {
        let stencil = self.table.stencil();
        if !stencil.can_be_listed() {
            return;
        }
        let contexts: Vec<_> = self.table.conflict_contexts().collect();
        page.heading(&format!("Conflict contexts, in which invariants demand both values: {}", contexts.len()));
        let card = |&context: &Context| {
            let is_involved = |group: &&Group| self.table.matching(context).any(|grouped| grouped.group == **group);
            let numbers = Group::ALL.iter().filter(is_involved).filter_map(|group| group.invariant());
            let lines = vec![stencil.format_context(context), format!("({})", join_with_and(numbers))];
            (self.pattern(context, !context, self.scene.colors().conflict), lines)
        };
        add_cards(page, &contexts, card);
    }

    /// The cells that are walls and those that are open, round a new cell of this colour.
    fn pattern(&self, walls: Context, opens: Context, own_color: Rgb) -> Diagram {
        let stencil = self.table.stencil();
        let mut cubes = vec![DiagramCell::selected([0; 3], own_color)];
        for (index, cell) in
            stencil.variables().iter().enumerate().filter(|&(index, _)| (walls | opens) & stencil.bit(index) != 0)
        {
            cubes.push(DiagramCell::new(cell.offset, cell.letter, self.tones.of(walls & stencil.bit(index) != 0)));
        }
        Diagram::compact(&cubes)
    }
}

fn add_cards<T>(page: &mut Column<'_>, items: &[T], card: impl Fn(&T) -> (Diagram, Vec<String>)) {
    page.cards(&items.iter().take(MAX_DIAGRAMS).map(card).collect::<Vec<_>>());
    if items.len() > MAX_DIAGRAMS {
        page.paragraph(&format!("{} more are not drawn.", items.len() - MAX_DIAGRAMS));
    }
}
