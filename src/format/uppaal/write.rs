//! Writes Uppaal's XML and its query. Costs use CORA's syntax.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::labels::{Template, Texts, query};
use crate::format::layout::layout;
use crate::format::{Document, escape_markup};
use crate::network::{Location, Urgency};
use crate::question::Goal;

const COLUMN_WIDTH: i64 = 306;
const ROW_HEIGHT: i64 = 170;
const LINE_HEIGHT: i64 = 17;

pub fn write_query(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "//", "")?;
    writeln!(out, "{}", query(document.network, document.goal()))
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    writeln!(out, r#"<?xml version="1.0" encoding="utf-8"?>"#)?;
    document.write_comments(out, "<!--", " -->")?;
    writeln!(
        out,
        "<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' \
         'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>"
    )?;
    let texts = Texts::of(network);
    let mut first_id = 0;
    writeln!(out, "<nta>\n  <declaration>{}</declaration>", escape_markup(&texts.declarations()))?;
    for template in texts.templates() {
        Drawing { goal: document.goal(), template: &template, first_id }.write(out)?;
        first_id += template.process.locations.len();
    }
    writeln!(out, "  <system>{}</system>", texts.system())?;
    // CORA predates queries inside the model.
    if !document.question.is_about_cost() {
        let formula = escape_markup(&query(network, document.goal()));
        writeln!(out, "  <queries>\n    <query><formula>{formula}</formula><comment></comment></query>\n  </queries>")?;
    }
    writeln!(out, "</nta>")
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Point {
    x: i64,
    y: i64,
}

fn point(x: i64, y: i64) -> Point {
    Point { x, y }
}

fn label(out: &mut dyn Write, kind: &str, Point { x, y }: Point, text: &str) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(out, r#"      <label kind="{kind}" x="{x}" y="{y}">{}</label>"#, escape_markup(text))
}

struct Drawing<'a> {
    goal: &'a Goal,
    template: &'a Template<'a>,
    first_id: usize,
}

impl Drawing<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let process = self.template.process;
        let ends = process.edges.iter().map(|edge| (edge.source, edge.target));
        let cells = layout(process.locations.len(), process.initial_locations(), ends);
        let place = |location: u32| {
            point(cells[location as usize].column * COLUMN_WIDTH, cells[location as usize].row * ROW_HEIGHT)
        };
        writeln!(out, "  <template>\n    <name>{}</name>", self.template.name)?;
        if !self.template.parameters.is_empty() {
            writeln!(out, "    <parameter>{}</parameter>", escape_markup(&self.template.parameters))?;
        }
        for (index, location) in (0..).zip(&process.locations).filter(|(_, location)| !location.is_branch()) {
            self.location(index, location, place(index), out)?;
        }
        for (index, _) in (0..).zip(&process.locations).filter(|(_, location)| location.is_branch()) {
            let Point { x, y } = place(index);
            writeln!(out, r#"    <branchpoint id="id{}" x="{x}" y="{y}"/>"#, self.first_id + index as usize)?;
        }
        let initial = process.initial_locations().next().unwrap_or(0);
        writeln!(out, r#"    <init ref="id{}"/>"#, self.first_id + initial as usize)?;
        let mut parallel: FxHashMap<(u32, u32), i64> = FxHashMap::default();
        for (index, edge) in process.edges.iter().enumerate() {
            let earlier = parallel.entry((edge.source, edge.target)).and_modify(|count| *count += 1).or_insert(0);
            self.transition(index, place(edge.source), place(edge.target), *earlier, out)?;
        }
        writeln!(out, "  </template>")
    }

    fn location(&self, index: u32, location: &Location, Point { x, y }: Point, out: &mut dyn Write) -> io::Result<()> {
        let colour = if self.goal.is_at(location) { r##" color="#ffa500""## } else { "" };
        writeln!(out, r#"    <location id="id{}" x="{x}" y="{y}"{colour}>"#, self.first_id + index as usize)?;
        writeln!(out, r#"      <name x="{}" y="{}">{}</name>"#, x - 34, y + LINE_HEIGHT, location.name)?;
        label(out, "invariant", point(x - 34, y + 2 * LINE_HEIGHT), &self.template.invariant(location))?;
        match location.urgency {
            Urgency::Normal | Urgency::Branch => {}
            Urgency::Urgent => writeln!(out, "      <urgent/>")?,
            Urgency::Committed => writeln!(out, "      <committed/>")?,
        }
        writeln!(out, "    </location>")
    }

    /// An edge to the next column is straight. Any other, and any twin, bends so that it hides nothing.
    fn transition(&self, index: usize, from: Point, to: Point, twins: i64, out: &mut dyn Write) -> io::Result<()> {
        let edge = &self.template.process.edges[index];
        let labels = self.template.labels(index);
        let lift = 3 * LINE_HEIGHT;
        let middle = point((from.x + to.x) / 2, (from.y + to.y) / 2);
        let nails = match to.x - from.x {
            _ if from == to => [-34, 34].map(|side| point(from.x + side, from.y - lift * (twins + 1))).to_vec(),
            COLUMN_WIDTH if twins == 0 => Vec::new(),
            COLUMN_WIDTH => vec![point(middle.x, middle.y - lift * twins)],
            0 => vec![point(middle.x + (to.y - from.y).signum() * lift * (twins + 1), middle.y)],
            _ => vec![point(middle.x, middle.y + lift * (twins + 2))],
        };
        let Point { x, y } = nails.last().copied().unwrap_or(middle);
        let [source, target] = [edge.source, edge.target].map(|location| self.first_id + location as usize);
        writeln!(out, "    <transition>\n      <source ref=\"id{source}\"/>\n      <target ref=\"id{target}\"/>")?;
        label(out, "select", point(x - 102, y - 3 * LINE_HEIGHT), &labels.select)?;
        label(out, "guard", point(x - 102, y - 2 * LINE_HEIGHT), &labels.guard)?;
        label(out, "synchronisation", point(x - 102, y), labels.synchronisation)?;
        label(out, "assignment", point(x - 102, y - LINE_HEIGHT), &labels.assignment)?;
        if edge.chance > 0 {
            label(out, "probability", point(x - 102, y), &edge.chance.to_string())?;
        }
        for Point { x, y } in nails.iter() {
            writeln!(out, r#"      <nail x="{x}" y="{y}"/>"#)?;
        }
        writeln!(out, "    </transition>")
    }
}
