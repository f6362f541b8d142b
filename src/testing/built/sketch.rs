//! The `.tck` text of a built network, as it grows.

use std::fmt::{Display, Write};

use crate::base::number::Random;
use crate::language::model::Property;
use crate::network::FINAL;

pub struct Sketch {
    pub size: u64,
    /// 0 if the goal is to be reached, and 1 if it is to be missed by that much.
    pub miss: u64,
    pub property: Property,
    /// A family draws its variant first, so that it is the same at each size.
    pub random: Random,
    pub text: String,
    pub labels: Vec<String>,
    /// The one that is being written.
    process: String,
}

/// Each number below `count` as a text, with `between` between them.
pub fn each(count: u64, between: &str, text: impl Fn(u64) -> String) -> String {
    Vec::from_iter((0..count).map(text).filter(|part| !part.is_empty())).join(between)
}

impl Sketch {
    pub fn new(family: &str, size: u64, miss: u64, property: Property, random: Random) -> Sketch {
        let text = format!("system:Built_{}\nevent:a\n", family.replace('-', "_"));
        Sketch { size, miss, property, random, text, labels: vec![FINAL.to_owned()], process: String::new() }
    }

    pub fn line(&mut self, line: impl Display) {
        // Writing to a string cannot fail.
        writeln!(self.text, "{line}").ok();
    }

    pub fn clock(&mut self, name: impl Display) {
        self.line(format_args!("clock:1:{name}"));
    }

    /// It starts at 0.
    pub fn int(&mut self, name: impl Display, max: u64) {
        self.line(format_args!("int:1:0:{max}:0:{name}"));
    }

    pub fn process(&mut self, name: impl Display) {
        self.process = name.to_string();
        self.line(format_args!("process:{name}"));
    }

    pub fn location(&mut self, name: impl Display, attributes: &str) {
        let line = format!("location:{}:{name}{{{attributes}}}", self.process);
        self.line(line);
    }

    pub fn edge_on(&mut self, event: &str, source: impl Display, target: impl Display, guard: &str, update: &str) {
        let given = [("provided", guard), ("do", update)].into_iter().filter(|(_, value)| !value.is_empty());
        let attributes = Vec::from_iter(given.map(|(key, value)| format!("{key}:{value}"))).join(" : ");
        let line = format!("edge:{}:{source}:{target}:{event}{{{attributes}}}", self.process);
        self.line(line);
    }

    pub fn edge(&mut self, source: impl Display, target: impl Display, guard: &str, update: &str) {
        self.edge_on("a", source, target, guard, update);
    }

    /// The process `P`, with `start` and `goal`.
    pub fn main(&mut self) {
        self.process("P");
        self.location("start", "initial:");
        self.goal(FINAL);
    }

    /// With a loop where a cycle is asked for, so that both questions have one answer.
    pub fn goal(&mut self, labels: &str) {
        self.location("goal", &format!("labels:{labels}"));
        if self.property == Property::Buchi {
            self.edge("goal", "goal", "", "");
        }
    }
}
