//! What `ttac verify` is asked about, whichever format it came in.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::flatten::flatten;
use crate::format::is_reserved;
use crate::format::reader::NetworkFile;
use crate::language::model::{Expansion, Kind, Model, Program, Property};
use crate::question::{Ask, NamedQuestion, Problem, Question};
use crate::rewrite::Feature;

pub struct Subject {
    pub problem: Problem,
    pub kind: Kind,
    /// C, as the model's text has it.
    pub max_constant: u64,
    /// Each parameter's name in the source.
    pub parameters: Vec<String>,
    /// Whether EmpCheck's cells decide it, as they do in the paper's class.
    pub has_cells: bool,
    /// Whether it is a flattening, and so means its runs under strict and divergent time.
    pub is_flattening: bool,
    /// Where each edge of each process is declared, if that is known.
    pub edge_spans: Vec<Vec<Span>>,
}

impl Subject {
    pub fn of_model(program: &Program, model: &Model, property: Property) -> Result<Subject, Diagnostic> {
        let expansion = Expansion::of(program, &model.graph);
        let network = flatten(program, model, &expansion, is_reserved, &Feature::ALL)?;
        Ok(Subject {
            problem: Problem { network, question: Question::of_model(model.kind, property) },
            kind: model.kind,
            max_constant: expansion.max_constant(program),
            parameters: model.parameter_names(&program.names),
            has_cells: model.parameters.is_empty(),
            is_flattening: true,
            edge_spans: Vec::new(),
        })
    }

    pub fn of_file(file: NetworkFile, question: &NamedQuestion) -> Result<Subject, Diagnostic> {
        let NetworkFile { network, edge_spans, .. } = file;
        let kind = if network.has_branches() { Kind::Probabilistic } else { Kind::Plain };
        let ask = if kind == Kind::Probabilistic { Ask::Pmax } else { question.ask };
        let mut problem = NamedQuestion { ask, ..question.clone() }.about(network)?;
        if let Question::Chance(chance) = &mut problem.question {
            chance.end = None;
        }
        Ok(Subject {
            problem,
            kind,
            max_constant: 0,
            parameters: Vec::new(),
            has_cells: false,
            is_flattening: false,
            edge_spans,
        })
    }
}
