//! `P.at` in a guard. It becomes a test of a variable, which the edges of `P` keep at 1 while it is there.

use super::frame::{Frame, Place};
use super::scalar::Scalar;
use super::{Elaborator, Evaluated};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::language::model::{Assignment, Element, IntTerm, Process, Variable};
use crate::language::syntax::ast::{Ident, Name};

impl Elaborator<'_> {
    /// The process may be declared later, so [`Self::track_places`] looks it up.
    pub(super) fn place(&mut self, frame: &mut Frame, names: &[Name; 2], span: Span) -> Evaluated<Scalar> {
        let [process, location] = [self.indexed(frame, &names[0])?, self.indexed(frame, &names[1])?];
        self.spend(frame.places.len() as u64 / 8, span)?;
        let is_same =
            |place: &&Place| [place.process.symbol, place.location.symbol] == [process.symbol, location.symbol];
        let variable = frame.places.iter().find(is_same).map(|place| place.variable).unwrap_or_else(|| {
            let name = format!("{}_at_{}", self.name(process.symbol), self.name(location.symbol));
            let name = Ident { symbol: self.program.names.intern(&name.replace('[', "_").replace(']', "")), span };
            let variable = frame.structure.variables.len();
            frame.structure.variables.push(Variable { name, size: None, min: 0, max: 1, initial: 0 });
            frame.places.push(Place { process, location, variable });
            variable
        });
        Ok(Elaborator::variable(frame, variable, span))
    }

    pub(super) fn track_places(&mut self, frame: &mut Frame) {
        for place in std::mem::take(&mut frame.places) {
            match self.find(&frame.structure.processes, &place) {
                Ok((index, at)) => {
                    let process = &mut frame.structure.processes[index];
                    frame.structure.variables[place.variable].initial = (process.start == at).into();
                    track(process, at, &place);
                    let done = self.spend(process.edges.len() as u64, place.location.span);
                    frame.keep(done);
                }
                // What failed may have declared it.
                Err(_) if !frame.sound || frame.damaged => frame.sound = false,
                Err(unknown) => frame.fail(self.report(unknown)),
            }
        }
    }

    fn find(&self, processes: &[Process], place: &Place) -> Result<(usize, u32), Diagnostic> {
        let [process, location] = [place.process, place.location].map(|name| self.name(name.symbol));
        let Some(index) = processes.iter().position(|known| known.name.symbol == place.process.symbol) else {
            let unknown = Diagnostic::new(Code::Name, format!("there is no process `{process}`"));
            let known = processes.iter().map(|known| self.name(known.name.symbol));
            return Err(unknown.at(place.process.span, "unknown").suggest(process, known));
        };
        let locations = &processes[index].locations;
        let at = locations.iter().position(|known| known.name.symbol == place.location.symbol).ok_or_else(|| {
            Diagnostic::new(Code::Name, format!("`{process}` has no location `{location}`"))
                .at(place.location.span, "unknown")
                .suggest(location, locations.iter().map(|known| self.name(known.name.symbol)))
        })?;
        Ok((index, at as u32))
    }
}

fn track(process: &mut Process, at: u32, place: &Place) {
    let span = place.location.span;
    for edge in process.edges.iter_mut().filter(|edge| (edge.source == at) != (edge.target == at)) {
        let target = Element { variable: place.variable, index: None, span };
        let value = IntTerm::Constant((edge.target == at).into());
        edge.action_mut().updates.push(Assignment { target, value, span });
    }
}
