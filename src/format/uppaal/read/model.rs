//! A whole model of Uppaal, and its queries.

use super::ast::{Expr, Item, PathQuantifier, QueryTree, Text};
use super::document::read_document;
use super::lowering::{Lowering, Scope, Timed};
use super::parse::{items, parse};
use super::token::Start;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{SourceFile, Span};
use crate::format::reader::{Ignored, QueriedModel, QueryText, Read, unsupported};
use crate::network::{Formula, Network, Term};
use crate::question::{Quantity, Query};

/// What Uppaal declares for every model.
const PRELUDE: &str = "
    const int INT8_MIN = -128, INT8_MAX = 127, UINT8_MAX = 255;
    const int INT16_MIN = -32768, INT16_MAX = 32767, UINT16_MAX = 65535;
    const int INT32_MIN = -2147483648, INT32_MAX = 2147483647;
    typedef int[INT8_MIN, INT8_MAX] int8_t;
    typedef int[0, UINT8_MAX] uint8_t;
    typedef int[INT16_MIN, INT16_MAX] int16_t;
    typedef int[0, UINT16_MAX] uint16_t;
    typedef int[INT32_MIN, INT32_MAX] int32_t;
    int abs(const int value) { return value < 0 ? -value : value; }";

pub struct Model {
    lowering: Lowering,
    scope: Scope,
    edge_spans: Vec<Vec<Span>>,
}

/// Reads XML, or the text format.
pub fn read_uppaal(source: &SourceFile, ignored: Ignored) -> Read<Model> {
    let whole = source.whole();
    let is_xml = source.text.trim_start().starts_with('<');
    let all = if is_xml { read_document(source, ignored) } else { items(&source.text, whole.start) };
    all.and_then(|all| lower(&all, source, ignored)).map_err(|mut fault| {
        // The prelude has no place in the file.
        fault.labels.retain(|label| whole.encloses(label.span));
        fault
    })
}

/// An offset beyond all files.
const NOWHERE: u32 = u32::MAX - 2000;

fn lower(all: &[Item], source: &SourceFile, ignored: Ignored) -> Read<Model> {
    let mut lowering = Lowering::new();
    let end = source.span(source.text.trim_end().len()..source.text.trim_end().len());
    lowering.network.events.push("alone".to_owned());
    let built_in = lowering.open(None);
    lowering.items(&items(PRELUDE, NOWHERE)?, built_in, "")?;
    let globals = lowering.open(Some(built_in));
    let names = lowering
        .items(all, globals, "")?
        .ok_or_else(|| Diagnostic::new(Code::Syntax, "expected a `system` line").at(end, ""))?;
    let mut system = lowering.system(names, globals)?;
    lowering.connect(&mut system.edge_spans, ignored, names[0].span)?;
    if !lowering.network.has_one_sound_start() {
        return Err(
            Diagnostic::new(Code::Range, "the initial state breaks an invariant").at(names[0].span, "in this system")
        );
    }
    Ok(Model { lowering, scope: system.scope, edge_spans: system.edge_spans })
}

/// What kind of query this is, if it is outside the symbolic core.
fn foreign_kind(formula: &str) -> Option<&'static str> {
    let tight = formula.replace(' ', "");
    let first_word = formula.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default();
    match first_word {
        "Pr" | "Pmax" | "simulate" => Some("a statistical query"),
        "E" if tight.starts_with("E[") && !tight.starts_with("E[]") => Some("a statistical query"),
        "control" | "control_t" | "strategy" | "minE" | "maxE" | "minPr" | "maxPr" | "saveStrategy"
        | "loadStrategy" => Some("a query about a game"),
        _ if tight.contains("control:") || formula.contains(" under ") => Some("a query about a game"),
        "sat" if tight.starts_with("sat:") => Some("a query about a scenario"),
        "bounds" if tight.starts_with("bounds:") || tight.starts_with("bounds{") => Some("a `bounds` query"),
        _ if ["E<>", "A[]", "E[]", "A<>", "-->"]
            .iter()
            .map(|operator| tight.matches(operator).count())
            .sum::<usize>()
            > 1 =>
        {
            Some("a query inside a query")
        }
        _ => None,
    }
}

impl QueriedModel for Model {
    fn edge_spans(&self) -> &[Vec<Span>] {
        &self.edge_spans
    }

    fn network(&self) -> &Network {
        &self.lowering.network
    }

    fn query(&mut self, text: &QueryText) -> Read<Query> {
        if let Some(kind) = foreign_kind(&text.formula) {
            return Err(unsupported(kind, text.span));
        }
        self.lowering.start_query();
        let Text::Query(question) = parse(&text.text, text.span.start, Start::Query)? else {
            return Err(unsupported("this", text.span));
        };
        let query = self.question(&question).map_err(|mut fault| {
            fault.labels.retain(|label| label.span.start < NOWHERE);
            fault
        })?;
        let formulas = match &query {
            Query::Possibly(_) | Query::Invariantly(_) => Vec::new(),
            Query::PotentiallyAlways(formula)
            | Query::Eventually(formula)
            | Query::Extremes { condition: formula, .. } => vec![formula],
            Query::LeadsTo(cause, effect) => vec![cause, effect],
        };
        if formulas.into_iter().any(Formula::has_deadlock) {
            Err(unsupported("`deadlock` in any query but `E<>` and `A[]`", text.span))
        } else {
            Ok(query)
        }
    }
}

impl Model {
    fn question(&mut self, question: &QueryTree) -> Read<Query> {
        let lowering = &mut self.lowering;
        let scope = self.scope;
        Ok(match question {
            QueryTree::Path(quantifier, formula) => {
                let make = match quantifier {
                    PathQuantifier::Possibly => Query::Possibly,
                    PathQuantifier::Invariantly => Query::Invariantly,
                    PathQuantifier::PotentiallyAlways => Query::PotentiallyAlways,
                    PathQuantifier::Eventually => Query::Eventually,
                };
                make(lowering.formula(formula, scope)?)
            }
            QueryTree::LeadsTo(cause, effect) => {
                Query::LeadsTo(lowering.formula(cause, scope)?, lowering.formula(effect, scope)?)
            }
            QueryTree::Extremes { is_sup, condition, values } => {
                let condition = condition
                    .as_ref()
                    .map_or(Ok(Formula::of(Term::Constant(1))), |expr| lowering.formula(expr, scope))?;
                Query::Extremes {
                    is_sup: *is_sup,
                    condition,
                    quantities: values.iter().map(|value| self.quantity(value)).collect::<Read<_>>()?,
                }
            }
        })
    }

    fn quantity(&mut self, expr: &Expr) -> Read<Quantity> {
        let value = self.lowering.value(expr, self.scope, &mut Vec::new())?;
        match value.as_timed() {
            None => self.lowering.as_number(value, expr.span).map(Quantity::Integer),
            Some(Timed { plus: Some(clock), minus: None, offset: Term::Constant(0) }) if clock.index.is_none() => {
                Ok(Quantity::Clock(clock.id))
            }
            Some(_) => Err(unsupported("`sup` or `inf` of an expression on clocks", expr.span)),
        }
    }
}
