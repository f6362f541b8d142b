//! Writes Uppaal's XML and its query. Costs use CORA's syntax.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::expression::{Printed, UPPAAL, join_present};
use super::layout::layout;
use super::{Document, escape_markup};
use crate::flat::{Edge, Location, Network, Process, Urgency};

const COLUMN_WIDTH: i64 = 306;
const ROW_HEIGHT: i64 = 170;
const LINE_HEIGHT: i64 = 17;

pub fn declarations(network: &Network) -> String {
    let clocks = network.clocks.iter().map(|clock| format!("clock {clock};\n"));
    let ints =
        network.ints.iter().map(|int| format!("int[{}, {}] {} = {};\n", int.min, int.max, int.name, int.initial));
    clocks.chain(ints).collect()
}

pub fn system(network: &Network) -> String {
    format!("system {};", network.processes.iter().map(|process| process.name.as_str()).collect::<Vec<_>>().join(", "))
}

pub fn invariant(location: &Location, printed: &Printed) -> String {
    let rate = if location.rate == 0 { String::new() } else { format!("cost' == {}", location.rate) };
    join_present(&[printed.condition(location.invariant), &rate], " && ")
}

pub fn assignment(edge: &Edge, printed: &Printed) -> String {
    let cost = if edge.cost == 0 { String::new() } else { format!("cost += {}", edge.cost) };
    join_present(&[printed.update(edge.update), &cost], ", ")
}

/// Uppaal has no labels, so the query lists the locations that carry each.
pub fn query(network: &Network) -> String {
    let carriers = |label: &u32| {
        let all = network.processes.iter().flat_map(|process| {
            let carrying = process.locations.iter().filter(|location| location.labels.contains(label));
            carrying.map(|location| format!("{}.{}", process.name, location.name))
        });
        let any = all.collect::<Vec<_>>().join(" || ");
        if network.goal.len() > 1 { format!("({any})") } else { any }
    };
    format!("E<> {}", network.goal.iter().map(carriers).collect::<Vec<_>>().join(" && "))
}

pub fn write_query(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "//", "")?;
    writeln!(out, "{}", query(document.network))
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    writeln!(out, r#"<?xml version="1.0" encoding="utf-8"?>"#)?;
    document.write_comments(out, "<!--", " -->")?;
    writeln!(
        out,
        "<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>"
    )?;
    writeln!(out, "<nta>\n  <declaration>{}</declaration>", declarations(network))?;
    let printed = Printed::new(network, &UPPAAL);
    let mut first_id = 0;
    for process in &network.processes {
        Template { network, process, printed: &printed, first_id }.write(out)?;
        first_id += process.locations.len();
    }
    writeln!(out, "  <system>{}</system>", system(network))?;
    // CORA predates queries inside the model.
    if !network.priced {
        let formula = escape_markup(&query(network));
        writeln!(out, "  <queries>\n    <query><formula>{formula}</formula><comment></comment></query>\n  </queries>")?;
    }
    writeln!(out, "</nta>")
}

type Point = (i64, i64);

fn label(out: &mut dyn Write, kind: &str, (x, y): Point, text: &str) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(out, r#"      <label kind="{kind}" x="{x}" y="{y}">{}</label>"#, escape_markup(text))
}

struct Template<'a> {
    network: &'a Network,
    process: &'a Process,
    printed: &'a Printed,
    first_id: usize,
}

impl Template<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let process = self.process;
        let ends = process.edges.iter().map(|edge| (edge.source, edge.target));
        let cells = layout(process.locations.len(), process.initial_locations(), ends);
        let point =
            |location: u32| (cells[location as usize].column * COLUMN_WIDTH, cells[location as usize].row * ROW_HEIGHT);
        writeln!(out, "  <template>\n    <name>{}</name>", process.name)?;
        for (index, location) in (0..).zip(&process.locations) {
            self.location(index, location, point(index), out)?;
        }
        let initial = process.initial_locations().next().unwrap_or(0);
        writeln!(out, r#"    <init ref="id{}"/>"#, self.first_id + initial as usize)?;
        let mut parallel: FxHashMap<(u32, u32), i64> = FxHashMap::default();
        for edge in &process.edges {
            let earlier = parallel.entry((edge.source, edge.target)).and_modify(|count| *count += 1).or_insert(0);
            self.transition(edge, point(edge.source), point(edge.target), *earlier, out)?;
        }
        writeln!(out, "  </template>")
    }

    fn location(&self, index: u32, location: &Location, (x, y): Point, out: &mut dyn Write) -> io::Result<()> {
        let colour = if self.network.is_goal(location) { r##" color="#ffa500""## } else { "" };
        writeln!(out, r#"    <location id="id{}" x="{x}" y="{y}"{colour}>"#, self.first_id + index as usize)?;
        writeln!(out, r#"      <name x="{}" y="{}">{}</name>"#, x - 34, y + LINE_HEIGHT, location.name)?;
        label(out, "invariant", (x - 34, y + 2 * LINE_HEIGHT), &invariant(location, self.printed))?;
        match location.urgency {
            Urgency::Normal => {}
            Urgency::Urgent => writeln!(out, "      <urgent/>")?,
            Urgency::Committed => writeln!(out, "      <committed/>")?,
        }
        writeln!(out, "    </location>")
    }

    /// An edge to the next column is straight. Any other, and any twin, bends so that it hides nothing.
    fn transition(&self, edge: &Edge, from: Point, to: Point, twins: i64, out: &mut dyn Write) -> io::Result<()> {
        let lift = 3 * LINE_HEIGHT;
        let middle = ((from.0 + to.0) / 2, (from.1 + to.1) / 2);
        let nails = match to.0 - from.0 {
            _ if from == to => [-34, 34].map(|side| (from.0 + side, from.1 - lift * (twins + 1))).to_vec(),
            COLUMN_WIDTH if twins == 0 => Vec::new(),
            COLUMN_WIDTH => vec![(middle.0, middle.1 - lift * twins)],
            0 => vec![(middle.0 + (to.1 - from.1).signum() * lift * (twins + 1), middle.1)],
            _ => vec![(middle.0, middle.1 + lift * (twins + 2))],
        };
        let (x, y) = nails.last().copied().unwrap_or(middle);
        let [source, target] = [edge.source, edge.target].map(|location| self.first_id + location as usize);
        writeln!(out, "    <transition>\n      <source ref=\"id{source}\"/>\n      <target ref=\"id{target}\"/>")?;
        label(out, "guard", (x - 102, y - 2 * LINE_HEIGHT), self.printed.condition(edge.guard))?;
        label(out, "assignment", (x - 102, y - LINE_HEIGHT), &assignment(edge, self.printed))?;
        nails.iter().try_for_each(|(x, y)| writeln!(out, r#"      <nail x="{x}" y="{y}"/>"#))?;
        writeln!(out, "    </transition>")
    }
}
