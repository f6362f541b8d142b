//! Uppaal's XML as the items that its text format would have.

use roxmltree::Node;

use super::ast::{Dialect, Drawing, Edge, Expr, Flags, Item, Labels, Location, Name, Template, Text};
use super::parse::{items, parse};
use super::token::{Start, without_comments};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::SourceFile;
use crate::format::reader::{Read, unsupported};
use crate::format::slips;
use crate::format::xml::{children, opening_tag, text_in_place, with_root};

/// The outermost elements of other tools' models.
const OTHER_ROOTS: [(&str, &str); 2] = [("sspaceex", "SpaceEx"), ("pnml", "Petri nets")];

pub fn read_document(source: &SourceFile, dialect: Dialect) -> Read<Vec<Item>> {
    with_root(source, |root| {
        let reader = Reader { source, dialect };
        if let Some((_, tool)) = OTHER_ROOTS.iter().find(|(tag, _)| root.has_tag_name(*tag)) {
            return Err(unsupported(&format!("the format of {tool}"), opening_tag(source, root)));
        } else if !root.has_tag_name("nta") {
            return Err(reader.missing("an `<nta>`", root));
        }
        // Whatever the order of the elements, the system comes last.
        let mut all = Vec::new();
        let mut system = Vec::new();
        for (tag, node) in children(root) {
            match tag {
                "declaration" => all.extend(reader.items(node)?),
                "template" | "lsc" => all.push(reader.template_or_refusal(tag, node)?),
                "instantiation" | "system" => system.extend(reader.items(node)?),
                // `simulator` holds the plots that the editor shows.
                "queries" | "simulator" => {}
                "imports" if reader.is_blank(node) => {}
                _ => return Err(reader.refuse(tag, node)),
            }
        }
        Ok(all.into_iter().chain(system).collect())
    })
}

struct Reader<'a> {
    dialect: Dialect,
    source: &'a SourceFile,
}

impl Reader<'_> {
    fn missing(&self, what: &str, node: Node) -> Diagnostic {
        Diagnostic::new(Code::Syntax, format!("expected {what}")).at(opening_tag(self.source, node), "here")
    }

    fn refuse(&self, kind: &str, node: Node) -> Diagnostic {
        let what = match kind {
            "lsc" => "a live sequence chart".to_owned(),
            _ => format!("`{kind}`"),
        };
        unsupported(&what, opening_tag(self.source, node))
    }

    fn is_blank(&self, node: Node) -> bool {
        without_comments(&text_in_place(self.source, node).0).trim().is_empty()
    }

    fn parse(&self, node: Node, start: Start) -> Read<Text> {
        let (text, span) = text_in_place(self.source, node);
        parse(&text, span.start, start, self.dialect)
    }

    fn items(&self, node: Node) -> Read<Vec<Item>> {
        let (text, span) = text_in_place(self.source, node);
        items(&text, span.start, self.dialect)
    }

    fn expressions(&self, node: Node, start: Start) -> Read<Vec<Expr>> {
        Ok(if let Text::Expressions(all) | Text::Rate(all) = self.parse(node, start)? { all } else { Vec::new() })
    }

    fn condition(&self, node: Node) -> Read<Option<Expr>> {
        let all = self.expressions(node, Start::Expressions)?;
        if let [first, second, ..] = &all[..]
            && self.dialect == Dialect::New
            && let Some(slip) =
                slips::at(&self.source.text, self.source.range(first.span).end..self.source.range(second.span).start)
        {
            return Err(slip.at(second.span, ""));
        }
        (!all.is_empty()).then(|| Expr::of_conjuncts(all, self.dialect)).transpose()
    }

    fn name(&self, node: Node) -> Name {
        let (text, span) = text_in_place(self.source, node);
        Name { text: text.trim().to_owned(), span }
    }

    fn attribute(&self, node: Node, key: &str) -> Read<Name> {
        let text = node.attribute(key).ok_or_else(|| self.missing(&format!("the attribute `{key}`"), node))?;
        Ok(Name { text: text.to_owned(), span: opening_tag(self.source, node) })
    }

    /// The children that say something, each under its tag or its kind of label.
    fn parts<'a, 'i>(&self, node: Node<'a, 'i>) -> Read<Vec<(&'a str, Node<'a, 'i>)>> {
        let mut parts: Vec<(&str, Node)> = Vec::new();
        for (tag, child) in children(node) {
            let kind = if tag == "label" { child.attribute("kind").unwrap_or(tag) } else { tag };
            if ["nail", "comments"].contains(&kind)
                || kind.starts_with("testcode")
                || (tag == "label" && self.is_blank(child))
            {
                continue;
            } else if parts.iter().any(|(known, _)| *known == kind) {
                return Err(Diagnostic::new(Code::Syntax, format!("`{kind}` is given twice"))
                    .at(opening_tag(self.source, child), ""));
            }
            parts.push((kind, child));
        }
        Ok(parts)
    }

    /// What is outside the core matters only in a template that the system uses.
    fn template_or_refusal(&self, tag: &str, node: Node) -> Read<Item> {
        let template = if tag == "lsc" { Err(self.refuse(tag, node)) } else { self.template(node) };
        match (template, children(node).find(|(tag, _)| *tag == "name")) {
            (Err(refusal), Some((_, name))) if refusal.code == Code::Unsupported => {
                Ok(Item::Refused(self.name(name), refusal.into()))
            }
            (template, _) => Ok(Item::Template(template?.into())),
        }
    }

    fn template(&self, node: Node) -> Read<Template> {
        let span = opening_tag(self.source, node);
        let optional = |wanted: &str| match Vec::from_iter(children(node).filter(|(tag, _)| *tag == wanted))[..] {
            [] => Ok(None),
            [(_, child)] => Ok(Some(child)),
            _ => Err(self.missing(&format!("one `<{wanted}>`"), node)),
        };
        let name = optional("name")?.map_or(Name { text: String::new(), span }, |child| self.name(child));
        let initial = self.attribute(optional("init")?.ok_or_else(|| self.missing("one `<init>`", node))?, "ref")?;
        let (parameters, items, locations, branch_points, flags, edges, extent) = Default::default();
        let mut template =
            Template { name, span, parameters, items, locations, branch_points, flags, initial, edges, extent };
        for (tag, child) in children(node) {
            match tag {
                "name" | "init" => {}
                "parameter" => {
                    if let Text::Parameters(parameters) = self.parse(child, Start::Parameters)? {
                        template.parameters.extend(parameters);
                    }
                }
                "declaration" => template.items.extend(self.items(child)?),
                "location" => self.location(child, &mut template)?,
                "branchpoint" => template.branch_points.push(self.attribute(child, "id")?),
                "transition" => template.edges.push(self.edge(child)?),
                _ => return Err(self.refuse(tag, child)),
            }
        }
        Ok(template)
    }

    fn location(&self, node: Node, template: &mut Template) -> Read<()> {
        let id = self.attribute(node, "id")?;
        let comment =
            children(node).find(|(_, child)| child.attribute("kind") == Some("comments")).map(|(_, child)| {
                let (text, span) = text_in_place(self.source, child);
                Name { text, span }
            });
        let mut location = Location {
            id: id.text.clone(),
            name: Name { text: String::new(), span: id.span },
            invariant: None,
            exponential_rate: Vec::new(),
            span: id.span,
            drawing: Drawing { is_coloured: node.has_attribute("color"), comment },
        };
        for (kind, child) in self.parts(node)? {
            match kind {
                "name" => location.name = self.name(child),
                "invariant" => location.invariant = self.condition(child)?,
                "exponentialrate" => location.exponential_rate = self.expressions(child, Start::Rate)?,
                "urgent" | "committed" => {
                    template.flags.push(Flags { is_committed: kind == "committed", locations: vec![id.clone()] })
                }
                _ => return Err(self.refuse(kind, child)),
            }
        }
        template.locations.push(location);
        Ok(())
    }

    fn edge(&self, node: Node) -> Read<Edge> {
        let span = opening_tag(self.source, node);
        let mut labels = Labels::default();
        let mut source = None;
        let mut target = None;
        for (kind, child) in self.parts(node)? {
            match kind {
                "source" => source = Some(self.attribute(child, "ref")?),
                "target" => target = Some(self.attribute(child, "ref")?),
                "guard" => labels.guard = self.condition(child)?,
                "assignment" => labels.update = self.expressions(child, Start::Expressions)?,
                "probability" => labels.probability = self.condition(child)?,
                "select" | "synchronisation" => {
                    match self.parse(child, if kind == "select" { Start::Select } else { Start::Sync })? {
                        Text::Select(binders) => labels.select = binders,
                        Text::Sync(sync) => labels.sync = sync,
                        _ => {}
                    }
                }
                _ => return Err(self.refuse(kind, child)),
            }
        }
        let (source, target) = source.zip(target).ok_or_else(|| self.missing("a `<source>` and a `<target>`", node))?;
        Ok(Edge { source, target, labels, span, is_controllable: node.attribute("controllable") != Some("false") })
    }
}
