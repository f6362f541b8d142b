//! Types as they are written, to shapes.

use super::ast::{Base, Kind, Qualifier, Size, Type, too_deep};
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Shape, WORD};
use super::value::{Scope, Value};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::Range;

impl Lowering {
    /// The values of a type that is used as a set of indices.
    pub fn bounded(&mut self, kind: &Type, scope: Scope) -> Read<Range> {
        let shape = self.shape(kind, &[], scope)?.0;
        shape.range().ok_or_else(|| mismatch("this must be a range of integers", kind.span))
    }

    fn span_of(&mut self, low: i64, high: i64, span: Span) -> Read<Range> {
        Some(Range { min: low, max: high })
            .filter(|range| low <= high && range.is_within(WORD))
            .ok_or_else(|| mismatch(format!("the range {low} to {high} is empty, or passes 32 bits"), span))
    }

    /// A type with the sizes after a name, and whether it is constant.
    pub fn shape(&mut self, kind: &Type, sizes: &[Size], scope: Scope) -> Read<(Shape, bool)> {
        let has = |qualifier: Qualifier| kind.qualifiers.contains(&qualifier);
        let (mut shape, is_const) = match &kind.base {
            Base::Named(name) => match self.find(scope, &name.text, name.span)? {
                Value::Type { shape, is_const } => (shape, is_const),
                _ => return Err(mismatch(format!("`{}` is no type", name.text), name.span)),
            },
            _ => (self.nested(kind.span, |lowering| lowering.base(kind, scope))?, false),
        };
        if let Shape::Channel { is_urgent, is_broadcast } = &mut shape {
            (*is_urgent, *is_broadcast) =
                (*is_urgent || has(Qualifier::Urgent), *is_broadcast || has(Qualifier::Broadcast));
        }
        if shape.depth() + sizes.len() > limits::NESTING {
            return Err(too_deep(kind.span));
        }
        for size in sizes.iter().rev() {
            shape = Shape::Array { indices: self.indices(size, scope)?, element: shape.into() };
        }
        let fields = shape.fields();
        if fields.iter().fold(0_usize, |all, field| all.saturating_add(field.size)) > limits::INTEGERS {
            return Err(Diagnostic::limit("this type", limits::INTEGERS, "elements").at(kind.span, ""));
        }
        self.spend(fields.len() * shape.depth(), kind.span)?;
        Ok((shape, is_const || has(Qualifier::Const)))
    }

    fn base(&mut self, kind: &Type, scope: Scope) -> Read<Shape> {
        Ok(match &kind.base {
            Base::Int => Shape::Int(None),
            Base::Range(ends) => {
                let low = self.constant(&ends[0], scope)?;
                let high = self.constant(&ends[1], scope)?;
                Shape::Int(Some(self.span_of(low, high, kind.span)?))
            }
            // Its symmetry would only make a search shorter.
            Base::Scalar(count) => {
                Shape::Int(Some(self.constant(count, scope).and_then(|count| self.span_of(0, count - 1, kind.span))?))
            }
            Base::Bool => Shape::Bool,
            Base::Double | Base::String => Shape::Real,
            Base::Clock => Shape::Clock,
            Base::Channel => Shape::Channel { is_urgent: false, is_broadcast: false },
            Base::Void | Base::Named(_) => Shape::Void,
            Base::Struct(declarations) => {
                let mut members = Vec::new();
                for (declaration, member) in declarations
                    .iter()
                    .flat_map(|declaration| declaration.names.iter().map(move |member| (declaration, member)))
                {
                    members.push((member.name.text.clone(), self.shape(&declaration.kind, &member.sizes, scope)?.0));
                }
                Shape::Struct(members.into())
            }
        })
    }

    fn indices(&mut self, size: &Size, scope: Scope) -> Read<Range> {
        match size {
            Size::Values(kind) => self.bounded(kind, scope),
            Size::Count(count) => {
                if let Kind::Name(name) = &count.kind
                    && let Value::Type { shape, .. } = self.find(scope, name, count.span)?
                {
                    return shape.range().ok_or_else(|| mismatch("this must be a range of integers", count.span));
                }
                self.constant(count, scope).and_then(|size| self.span_of(0, size - 1, count.span))
            }
        }
    }
}
