//! Types, and where a value of one is kept.
//!
//! Each scalar field of a declaration becomes one flat array of the network, with an element for each choice of the
//! indices on the way to it. So an array of structs is an array for each field.

use std::rc::Rc;

use crate::network::{Arithmetic, Range, Term};

pub const WORD: Range = Range { min: i32::MIN as i64, max: i32::MAX as i64 };

#[derive(Clone, PartialEq)]
pub enum Shape {
    /// `None` is a plain `int`.
    Int(Option<Range>),
    Bool,
    /// A `double`, or a `string`.
    Real,
    Clock,
    Channel {
        is_urgent: bool,
        is_broadcast: bool,
    },
    Void,
    Array {
        element: Rc<Shape>,
        indices: Range,
    },
    Struct(Rc<[(String, Shape)]>),
}

pub fn count(range: Range) -> usize {
    (range.max - range.min + 1) as usize
}

/// Each choice of a value from each range, the last changing fastest.
pub fn combinations(ranges: Vec<Range>) -> impl Iterator<Item = Vec<i64>> {
    (0..ranges.iter().fold(1_usize, |all, range| all.saturating_mul(count(*range)))).map(move |mut rest| {
        let mut values = vec![0; ranges.len()];
        for (value, range) in values.iter_mut().zip(&ranges).rev() {
            (*value, rest) = (range.min + (rest % count(*range)) as i64, rest / count(*range));
        }
        values
    })
}

/// A scalar field of a type.
pub struct Field {
    /// `.a.b`, or nothing.
    pub path: String,
    pub shape: Shape,
    pub size: usize,
    /// The indices on the way to it, each with its place in the path.
    pub dimensions: Vec<(usize, Range)>,
}

impl Field {
    /// What the user calls each of its elements, in a variable of this name.
    pub fn names(&self, variable: &str) -> impl Iterator<Item = String> {
        let ranges = Vec::from_iter(self.dimensions.iter().map(|(_, range)| *range));
        combinations(ranges).map(move |indices| {
            let mut path = self.path.clone();
            for ((place, _), index) in self.dimensions.iter().zip(indices).rev() {
                path.insert_str(*place, &format!("[{index}]"));
            }
            format!("{variable}{path}")
        })
    }
}

impl Shape {
    /// The values of a variable of this type, if it is a number.
    pub fn range(&self) -> Option<Range> {
        match self {
            Shape::Int(range) => Some(range.unwrap_or(Range { min: i16::MIN.into(), max: i16::MAX.into() })),
            Shape::Bool => Some(Range { min: 0, max: 1 }),
            _ => None,
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        match self {
            Shape::Array { element, indices } => {
                let mut fields = element.fields();
                for field in &mut fields {
                    field.size = field.size.saturating_mul(count(*indices));
                    field.dimensions.insert(0, (0, *indices));
                }
                fields
            }
            Shape::Struct(members) => {
                let within = |(name, shape): &(String, Shape)| {
                    let mut fields = shape.fields();
                    for field in &mut fields {
                        field.path.insert_str(0, &format!(".{name}"));
                        for (place, _) in &mut field.dimensions {
                            *place += 1 + name.len();
                        }
                    }
                    fields
                };
                members.iter().flat_map(within).collect()
            }
            scalar => vec![Field { path: String::new(), shape: scalar.clone(), size: 1, dimensions: Vec::new() }],
        }
    }

    pub fn is_compound(&self) -> bool {
        matches!(self, Shape::Array { .. } | Shape::Struct(_))
    }

    pub fn depth(&self) -> usize {
        1 + match self {
            Shape::Array { element, .. } => element.depth(),
            Shape::Struct(members) => members.iter().map(|(_, shape)| shape.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// Whether a reference to one can stand for one to the other. An array must have the same indices too.
    pub fn is_like(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Array { element, indices }, Shape::Array { element: theirs, indices: others }) => {
                indices == others && element.is_like(theirs)
            }
            _ => self.fits(other),
        }
    }

    /// Whether a value of one can stand for one of the other.
    pub fn fits(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Array { element, indices }, Shape::Array { element: theirs, indices: others }) => {
                count(*indices) == count(*others) && element.fits(theirs)
            }
            (Shape::Struct(ours), Shape::Struct(theirs)) => {
                ours.len() == theirs.len() && ours.iter().zip(&**theirs).all(|(one, other)| one.1.fits(&other.1))
            }
            (Shape::Channel { .. }, Shape::Channel { .. }) => true,
            _ => self == other || (self.range().is_some() && other.range().is_some()),
        }
    }
}

/// One flat array.
#[derive(Clone, Copy)]
pub enum Store {
    Global(usize),
    Local(usize),
    /// By its place among the model's constants.
    Constant(usize),
    /// Constant `double`s, by their place among those.
    Reals(usize),
    /// A variable `double`, whose value is not kept.
    LeftOut,
    Clocks {
        first: usize,
        size: usize,
    },
    Channels {
        first: usize,
    },
}

/// A variable, or a part of one.
#[derive(Clone)]
pub struct Place {
    pub shape: Shape,
    /// One for each of the shape's fields.
    pub stores: Vec<Store>,
    /// The indices so far, as one number.
    pub index: Term,
    pub is_const: bool,
}

impl Place {
    /// `offset` counts from 0.
    pub fn element(&self, offset: Term) -> Option<Place> {
        let Shape::Array { element, indices } = &self.shape else { return None };
        let index = match (self.index.clone(), offset) {
            (Term::Constant(0), offset) => offset,
            (Term::Constant(outer), Term::Constant(inner)) => Term::Constant(outer * count(*indices) as i64 + inner),
            (outer, inner) => outer
                .calculate(Arithmetic::Multiply, Term::Constant(count(*indices) as i64))
                .calculate(Arithmetic::Add, inner),
        };
        Some(Place { shape: (**element).clone(), stores: self.stores.clone(), index, is_const: self.is_const })
    }

    /// Its elements, or its members with their names.
    pub fn parts(&self) -> Vec<(&str, Place)> {
        let mut stores = self.stores.iter().copied();
        let mut member = |shape: &Shape| Place {
            stores: stores.by_ref().take(shape.fields().len()).collect(),
            shape: shape.clone(),
            index: self.index.clone(),
            is_const: self.is_const,
        };
        match &self.shape {
            Shape::Array { indices, .. } => (0..count(*indices) as i64)
                .filter_map(|offset| Some(("", self.element(Term::Constant(offset))?)))
                .collect(),
            Shape::Struct(members) => members.iter().map(|(name, shape)| (name.as_str(), member(shape))).collect(),
            _ => Vec::new(),
        }
    }

    pub fn scalars(self) -> Vec<Place> {
        match self.shape {
            Shape::Array { .. } | Shape::Struct(_) => {
                self.parts().into_iter().flat_map(|(_, part)| part.scalars()).collect()
            }
            _ => vec![self],
        }
    }
}
