//! Uppaal's XML in TABEC's conventions: one template, accepting locations coloured, and the parameter `param`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extras::{DeclaredBounds, with_commas, without_extras};
use super::labels::Scope;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Names, SourceFile, Span};
use crate::format::reader::{Read, unsupported};
use crate::format::uppaal::read::ast::{self, Item, Name, Template};
use crate::format::uppaal::read::{expressions, read_document};
use crate::language::model::{BasicTile, Edge, Guard, Ident, Location, Port, Resets, spelt_for_tta};

/// An automaton whose names are fit for `.tta`, and whose spans point into the XML.
pub struct Tabec {
    pub names: Names,
    /// Its ports are the locations named `in` and `out`, if there is an `in`.
    pub tile: BasicTile,
    /// An entry at the initial location, with all clocks at 0.
    pub start: Port,
    pub bounds: Option<DeclaredBounds>,
    pub mu_use: Option<Span>,
    /// The template's opening tag.
    pub span: Span,
}

#[derive(Default)]
struct Reader {
    scope: Scope,
    names: Names,
    taken: FxHashSet<String>,
    tile: BasicTile,
    ids: FxHashMap<String, u32>,
}

pub fn read_tabec(source: &SourceFile) -> Read<Tabec> {
    let (plain, bounds) = without_extras(source)?;
    let items = read_document(&plain, ast::Dialect::New)?;
    let mut reader = Reader::default();
    let mut only: Option<&Template> = None;
    for item in &items {
        match item {
            Item::Template(template) if only.is_none() => only = Some(template),
            Item::Instance(instance) if instance.parameters.is_empty() && instance.arguments.is_empty() => {}
            Item::Instance(instance) => return Err(unsupported("a template's argument", instance.name.span)),
            Item::System(levels) => {
                if let Some(second) = levels.iter().flatten().nth(1) {
                    return Err(unsupported("a system of several processes", second.span));
                }
            }
            other => reader.scope.declare(other)?,
        }
    }
    let missing =
        || Diagnostic::new(Code::Syntax, "expected an `<nta>` with a `<template>`").at(source.span(0..0), "here");
    let template = only.ok_or_else(missing)?;
    let start = reader.template(template)?;
    Ok(Tabec {
        names: reader.names,
        tile: reader.tile,
        start,
        bounds,
        mu_use: reader.scope.mu_use,
        span: template.span,
    })
}

impl Reader {
    fn ident(&mut self, name: &str, span: Span) -> Ident {
        Ident { symbol: self.names.intern(&spelt_for_tta(name, &mut self.taken)), span }
    }

    /// Returns the entry at its initial location.
    fn template(&mut self, template: &Template) -> Read<Port> {
        if let Some(parameter) = template.parameters.first() {
            return Err(unsupported("a template's parameter", parameter.name.span));
        } else if let Some(point) = template.branch_points.first() {
            return Err(unsupported("a probabilistic branch", point.span));
        } else if let Some(flags) = template.flags.first() {
            let urgency = if flags.is_committed { "committed" } else { "urgent" };
            return Err(unsupported(&format!("a location that is {urgency}"), flags.locations[0].span));
        }
        for item in &template.items {
            self.scope.declare(item)?;
        }
        self.tile.clocks = self.scope.clocks.clone().iter().map(|name| self.ident(&name.text, name.span)).collect();
        for location in &template.locations {
            self.location(location)?;
        }
        for edge in &template.edges {
            self.edge(edge)?;
        }
        if self.tile.inputs.is_empty() {
            self.tile.outputs.clear();
        }
        // No edge makes these resets, so they have no place of their own.
        let span = template.initial.span;
        let resets = Resets { clocks: (0..self.tile.clocks.len()).collect(), span };
        Ok(Port { location: self.referred(&template.initial)?, guard: Guard::always(span), resets, span })
    }

    fn referred(&self, id: &Name) -> Read<u32> {
        let unknown = || Diagnostic::new(Code::Name, format!("no location has the id `{}`", id.text)).at(id.span, "");
        self.ids.get(&id.text).copied().ok_or_else(unknown)
    }

    fn resets_on_entry(&self, location: &ast::Location) -> Read<Resets> {
        let Some(comment) = &location.drawing.comment else { return Ok(Resets::default()) };
        expressions(&with_commas(&comment.text), comment.span.start)
            .and_then(|assignments| self.scope.resets(&assignments))
            .map_err(|fault| fault.note("the comment of an `in` location lists the resets on entry, as in `y = 0`"))
    }

    fn location(&mut self, location: &ast::Location) -> Read<()> {
        let span = location.span;
        if let Some(rate) = location.exponential_rate.first() {
            return Err(unsupported("an exponential rate", rate.span));
        }
        let index = self.tile.locations.len() as u32;
        if self.ids.insert(location.id.clone(), index).is_some() {
            return Err(Diagnostic::new(Code::Syntax, "expected an `id` that no other location has").at(span, "here"));
        }
        let invariant = self.scope.guard(location.invariant.as_ref(), span)?;
        if invariant.dnf.0.len() != 1 || invariant.dnf.atoms().any(|atom| atom.op.bounds_below()) {
            return Err(unsupported("an invariant that is not a conjunction of upper bounds", invariant.span));
        }
        let port = |resets| Port { location: index, guard: Guard::always(span), resets, span };
        let name = match location.name.text.as_str() {
            "in" => {
                let resets = self.resets_on_entry(location)?;
                self.tile.inputs.push(port(resets));
                format!("in{}", self.tile.inputs.len() - 1)
            }
            "out" => {
                self.tile.outputs.push(port(Resets::default()));
                format!("out{}", self.tile.outputs.len() - 1)
            }
            "" => format!("q{index}"),
            name => name.to_owned(),
        };
        let named = Location::named(self.ident(&name, span));
        self.tile.locations.push(Location { invariant, accepting: location.drawing.is_coloured, ..named });
        Ok(())
    }

    fn edge(&mut self, ast::Edge { source, target, labels, span, is_controllable }: &ast::Edge) -> Read<()> {
        if !is_controllable {
            return Err(unsupported("an uncontrollable edge", *span));
        } else if let Some(weight) = &labels.probability {
            return Err(unsupported("a probabilistic branch", weight.span));
        } else if let Some(binder) = labels.select.first() {
            return Err(unsupported("a label of the kind `select`", binder.name.span));
        } else if let Some(sync) = &labels.sync {
            return Err(unsupported("a label of the kind `synchronisation`", sync.channel.span));
        }
        let guard = self.scope.guard(labels.guard.as_ref(), *span)?;
        let edge = Edge::new(self.referred(source)?, self.referred(target)?, guard, self.scope.resets(&labels.update)?);
        self.tile.edges.push(edge);
        Ok(())
    }
}
