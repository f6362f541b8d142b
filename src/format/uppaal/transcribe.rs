//! A model in Uppaal's text format as XML, with each declaration and label as it was written.

use super::read::ast::{Dialect, Edge, Expr, Item, Template};
use super::read::items;
use crate::base::source::Span;
use crate::format::escape_markup;

/// `None` if it is no such model.
pub fn as_xml(text: &str) -> Option<String> {
    let all = items(text, 0, Dialect::New).ok()?;
    let mut xml = Transcript { text, templates: String::new(), locations: 0 };
    let mut declarations = String::new();
    let mut end = 0;
    for item in &all {
        let Item::Template(template) = item else { continue };
        let [whole, own_declarations] = template.extent?;
        declarations += text.get(end..whole.start as usize)?;
        end = whole.end as usize;
        xml.template(template, own_declarations)?;
    }
    Some(format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<nta>\n  <declaration>{}</declaration>\n{}  <system>{}</system>\n\
         </nta>\n",
        escape_markup(declarations.trim()),
        xml.templates,
        escape_markup(text.get(end..)?.trim())
    ))
}

struct Transcript<'a> {
    text: &'a str,
    templates: String,
    /// Those of earlier templates, since an id must be unique in the file.
    locations: usize,
}

impl Transcript<'_> {
    fn quoted(&self, span: Span) -> String {
        escape_markup(self.text.get(span.start as usize..span.end as usize).unwrap_or_default().trim())
    }

    fn label(&self, kind: &str, text: &str) -> String {
        if text.is_empty() { String::new() } else { format!("<label kind=\"{kind}\">{text}</label>") }
    }

    fn list<'e>(&self, all: impl IntoIterator<Item = &'e Expr>) -> String {
        Vec::from_iter(all.into_iter().map(|expr| self.quoted(expr.span))).join(", ")
    }

    fn template(&mut self, template: &Template, declarations: Span) -> Option<()> {
        let names = template.locations.iter().map(|location| &location.name).chain(&template.branch_points);
        let names = Vec::from_iter(names.map(|name| name.text.as_str()));
        let id = |name: &str| Some(format!("id{}", self.locations + names.iter().position(|other| *other == name)?));
        let parameters = Vec::from_iter(template.parameters.iter().map(|parameter| self.quoted(parameter.span)));
        let mut lines = vec![format!("<name>{}</name>", template.name.text)];
        lines.extend((!parameters.is_empty()).then(|| format!("<parameter>{}</parameter>", parameters.join(", "))));
        let declarations = Some(self.quoted(declarations)).filter(|text| !text.is_empty());
        lines.extend(declarations.map(|text| format!("<declaration>{text}</declaration>")));
        for location in &template.locations {
            let name = &location.name.text;
            let flags = template.flags.iter().find(|flags| flags.locations.iter().any(|other| other.text == *name));
            let flag = flags.map_or("", |flags| if flags.is_committed { "<committed/>" } else { "<urgent/>" });
            let invariant = self.label("invariant", &self.list(&location.invariant));
            lines.push(format!("<location id=\"{}\"><name>{name}</name>{invariant}{flag}</location>", id(name)?));
        }
        for point in &template.branch_points {
            lines.push(format!("<branchpoint id=\"{}\"/>", id(&point.text)?));
        }
        lines.push(format!("<init ref=\"{}\"/>", id(&template.initial.text)?));
        for edge in &template.edges {
            let (source, target, labels) = (id(&edge.source.text)?, id(&edge.target.text)?, self.labels(edge));
            lines
                .push(format!("<transition><source ref=\"{source}\"/><target ref=\"{target}\"/>{labels}</transition>"));
        }
        self.locations += names.len();
        self.templates += &format!("  <template>\n    {}\n  </template>\n", lines.join("\n    "));
        Some(())
    }

    fn labels(&self, Edge { labels, .. }: &Edge) -> String {
        let select = labels.select.iter().map(|binder| self.quoted(binder.name.span.to(binder.kind.span)));
        let sync = labels.sync.as_ref().map(|sync| self.quoted(sync.channel.span) + if sync.sends { "!" } else { "?" });
        let all = [
            ("select", Vec::from_iter(select).join(", ")),
            ("guard", self.list(&labels.guard)),
            ("synchronisation", sync.unwrap_or_default()),
            ("assignment", self.list(&labels.update)),
            ("probability", self.list(&labels.probability)),
        ];
        all.iter().map(|(kind, text)| self.label(kind, text)).collect()
    }
}
