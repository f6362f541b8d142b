//! The product of probabilistic tiles: a Markov decision process on their ports.
//!
//! An input has a choice for each corner, and an output one for each connection. An output that is not connected is
//! no way out, which leaves the corners that give it no chance: they are a face of the set.

use smallvec::smallvec;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Budget, Chances, Fraction};
use crate::language::model::{Composite, Expansion, Export, InstancePort, Model, Program};
use crate::oracle::chance::{Corner, CornerError, Distribution, LOST, Process, Solver, Worth, corners};
use crate::oracle::weight::Weights;

/// What the best scheduler does at one input.
#[derive(Clone, Debug)]
pub struct Decision {
    pub at: InstancePort,
    /// Its place among the input's corners. `None` if the run is lost anyway, and goes round for ever.
    pub corner: Option<usize>,
    /// The input that it goes to from each output that it can get to.
    pub next: Vec<(usize, InstancePort)>,
}

struct Product<'a> {
    process: Process,
    expansion: &'a Expansion,
    weights: &'a Weights,
    /// For each instance, the states of its first input and of its first output.
    firsts: Vec<[usize; 2]>,
}

impl<'a> Product<'a> {
    /// The ways out are the `exports`, and then winning.
    fn new(
        program: &Program,
        weights: &'a Weights,
        expansion: &'a Expansion,
        exports: &[Export],
    ) -> Result<Product<'a>, Diagnostic> {
        let won = 1 + exports.len();
        let mut count = won + 1;
        let mut firsts = Vec::new();
        let mut size = 0;
        for id in &expansion.tiles {
            let missing = || Diagnostic::new(Code::Kind, "a tile has no weight for a probabilistic model");
            let tile = program.basic(*id);
            firsts.push([count, count + tile.inputs.len()]);
            count += tile.inputs.len() + tile.outputs.len();
            let corners = weights.chances(*id).ok_or_else(missing)?.corners.iter().flatten();
            size += corners.map(|corner| 1 + corner.exits.len() as u64).sum::<u64>();
            if size > limits::FLAT_SIZE {
                return Err(Diagnostic::limit("the product", limits::FLAT_SIZE, "transitions"));
            }
        }
        let mut product = Product { process: Process::new(won, count - won - 1), expansion, weights, firsts };
        let connections =
            expansion.connections.iter().map(|connection| (connection.from, product.input(connection.to)));
        for (from, to) in Vec::from_iter(connections.chain(exports.iter().map(|export| export.port.at).zip(1..))) {
            let state = product.firsts[from.instance as usize][1] + from.port as usize;
            product.process.choices[state].push(Process::sure(to));
        }
        for (instance, id) in (0..).zip(&expansion.tiles) {
            let tile = program.basic(*id);
            let first_exit = if tile.outputs.is_empty() { won } else { product.firsts[instance as usize][1] };
            for at in (0..tile.inputs.len() as u32).map(|port| InstancePort { instance, port }) {
                let choices = product.usable(at).map(|(_, corner)| distribution(corner, first_exit)).collect();
                let state = product.input(at);
                product.process.choices[state] = choices;
            }
        }
        Ok(product)
    }

    fn input(&self, at: InstancePort) -> usize {
        self.firsts[at.instance as usize][0] + at.port as usize
    }

    /// The input that a state stands for, if it stands for one.
    fn port(&self, state: usize) -> Option<InstancePort> {
        let instance = self.firsts.partition_point(|[first, _]| *first <= state).checked_sub(1)?;
        let [inputs, outputs] = self.firsts[instance];
        (state < outputs).then(|| InstancePort { instance: instance as u32, port: (state - inputs) as u32 })
    }

    /// The corners of an input that use only connected outputs, each with its place.
    fn usable(&self, at: InstancePort) -> impl Iterator<Item = (usize, &'a Corner)> {
        let outputs = self.firsts[at.instance as usize][1];
        let end = self.firsts.get(at.instance as usize + 1).map_or(self.process.choices.len(), |[next, _]| *next);
        let is_open = move |(exit, _): &(usize, _)| outputs == end || !self.process.choices[outputs + exit].is_empty();
        let corners = self.weights.chances(self.expansion.tile_of(at)).map(|own| &own.corners[at.port as usize]);
        corners.into_iter().flatten().enumerate().filter(move |(_, corner)| corner.exits.iter().all(is_open))
    }

    /// The process in which every state can give up if it can stay for ever.
    fn finished(&self) -> Process {
        let mut process = Process { ends: self.process.ends, choices: self.process.choices.clone() };
        process.allow_giving_up();
        process
    }
}

fn distribution(corner: &Corner, first_exit: usize) -> Distribution {
    let lost = corner.exits.iter().fold(Fraction::ONE, |rest, (_, chance)| rest - chance);
    let exits = corner.exits.iter().map(|(exit, chance)| (first_exit + exit, chance.clone()));
    exits.chain((!lost.is_zero()).then_some((LOST, lost))).collect()
}

/// A model's chances, and a scheduler that has the greatest.
pub fn answer(
    program: &Program,
    weights: &Weights,
    model: &Model,
    expansion: &Expansion,
) -> Result<(Chances, Vec<Decision>), Diagnostic> {
    let product = Product::new(program, weights, expansion, &[])?;
    let mut process = product.finished();
    let start = process.choices.len();
    process.choices.push(model.starts.iter().map(|start| Process::sure(product.input(start.to.at))).collect());
    process.choices[start].extend(model.starts.is_empty().then(|| Process::sure(LOST)));
    let solver = Solver::new(&process, &[start]);
    let budget = &mut Budget::new(limits::CHANCE_WORK);
    let mut best = |lost_and_won: [Fraction; 2]| {
        let ends = lost_and_won.map(|worth| Worth(smallvec![worth])).to_vec();
        solver.best(ends, budget).map_err(|reason| Diagnostic::chances(reason, "the oracle"))
    };
    let min = Fraction::ONE - &best([Fraction::ONE, Fraction::ZERO])?.worths[start].0[0];
    let scheduler = best([Fraction::ZERO, Fraction::ONE])?;
    let decide = |(state, place): (usize, usize)| {
        let at = product.port(state).filter(|_| state != start)?;
        let corner = product.usable(at).nth(place);
        let onwards = |(exit, _): &(usize, _)| {
            let output = product.firsts[at.instance as usize][1] + exit;
            let target = process.choices[output].get(scheduler.choices[output])?[0].0;
            Some((*exit, product.port(target)?))
        };
        let has_outputs = !program.basic(expansion.tile_of(at)).outputs.is_empty();
        let exits = corner.iter().filter(|_| has_outputs).flat_map(|(_, corner)| &corner.exits);
        Some(Decision { at, corner: corner.map(|(place, _)| place), next: exits.filter_map(onwards).collect() })
    };
    let decisions = scheduler.decisions(&process, start).into_iter().filter_map(decide).collect();
    Ok((Chances { min, max: scheduler.worths[start].0[0].clone() }, decisions))
}

/// For each input of a composite tile, its corners. Their ways out are its outputs, and then winning.
pub fn of_composite(program: &Program, weights: &Weights, tile: &Composite) -> Result<Vec<Vec<Corner>>, Diagnostic> {
    let expansion = Expansion::of(program, &tile.graph);
    let product = Product::new(program, weights, &expansion, &tile.outputs)?;
    let process = product.finished();
    let budget = &mut Budget::new(limits::CHANCE_WORK);
    let of_input = |input: &Export| {
        let found = corners(&process, product.input(input.port.at), budget);
        let found = found.map_err(|error| too_many_corners(error, "weighing a composite tile"))?;
        Ok(found.iter().map(|found| Corner { exits: Corner::exits_of(found), steps: Vec::new() }).collect())
    };
    tile.inputs.iter().map(of_input).collect()
}

pub fn too_many_corners(error: CornerError, task: &str) -> Diagnostic {
    match error {
        CornerError::TooMany => Diagnostic::limit(task, limits::CORNERS, "corners"),
        CornerError::Exhausted(reason) => Diagnostic::chances(reason, task),
    }
}

/// The chances of taking one way out.
pub fn chances_of(corners: &[Corner], exit: usize) -> Chances {
    let chance = |corner: &Corner| {
        let found = corner.exits.binary_search_by_key(&exit, |(exit, _)| *exit);
        found.map_or(Fraction::ZERO, |place| corner.exits[place].1.clone())
    };
    let each = || corners.iter().map(chance);
    Chances { min: each().min().unwrap_or_default(), max: each().max().unwrap_or_default() }
}
