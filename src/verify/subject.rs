//! What `ttac verify` is asked about, whichever format it came in.

use crate::diagnostic::{Code, Diagnostic};
use crate::flat::{Network, flatten};
use crate::model::{Expansion, Kind, Model, Program};
use crate::read::Tck;
use crate::source::Span;

pub struct Subject {
    pub network: Network,
    pub kind: Kind,
    /// C, as the model's text has it.
    pub max_constant: u64,
    /// Whether it is a flattening, and so means its runs under strict and divergent time.
    pub is_flattening: bool,
    /// Where each edge of each process is declared, if that is known.
    pub edge_spans: Vec<Vec<Span>>,
}

impl Subject {
    pub fn of_model(program: &Program, model: &Model) -> Result<Subject, Diagnostic> {
        let expansion = Expansion::of(program, &model.graph);
        let (network, max_constant) = (flatten(program, model, &expansion)?, expansion.max_constant(program));
        Ok(Subject { network, kind: model.kind, max_constant, is_flattening: true, edge_spans: Vec::new() })
    }

    pub fn of_tck(tck: Tck, labels: &[String]) -> Result<Subject, Diagnostic> {
        let Tck { mut network, edge_spans } = tck;
        for label in labels {
            let id = network.labels.iter().position(|known| known == label).ok_or_else(|| {
                Diagnostic::new(Code::Name, format!("no location has the label `{label}`"))
                    .note(format!("the file's labels are: {}", network.labels.join(", ")))
                    .hint("name the goal with `--labels a,b`")
            })?;
            network.goal.push(id as u32);
        }
        Ok(Subject { network, kind: Kind::Plain, max_constant: 0, is_flattening: false, edge_spans })
    }
}
