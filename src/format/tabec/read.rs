//! Uppaal's XML in TABEC's conventions: one template, accepting locations coloured, and the parameter `param`.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Scope;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Names, SourceFile, Span};
use crate::format::infix::{Parser, Syntax};
use crate::format::reader::{Read, unsupported};
use crate::format::xml::{children, text_in_place, with_root};
use crate::language::model::{BasicTile, Edge, Guard, Ident, Location, Port, Resets, spelt_for_tta};

/// A `bound:LOW:HIGH|...` declaration.
pub struct DeclaredBounds {
    pub ends: Vec<(String, String)>,
    pub span: Span,
}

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

struct Reader<'a> {
    source: &'a SourceFile,
    scope: Scope,
    names: Names,
    taken: FxHashSet<String>,
    tile: BasicTile,
    ids: FxHashMap<String, u32>,
    bounds: Option<DeclaredBounds>,
}

pub fn read_tabec(source: &SourceFile) -> Read<Tabec> {
    let (scope, names, taken, tile, ids) = Default::default();
    with_root(source, |root| Reader { source, scope, names, taken, tile, ids, bounds: None }.nta(root))
}

impl Reader<'_> {
    /// An element's text, or else its opening tag.
    fn span(&self, node: Node) -> Span {
        let range = node.range();
        let whole = &self.source.text[range.clone()];
        let opened = whole.find('>').map_or(0, |end| end + 1);
        let has_text = node.text().is_some_and(|text| !text.trim().is_empty());
        let inner = whole
            .rfind('<')
            .filter(|closing| has_text && *closing > opened)
            .map_or(0..opened, |closing| opened..closing);
        self.source.span(range.start + inner.start..range.start + inner.end)
    }

    fn parser<'t>(&self, text: &'t str, node: Node) -> Parser<'t> {
        Parser::new(text, self.span(node), Syntax::Uppaal)
    }

    fn refuse(&self, tag: &str, node: Node) -> Diagnostic {
        let what = match (tag, node.attribute("kind")) {
            ("urgent" | "committed", _) => format!("a location that is {tag}"),
            ("label", Some(kind)) => format!("a label of the kind `{kind}`"),
            ("template", _) => "a second template".to_owned(),
            ("parameter", _) => "a template's parameter".to_owned(),
            _ => format!("`<{tag}>`"),
        };
        unsupported(&what, self.span(node))
    }

    fn missing(&self, what: &str, node: Node) -> Diagnostic {
        Diagnostic::new(Code::Syntax, format!("expected {what}")).at(self.span(node), "here")
    }

    fn nta(mut self, root: Node) -> Read<Tabec> {
        let template = children(root).find(|(tag, _)| *tag == "template").filter(|_| root.has_tag_name("nta"));
        let (_, template) = template.ok_or_else(|| self.missing("an `<nta>` with a `<template>`", root))?;
        let mut system = String::new();
        for (tag, node) in children(root) {
            match tag {
                "declaration" => self.declarations(node)?,
                "instantiation" | "system" => system += &text_in_place(self.source, node).0,
                _ if node == template || tag == "queries" => {}
                _ => return Err(self.refuse(tag, node)),
            }
        }
        let start = self.template(template)?;
        if let Some((_, node)) = children(root).filter(|(tag, _)| *tag == "system").last() {
            one_process(&mut self.parser(&system, node))?;
        }
        let (span, mu_use) = (self.span(template), self.scope.mu_use);
        Ok(Tabec { names: self.names, tile: self.tile, start, bounds: self.bounds, mu_use, span })
    }

    fn declarations(&mut self, node: Node) -> Read<()> {
        let mut text = text_in_place(self.source, node).0;
        // A `bound:` line is TABEC's and not Uppaal's, so it is blanked out.
        let line = text.split_inclusive('\n').map(str::trim_start).find(|line| line.starts_with("bound:"));
        if let Some(line) = line.map(|line| line.split("//").next().unwrap_or(line).to_owned()) {
            let ends = line.trim().trim_end_matches(';').split('|').map(|bound| {
                let (low, high) = bound.trim().strip_prefix("bound:")?.split_once(':')?;
                Some((low.trim().to_owned(), high.trim().to_owned()))
            });
            let ends =
                ends.collect::<Option<_>>().ok_or_else(|| self.missing("`bound:LOW:HIGH`, joined by `|`", node))?;
            self.bounds = Some(DeclaredBounds { ends, span: self.span(node) });
            text = text.replace(&line, &" ".repeat(line.len()));
        }
        let parser = &mut self.parser(&text, node);
        while !parser.peek().is_empty() {
            self.scope.declaration(parser)?;
        }
        Ok(())
    }

    fn ident(&mut self, name: &str, span: Span) -> Ident {
        Ident { symbol: self.names.intern(&spelt_for_tta(name, &mut self.taken)), span }
    }

    fn template(&mut self, template: Node) -> Read<Port> {
        let tagged =
            |wanted: &'static str| children(template).filter(move |(tag, _)| *tag == wanted).map(|(_, node)| node);
        for (tag, node) in children(template) {
            match tag {
                "declaration" => self.declarations(node)?,
                "name" | "location" | "init" | "transition" => {}
                "parameter" if text_in_place(self.source, node).0.trim().is_empty() => {}
                _ => return Err(self.refuse(tag, node)),
            }
        }
        self.tile.clocks = self.scope.clocks.clone().iter().map(|(name, span)| self.ident(name, *span)).collect();
        for location in tagged("location") {
            self.location(location)?;
        }
        for transition in tagged("transition") {
            self.transition(transition)?;
        }
        if self.tile.inputs.is_empty() {
            self.tile.outputs.clear();
        }
        let [init] = tagged("init").collect::<Vec<_>>()[..] else { return Err(self.missing("one `<init>`", template)) };
        // No edge makes these resets, so they have no place of their own.
        let (span, clocks) = (self.span(init), (0..self.tile.clocks.len()).collect());
        Ok(Port { location: self.referred(init)?, guard: Guard::always(span), resets: Resets { clocks, span }, span })
    }

    fn referred(&self, node: Node) -> Read<u32> {
        let id = node.attribute("ref").unwrap_or_default();
        let unknown = || Diagnostic::new(Code::Name, format!("no location has the id `{id}`")).at(self.span(node), "");
        self.ids.get(id).copied().ok_or_else(unknown)
    }

    /// The labels and other children that say something.
    fn parts<'a, 'i>(&self, node: Node<'a, 'i>) -> Read<Vec<(&'a str, Node<'a, 'i>, String)>> {
        let mut parts: Vec<(&str, Node, String)> = Vec::new();
        for (tag, child) in children(node) {
            let (kind, text) = (
                child.attribute("kind").filter(|_| tag == "label").unwrap_or(tag),
                text_in_place(self.source, child).0,
            );
            if tag == "nail" || (tag == "label" && self.parser(&text, child).peek().is_empty()) {
                continue;
            }
            if parts.iter().any(|(known, ..)| *known == kind) {
                return Err(Diagnostic::new(Code::Syntax, format!("`{kind}` is given twice")).at(self.span(child), ""));
            }
            parts.push((kind, child, text));
        }
        Ok(parts)
    }

    fn location(&mut self, node: Node) -> Read<()> {
        let (span, index, parts) = (self.span(node), self.tile.locations.len() as u32, self.parts(node)?);
        if node.attribute("id").is_none_or(|id| self.ids.insert(id.to_owned(), index).is_some()) {
            return Err(self.missing("an `id` that no other location has", node));
        }
        let name = parts.iter().find(|(kind, ..)| *kind == "name").map_or("", |(.., name)| name.trim());
        let mut port = Port { location: index, guard: Guard::always(span), resets: Resets::default(), span };
        let mut invariant = Guard::always(span);
        for (kind, child, text) in &parts {
            let parser = &mut self.parser(text, *child);
            match *kind {
                "invariant" => invariant = self.scope.guard(parser)?,
                "comments" if name == "in" => {
                    port.resets = self.scope.resets(parser, self.span(*child)).map_err(|fault| {
                        fault.note("the comment of an `in` location lists the resets on entry, as in `y = 0`")
                    })?;
                }
                "name" | "comments" => {}
                _ => return Err(self.refuse(child.tag_name().name(), *child)),
            }
        }
        if invariant.dnf.0.len() != 1 || invariant.dnf.atoms().any(|atom| atom.op.bounds_below()) {
            return Err(unsupported("an invariant that is not a conjunction of upper bounds", invariant.span));
        }
        let ports = if name == "in" { &mut self.tile.inputs } else { &mut self.tile.outputs };
        let name = match name {
            "in" | "out" => {
                ports.push(port);
                format!("{name}{}", ports.len() - 1)
            }
            "" => format!("q{index}"),
            _ => name.to_owned(),
        };
        let location =
            Location { invariant, accepting: node.has_attribute("color"), ..Location::named(self.ident(&name, span)) };
        self.tile.locations.push(location);
        Ok(())
    }

    fn transition(&mut self, node: Node) -> Read<()> {
        let (mut source, mut target) = (None, None);
        let (mut guard, mut resets) = (Guard::always(self.span(node)), Resets::default());
        for (kind, child, text) in self.parts(node)? {
            let parser = &mut self.parser(&text, child);
            match kind {
                "source" => source = Some(self.referred(child)?),
                "target" => target = Some(self.referred(child)?),
                "guard" => guard = self.scope.guard(parser)?,
                "assignment" => resets = self.scope.resets(parser, self.span(child))?,
                "comments" => {}
                _ => return Err(self.refuse(child.tag_name().name(), child)),
            }
        }
        let (source, target) = source.zip(target).ok_or_else(|| self.missing("a `<source>` and a `<target>`", node))?;
        self.tile.edges.push(Edge::new(source, target, guard, resets));
        Ok(())
    }
}

/// Accepts `P = Template(); system P;`, and no more than that.
fn one_process(parser: &mut Parser) -> Read<()> {
    while !parser.peek().is_empty() {
        let (word, span) = parser.name()?;
        let fits = if word == "system" {
            parser.name().is_ok()
        } else {
            parser.eat("=") && parser.name().is_ok() && parser.eat("(") && parser.eat(")")
        };
        if !(fits && parser.eat(";")) {
            return Err(unsupported("a system of several processes, or with declarations or arguments", span));
        }
    }
    Ok(())
}
