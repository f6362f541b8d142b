//! Chooses the semiring for a kind of model, and reads the answer off the distances.

use std::sync::Arc;

use bitvec::vec::BitVec;

use super::automaton::{FINAL_STATE, WeightedAutomaton};
use super::distance::{TooMuchWork, path};
use super::semiring::{Boolean, MinPlus, Regions, Semiring, Sets, Words};
use super::shortcuts::Distances;
use super::transitions::State;
use super::{Cells, Solution, Visit, Witness, chances, dead_ends};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Cost, LinearTerm, Rational, ValueSet};
use crate::base::polyhedra::Region;
use crate::language::model::{Body, Composite, Exit, Expansion, InstancePort, Kind, Model, Program, Property, TileId};
use crate::oracle::chance::Corner;
use crate::oracle::weight::{Table, Weights};
use crate::question::{Answer, too_hard};

/// A program's weights, read for one kind of model and one property.
#[derive(Clone, Copy)]
pub struct Oracle<'a> {
    pub program: &'a Program,
    pub weights: &'a Weights,
    pub kind: Kind,
    pub property: Property,
}

struct Solved<W> {
    automaton: WeightedAutomaton<W>,
    starts: Vec<State>,
    distance: Vec<W>,
}

impl From<TooMuchWork> for Diagnostic {
    fn from(_: TooMuchWork) -> Diagnostic {
        Diagnostic::limit("the oracle", limits::ORACLE_WORK, "stored ends of intervals")
            .note("long paths on which each tile cuts the set into more pieces cost the square of their length")
    }
}

impl Oracle<'_> {
    fn sets(&self, tile: TileId) -> Option<Table<ValueSet>> {
        self.weights.sets(tile, self.program.basic(tile), self.property).cloned()
    }

    fn truths(&self, tile: TileId) -> Option<Table<bool>> {
        Some(self.sets(tile)?.map(|set| !set.is_empty()))
    }

    fn costs(&self, tile: TileId) -> Option<Table<Cost>> {
        self.weights.costs(tile).cloned()
    }

    fn automaton<S: Semiring>(
        &self,
        semiring: &S,
        expansion: &Expansion,
        meaning: impl Fn(u32) -> Option<u32>,
        weigh: impl FnMut(TileId, Option<u32>) -> Option<Table<S::Weight>>,
    ) -> Result<WeightedAutomaton<S::Weight>, Diagnostic> {
        let routes = expansion.tiles.iter().map(|tile| self.program.basic(*tile));
        let routes: u64 = routes.map(|tile| (tile.inputs.len() * tile.outputs.len().max(1)) as u64).sum();
        if routes > limits::FLAT_SIZE {
            return Err(Diagnostic::limit("the weighted automaton", limits::FLAT_SIZE, "transitions"));
        }
        WeightedAutomaton::new(semiring, self.program, expansion, meaning, weigh)
            .ok_or_else(|| Diagnostic::new(Code::Kind, "a tile has no weight for this kind of model and this property"))
    }

    fn solve<S: Distances>(
        &self,
        semiring: &S,
        model: &Model,
        expansion: &Expansion,
        mut weigh: impl FnMut(TileId, Option<&LinearTerm>) -> Option<Table<S::Weight>>,
    ) -> Result<Solved<S::Weight>, Diagnostic> {
        let weigh = |tile, place: Option<u32>| weigh(tile, place.map(|place| &model.meanings[place as usize]));
        let automaton = self.automaton(semiring, expansion, |instance| model.meaning_in(instance), weigh)?;
        let starts: Vec<State> = model.starts.iter().map(|start| automaton.input(start.to.at)).collect();
        let distance = semiring.distances(&automaton.graph, &automaton.weights, &starts)?;
        Ok(Solved { automaton, starts, distance })
    }

    pub fn answer(&self, model: &Model, expansion: &Expansion) -> Result<Solution, Diagnostic> {
        const WORK_FOR_AN_INSTANCE: u64 = 20_000;
        let regions = Regions::new(limits::POLYHEDRA_WORK + WORK_FOR_AN_INSTANCE * expansion.tiles.len() as u64);
        let pulled_back = |set: &ValueSet, term: Option<&LinearTerm>| match term {
            Some(term) => regions.compute(|budget| Region::pulled_back(set, term, budget)),
            None => Region::all_if(!set.is_empty()),
        };
        let found = match self.kind {
            Kind::Parametric if model.parameters.len() > 1 => {
                let weigh = |tile, term: Option<&LinearTerm>| Some(self.sets(tile)?.map(|set| pulled_back(set, term)));
                let solved = self.solve(&regions, model, expansion, weigh)?;
                let names: Arc<[String]> = model.parameter_names(&self.program.names).into();
                let as_value = |region: Region| {
                    Answer::Region(regions.compute(|budget| region.tidied(budget)), Arc::clone(&names))
                };
                solved.found(&regions, as_value, |at, _, weight, _| weight.contains(at))
            }
            Kind::Parametric => {
                let weigh = |tile, term: Option<&LinearTerm>| match term {
                    Some(term) if *term != model.meanings[0] => {
                        let in_parameter = |set: &ValueSet| {
                            let strips = pulled_back(set, Some(term));
                            regions.compute(|_| strips.as_value_set())
                        };
                        Some(self.sets(tile)?.map(in_parameter))
                    }
                    _ => self.sets(tile),
                };
                self.solve(&Sets, model, expansion, weigh)?
                    .found(&Sets, Answer::Set, |at, _, weight, _| at.first().is_some_and(|mu| weight.contains(*mu)))
            }
            Kind::Priced => {
                let is_tight = |_: &[Rational], from: &Cost, weight: &Cost, to: &Cost| {
                    *to != Cost::Infinite && MinPlus.times(from, weight) == *to
                };
                self.solve(&MinPlus, model, expansion, |tile, _| self.costs(tile))?.found(
                    &MinPlus,
                    Answer::Cost,
                    is_tight,
                )
            }
            Kind::Plain => self.solve(&Boolean, model, expansion, |tile, _| self.truths(tile))?.found_truth(),
            Kind::Probabilistic => {
                let (value, scheduler) = chances::answer(self.program, self.weights, model, expansion)?;
                let max_constant = expansion.max_constant(self.program);
                return Ok(Solution {
                    value: value.into(),
                    witness: None,
                    dead_ends: Vec::new(),
                    scheduler,
                    max_constant,
                });
            }
        };
        regions.outcome().map_err(|reason| too_hard(reason, "the oracle"))?;
        let too_costly = matches!(found.value, Answer::Cost(cost) if cost.amount() > Some(u64::MAX.into()));
        let is_shown = found.witness.as_ref().is_some_and(|witness| witness.at.len() == model.parameter_count());
        if too_costly || is_shown == found.value.is_empty() {
            return Err(Diagnostic::limit("the answer or its witness", 64, "bits"));
        }
        Ok(Solution { max_constant: expansion.max_constant(self.program), ..found })
    }

    /// The answer of a parametric model for one value of each parameter.
    pub fn answer_at(&self, model: &Model, expansion: &Expansion, point: &[Rational]) -> Result<Solution, Diagnostic> {
        if model.meanings.iter().any(|term| term.value_at(point).is_none()) {
            return Err(Diagnostic::limit("the value of a `with` term", 64, "bits"));
        }
        let weigh = |tile, term: Option<&LinearTerm>| {
            let mu = term.and_then(|term| term.value_at(point));
            Some(self.sets(tile)?.map(|set| mu.map_or(!set.is_empty(), |mu| set.contains(mu))))
        };
        let found = self.solve(&Boolean, model, expansion, weigh)?.found_truth();
        let witness = found.witness.map(|witness| Witness { at: point.to_vec(), ..witness });
        Ok(Solution { witness, max_constant: expansion.max_constant(self.program), ..found })
    }

    /// The paper's own oracle: the answer of a parametric model in the semiring of k-bit words.
    pub fn word(&self, model: &Model, expansion: &Expansion, cells: Cells) -> Result<BitVec, Diagnostic> {
        let weigh = |tile, _: Option<&LinearTerm>| Some(self.sets(tile)?.map(|set| cells.word(set)));
        Ok(self.solve(&Words { bits: cells.count }, model, expansion, weigh)?.total())
    }

    /// The weights of a tile, basic or composite. `None` if they have not been derived for this kind of model.
    pub fn tile(&self, id: TileId) -> Result<Option<Table<Answer>>, Diagnostic> {
        let id = self.program.resolve(id);
        Ok(match (&self.program[id].body, self.kind) {
            (Body::Basic(_), Kind::Parametric) => self.sets(id).map(|table| table.map(|set| Answer::Set(set.clone()))),
            (Body::Basic(_), Kind::Priced) => self.costs(id).map(|table| table.map(|cost| Answer::Cost(*cost))),
            (Body::Basic(_), Kind::Plain) => self.truths(id).map(|table| table.map(|truth| Answer::Truth(*truth))),
            (Body::Composite(inside), Kind::Parametric) => {
                Some(self.composite(&Sets, inside, |tile| self.sets(tile), Answer::Set)?)
            }
            (Body::Composite(inside), Kind::Priced) => {
                Some(self.composite(&MinPlus, inside, |tile| self.costs(tile), Answer::Cost)?)
            }
            (Body::Composite(inside), Kind::Plain) => {
                Some(self.composite(&Boolean, inside, |tile| self.truths(tile), Answer::Truth)?)
            }
            (_, Kind::Probabilistic) => self.corners(id)?.map(|inputs| {
                let column = |exit| inputs.iter().map(move |corners| chances::chances_of(corners, exit).into());
                Table::from_columns(inputs.len(), (0..self.program.exits(id).count()).flat_map(column))
            }),
            _ => None,
        })
    }

    /// Those of each input of a probabilistic tile, whose ways out are numbered as the [columns](Self::column) are.
    pub fn corners(&self, id: TileId) -> Result<Option<Vec<Vec<Corner>>>, Diagnostic> {
        let id = self.program.resolve(id);
        match &self.program[id].body {
            Body::Composite(inside) => chances::of_composite(self.program, self.weights, inside).map(Some),
            _ => Ok(self.weights.chances(id).map(|weights| weights.corners.clone())),
        }
    }

    /// The `weight` statements that declare a tile's table, without their semicolons.
    pub fn weight_statements(&self, id: TileId, table: &Table<Answer>) -> Vec<String> {
        let routes = self.program.routes(id);
        let state = |(input, exit)| {
            format!(
                "weight {} = {}",
                self.program.route(id, input, exit),
                table.get(input, self.column(id, exit)).literal()
            )
        };
        routes.map(state).collect()
    }

    /// The column of a tile's table that holds one way out.
    pub fn column(&self, id: TileId, exit: Exit) -> usize {
        match exit {
            Exit::Output(output) => output as usize,
            Exit::Accept => self.program.port_count(id, crate::language::model::Direction::Out),
        }
    }

    fn composite<S: Distances>(
        &self,
        semiring: &S,
        composite: &Composite,
        mut weigh: impl FnMut(TileId) -> Option<Table<S::Weight>>,
        value: impl Fn(S::Weight) -> Answer,
    ) -> Result<Table<Answer>, Diagnostic> {
        let automaton =
            self.automaton(semiring, &Expansion::of(self.program, &composite.graph), |_| None, |tile, _| weigh(tile))?;
        let outputs = composite.outputs.iter().map(|export| automaton.output(export.port.at));
        let exits: Vec<State> = outputs.chain(composite.accepts.then_some(FINAL_STATE)).collect();
        if (composite.inputs.len() * (automaton.graph.count() + exits.len())) as u64 > limits::FLAT_SIZE {
            return Err(Diagnostic::limit(
                "weighing a composite tile from each input",
                limits::FLAT_SIZE,
                "transitions",
            ));
        }
        let mut rows = Vec::new();
        for input in &composite.inputs {
            let distance =
                semiring.distances(&automaton.graph, &automaton.weights, &[automaton.input(input.port.at)])?;
            rows.push(exits.iter().map(|exit| distance[*exit as usize].clone()).collect::<Vec<_>>());
        }
        let cells = (0..exits.len()).flat_map(|column| rows.iter().map(move |row| row[column].clone()));
        Ok(Table::from_columns(rows.len(), cells.map(value)))
    }
}

impl<W: Clone + PartialEq> Solved<W> {
    fn total(&self) -> W {
        self.distance[FINAL_STATE as usize].clone()
    }

    /// `usable` sees the distance before a transition, its weight, and the distance after it.
    fn witness(&self, usable: impl Fn(&W, &W, &W) -> bool) -> Option<Vec<Visit>> {
        let usable = |from: State, weight: usize, to: State| {
            usable(&self.distance[from as usize], &self.automaton.weights[weight], &self.distance[to as usize])
        };
        let states = path(&self.automaton.graph, &self.starts, FINAL_STATE, usable)?;
        let visit = |pair: &[State]| {
            let (InstancePort { instance, port }, _) = self.automaton.port(pair[0])?;
            Some(Visit { instance, input: port, output: self.automaton.port(pair[1]).map(|(at, _)| at.port) })
        };
        states.chunks_exact(2).map(visit).collect()
    }

    /// The answer, without its constant. `usable` sees the witness's values first.
    fn found<S: Semiring<Weight = W>>(
        &self,
        semiring: &S,
        as_value: impl Fn(W) -> Answer,
        usable: impl Fn(&[Rational], &W, &W, &W) -> bool,
    ) -> Solution {
        let value = as_value(self.total());
        if value.is_empty() {
            let dead_ends = dead_ends::find(semiring, &self.automaton, &self.distance, as_value);
            return Solution { value, witness: None, dead_ends, scheduler: Vec::new(), max_constant: 0 };
        }
        let at = value.simplest();
        let witness = self.witness(|from, weight, to| usable(&at, from, weight, to)).map(|path| Witness { at, path });
        Solution { value, witness, dead_ends: Vec::new(), scheduler: Vec::new(), max_constant: 0 }
    }
}

impl Solved<bool> {
    fn found_truth(&self) -> Solution {
        self.found(&Boolean, Answer::Truth, |_, _, weight, _| *weight)
    }
}
