//! A model's global declarations. Each adds to the scope what may be done with it.

use super::author::{Author, Channel, MODEL_HOLE};
use crate::rewrite::Feature::*;

fn extend(list: &mut Vec<String>, names: &[&str]) {
    list.extend(names.iter().map(|name| (*name).to_owned()));
}

impl Author<'_> {
    pub fn declarations(&mut self) -> Vec<String> {
        let mut lines = vec![format!("const int K = {MODEL_HOLE};")];
        extend(&mut self.scope.values, &["K"]);
        let indexing = [Templates, Select, Quantifiers, Arrays, ChannelArrays, ClockArrays, Functions, Structs];
        if indexing.into_iter().any(|feature| self.has(feature)) {
            lines.push("typedef int[0, 1] id_t;".to_owned());
        }
        if self.has(Shorthand) {
            lines.push("typedef int[0, 3] small_t;".to_owned());
        }
        self.integers(&mut lines);
        self.arrays(&mut lines);
        self.structs(&mut lines);
        self.clocks(&mut lines);
        self.channels(&mut lines);
        self.functions(&mut lines);
        lines
    }

    fn integers(&mut self, lines: &mut Vec<String>) {
        let small = self.small();
        let first = if self.random.chance(40) { self.digit() } else { 0 };
        lines.extend([format!("{small} v = {first};"), format!("{small} w = 0;")]);
        extend(&mut self.scope.variables, &["v", "w"]);
        if self.has(Booleans) {
            lines.push(format!("bool flag = {};", self.one_of(&["true", "false"])));
            extend(&mut self.scope.flags, &["flag"]);
        }
        if self.has(Shorthand) {
            // A `meta` variable is no part of a state, so it is set before it is read.
            lines.push(format!("meta {small} spare;"));
            extend(&mut self.scope.updates, &["spare = v, v = w, w = spare", "v = w = K"]);
        }
        if self.has(Shorthand) && self.has(ConditionalTerms) {
            let steps = ["w = (v < 3 ? v++ : v--)", "w = (v < 3 ? ++v : --v)", "(v < w ? v : w) = K"];
            extend(&mut self.scope.updates, &steps);
        }
    }

    fn arrays(&mut self, lines: &mut Vec<String>) {
        if !self.has(Arrays) {
            return;
        }
        let small = self.small();
        let [a, b, c, d] = [(); 4].map(|()| self.digit());
        lines.push(format!("const int TABLE[id_t] = {{{a}, {b}}};"));
        lines.push(format!("{small} cells[2] = {{{c}, {d}}};"));
        extend(&mut self.scope.values, &["TABLE[@]"]);
        extend(&mut self.scope.variables, &["cells[@]"]);
        if self.sometimes(Structs, 50) {
            lines.push(format!("{small} grid[id_t][2];"));
            extend(&mut self.scope.variables, &["grid[@][@]"]);
            extend(&mut self.scope.updates, &["grid[@] = cells", "cells = grid[@], v = cells[@]"]);
            extend(&mut self.scope.conditions, &["(cells != grid[@])"]);
        }
    }

    fn structs(&mut self, lines: &mut Vec<String>) {
        if !self.has(Structs) {
            return;
        }
        let small = self.small();
        let [a, b, c] = [(); 3].map(|()| self.digit());
        lines.push(format!("typedef struct {{ {small} head; {small} tail[2]; }} record_t;"));
        lines.push(format!("record_t record = {{{a}, {{{b}, {c}}}}};"));
        lines.push("record_t records[id_t];".to_owned());
        extend(&mut self.scope.variables, &["record.head", "record.tail[@]", "records[@].head"]);
        extend(&mut self.scope.updates, &["records[@] = record", "record = records[@], w = record.head"]);
        extend(&mut self.scope.conditions, &["(record == records[@])"]);
    }

    fn clocks(&mut self, lines: &mut Vec<String>) {
        lines.push("clock x;".to_owned());
        extend(&mut self.scope.clocks, &["x"]);
        if self.has(ClockArrays) {
            lines.push("clock z[id_t];".to_owned());
            extend(&mut self.scope.clocks, &["z[@]"]);
        }
    }

    fn channels(&mut self, lines: &mut Vec<String>) {
        let mut all = vec![
            Channel { name: "c", is_urgent: false, is_broadcast: false },
            Channel { name: "cs[@]", is_urgent: false, is_broadcast: false },
            Channel { name: "b", is_urgent: false, is_broadcast: true },
            Channel { name: "bs[@]", is_urgent: false, is_broadcast: true },
            Channel { name: "u", is_urgent: true, is_broadcast: false },
            Channel { name: "ub", is_urgent: true, is_broadcast: true },
        ];
        all.retain(|channel| {
            (self.has(ChannelArrays) || !channel.name.contains('['))
                && (self.has(WeakSynchronisation) || !channel.is_broadcast)
                && (self.has(UrgentChannels) || !channel.is_urgent)
        });
        // With few channels, senders find their receivers.
        self.random.shuffle(&mut all);
        all.truncate(if self.has(Channels) { 1 + self.random.below(2) } else { 0 });
        for Channel { name, is_urgent, is_broadcast } in &all {
            let urgent = if *is_urgent { "urgent " } else { "" };
            let broadcast = if *is_broadcast { "broadcast " } else { "" };
            lines.push(format!("{urgent}{broadcast}chan {};", name.replace('@', "2")));
        }
        if !all.is_empty() && self.sometimes(Priorities, 50) {
            let mut levels = Vec::from_iter(all.iter().map(|channel| channel.name.replace('@', "0")));
            levels.push("default".to_owned());
            self.random.shuffle(&mut levels);
            lines.push(format!("chan priority {};", levels.join(" < ")));
        }
        self.scope.channels = all;
    }

    fn functions(&mut self, lines: &mut Vec<String>) {
        if !self.has(Functions) {
            return;
        }
        for _ in 0..self.random.between(1, 2) {
            let name = self.fresh("f");
            lines.push(self.function(&name));
            self.scope.functions.push(name);
        }
        let name = self.fresh("set");
        lines.push(self.procedure(&name));
        self.scope.procedures.push(name);
        if self.sometimes(ReferenceParameters, 50) {
            lines.push("void restart(clock &t) { t = 0; }".to_owned());
            self.scope.has_restart = true;
        }
        if self.sometimes(Structs, 50) {
            lines.push("bool rises(const record_t &r) { return r.head < r.tail[1]; }".to_owned());
            lines.push(format!("typedef struct {{ {} left, right; }} pair_t;", self.small()));
            lines.push("pair_t pair = {1, 2};".to_owned());
            lines.push("pair_t turned(pair_t p) { pair_t other = {p.right, p.left}; return other; }".to_owned());
            extend(&mut self.scope.conditions, &["rises(record)"]);
            extend(&mut self.scope.updates, &["pair = turned(pair), v = pair.left"]);
        }
    }
}
