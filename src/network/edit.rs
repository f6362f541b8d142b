//! Visiting and renumbering what a network's conditions and updates mention.

use super::automata::Network;
use super::identifiers::{IsReserved, Namespace};
use super::term::{Clock, Statement, Term, Test, Variable};

impl Network {
    /// Gives each location and edge a condition and an update of its own, and drops those that nothing has.
    pub fn unshare(&mut self) {
        let conditions = std::mem::replace(&mut self.conditions, vec![Vec::new()]);
        let updates = std::mem::replace(&mut self.updates, vec![Vec::new()]);
        let mut processes = std::mem::take(&mut self.processes);
        for process in &mut processes {
            for location in &mut process.locations {
                location.invariant = self.add_condition(conditions[location.invariant.0 as usize].clone());
            }
            for edge in &mut process.edges {
                edge.guard = self.add_condition(conditions[edge.guard.0 as usize].clone());
                edge.update = self.add_update(updates[edge.update.0 as usize].clone());
            }
        }
        self.processes = processes;
    }

    pub fn for_each_statement(&mut self, visit: &mut impl FnMut(&mut Statement)) {
        for statement in self.updates.iter_mut().flatten() {
            statement.walk_mut(visit);
        }
    }

    /// Visits each update, and each sequence inside one.
    pub fn for_each_block(&mut self, visit: &mut impl FnMut(&mut Vec<Statement>)) {
        for update in &mut self.updates[1..] {
            visit(update);
        }
        self.for_each_statement(&mut |statement| {
            for block in statement.blocks_mut() {
                visit(block);
            }
        });
    }

    /// Visits each term after those inside it.
    pub fn for_each_term(&mut self, visit: &mut impl FnMut(&mut Term)) {
        for term in self.conditions.iter_mut().flatten().flat_map(Test::terms_mut) {
            term.walk_mut(visit);
        }
        self.for_each_statement(&mut |statement| {
            for term in statement.own_terms_mut() {
                term.walk_mut(visit);
            }
        });
    }

    pub fn for_each_clock(&mut self, visit: &mut impl FnMut(&mut Clock)) {
        for clock in self.conditions.iter_mut().flatten().flat_map(Test::clocks_mut) {
            visit(clock);
        }
        self.for_each_statement(&mut |statement| {
            for clock in statement.clocks_mut() {
                visit(clock);
            }
        });
    }

    pub fn for_each_variable(&mut self, visit: &mut impl FnMut(&mut Variable)) {
        self.for_each_term(&mut |term| {
            if let Term::Variable(variable) = term {
                visit(variable);
            }
        });
        self.for_each_statement(&mut |statement| {
            if let Statement::SetInt { variable, .. } = statement {
                visit(variable);
            }
        });
    }

    /// Drops a clock or a whole array of clocks, with the tests and assignments that mention it.
    pub fn drop_clocks(&mut self, gone: std::ops::Range<usize>) {
        let is_kept = |clocks: &[&Clock]| clocks.iter().all(|clock| !gone.contains(&clock.id));
        for tests in &mut self.conditions {
            tests.retain(|test| is_kept(&test.clocks()));
        }
        self.for_each_block(&mut |block| block.retain(|statement| is_kept(&statement.clocks())));
        self.for_each_clock(&mut |clock| clock.id -= if clock.id >= gone.end { gone.len() } else { 0 });
        self.clocks.drain(gone);
    }

    /// Drops an integer and the assignments to it. What read it gets its initial value.
    pub fn drop_int(&mut self, gone: usize) {
        let initial = self.ints.remove(gone).initial;
        let is_gone = |variable: &Variable| !variable.is_local && variable.id == gone;
        self.for_each_block(&mut |block| {
            block.retain(|statement| !matches!(statement, Statement::SetInt { variable, .. } if is_gone(variable)))
        });
        self.for_each_term(&mut |term| {
            if matches!(term, Term::Variable(variable) if is_gone(variable)) {
                *term = Term::Constant(initial);
            }
        });
        self.for_each_variable(&mut |variable| variable.id -= usize::from(!variable.is_local && variable.id > gone));
    }

    /// Drops each clock, array and integer that nothing mentions.
    pub fn drop_unused(&mut self) {
        let mut clocks = vec![false; self.clocks.len()];
        let mut ints = vec![false; self.ints.len()];
        self.for_each_clock(&mut |clock| clocks[clock.id] = true);
        self.for_each_variable(&mut |variable| {
            if !variable.is_local {
                ints[variable.id] = true;
            }
        });
        for declaration in
            self.clock_declarations().into_iter().rev().filter(|elements| !clocks[elements.clone()].contains(&true))
        {
            self.drop_clocks(declaration);
        }
        for int in (0..ints.len()).rev().filter(|int| !ints[*int]) {
            self.drop_int(int);
        }
    }

    /// Gives a network from a file names that every format takes, and keeps new names apart from them. Labels stay.
    pub fn respell(&mut self, is_reserved: IsReserved) {
        let mut namespace = Namespace::avoiding(is_reserved);
        for label in &self.labels {
            namespace.fresh(label);
        }
        for clocks in self.clock_declarations() {
            let stem = namespace.fresh(self.clock_stem(clocks.start));
            for (index, clock) in clocks.clone().enumerate() {
                self.clocks[clock] = if clocks.len() == 1 { stem.clone() } else { format!("{stem}[{index}]") };
            }
        }
        let ints = self.ints.iter_mut().chain(&mut self.locals).map(|int| &mut int.name);
        let channels = self.channels.iter_mut().map(|channel| &mut channel.name);
        for name in ints
            .chain(channels)
            .chain(&mut self.events)
            .chain(self.processes.iter_mut().map(|process| &mut process.name))
        {
            *name = namespace.fresh(name);
        }
        for process in &mut self.processes {
            let mut parts = Namespace::default();
            for location in &mut process.locations {
                let own = location.name.rsplit("__").next().unwrap_or_default();
                location.name = format!("{}__{}", process.name, parts.fresh_part(own)).into();
            }
        }
        (self.name, self.namespace) = (Namespace::avoiding(is_reserved).fresh(&self.name), namespace);
    }

    /// Ends the names of processes, variables and channels with `_`, as no reserved word and no other name does.
    pub fn suffix_names(&mut self) {
        let ints = self.ints.iter_mut().map(|int| &mut int.name);
        let channels = self.channels.iter_mut().map(|channel| &mut channel.name);
        for name in self
            .processes
            .iter_mut()
            .map(|process| &mut process.name)
            .chain(&mut self.clocks)
            .chain(ints)
            .chain(channels)
        {
            name.push('_');
        }
    }

    /// The two networks, each with the clocks of both. Those of this one come first, and neither reads the other's.
    pub fn beside(&self, second: &Network) -> [Network; 2] {
        let mut both = [self.clone(), second.clone()];
        both[1].for_each_clock(&mut |clock| clock.id += self.clocks.len());
        for network in &mut both {
            network.clocks = [&self.clocks[..], &second.clocks].concat();
        }
        both
    }

    /// Drops a process, and its part in each `sync`.
    pub fn drop_process(&mut self, gone: usize) {
        self.processes.remove(gone);
        for sync in &mut self.syncs {
            sync.retain(|part| part.process != gone);
            for part in sync {
                part.process -= usize::from(part.process > gone);
            }
        }
        self.syncs.retain(|sync| !sync.is_empty());
    }
}
