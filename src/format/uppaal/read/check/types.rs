//! The types of expressions, and which of them go together.

use std::rc::Rc;

#[derive(Clone)]
pub enum Type {
    /// Only a constant has no range.
    Int(Option<Rc<Ends>>),
    Bool,
    /// A scalar set, by the place where it is declared.
    Scalar(u32, Rc<Ends>),
    Double,
    String,
    Void,
    Clock,
    /// Of two clocks.
    Difference,
    Channel {
        is_urgent: bool,
        is_broadcast: bool,
    },
    Array(Rc<Array>),
    Struct(Rc<Struct>),
    /// `x'`
    Rate,
    OnClocks(Timing),
}

/// What a condition on clocks is fit for. Each is also fit for the later ones, but for the one with rates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    Invariant,
    Guard,
    Query,
    InvariantWithRates,
}

/// The ends of a range.
pub struct Ends {
    /// How they are written. So `int[0, N]` and `int[0, 3]` differ, even where `N` is 3.
    pub spelling: String,
    /// A bit for each parameter of the template that they depend on.
    pub parameters: u64,
}

pub const PLAIN_INT: &str = "plain";

pub struct Array {
    pub index: Type,
    pub element: Type,
}

pub struct Struct {
    pub fields: Vec<(String, Type)>,
    /// The fields of all levels.
    pub size: usize,
    pub depth: usize,
}

impl Type {
    pub fn is_integer(&self) -> bool {
        matches!(self, Type::Int(_))
    }

    pub fn is_integral(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Bool)
    }

    pub fn is_number(&self) -> bool {
        self.is_integral() || matches!(self, Type::Double | Type::Clock | Type::Difference)
    }

    pub fn is_fit_for(&self, wanted: Timing) -> bool {
        match (self, wanted) {
            (Type::OnClocks(own), Timing::InvariantWithRates) => [Timing::Invariant, wanted].contains(own),
            (Type::OnClocks(own), _) => *own <= wanted,
            _ => self.is_integral(),
        }
    }

    /// The ends of a type whose values can be listed.
    pub fn ends(&self) -> Option<&Ends> {
        if let Type::Int(Some(ends)) | Type::Scalar(_, ends) = self { Some(ends) } else { None }
    }

    pub fn size(&self) -> usize {
        match self {
            Type::Array(array) => array.element.size().saturating_add(1),
            Type::Struct(inner) => inner.size,
            _ => 1,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Type::Array(array) => array.element.depth() + 1,
            Type::Struct(inner) => inner.depth,
            _ => 1,
        }
    }

    /// Without the dimensions of an array.
    pub fn element(&self) -> &Type {
        if let Type::Array(array) = self { array.element.element() } else { self }
    }

    /// Whether this holds for it, and for each type inside it.
    pub fn is_all(&self, is_allowed: &impl Fn(&Type) -> bool) -> bool {
        is_allowed(self)
            && match self {
                Type::Array(array) => array.element.is_all(is_allowed),
                Type::Struct(inner) => inner.fields.iter().all(|(_, field)| field.is_all(is_allowed)),
                _ => true,
            }
    }

    /// A channel can be passed for one of its own rank, or of a lower one.
    pub fn channel_rank(&self) -> Option<u8> {
        let Type::Channel { is_urgent, is_broadcast } = self else { return None };
        Some(if *is_urgent { 0 } else { 2 - u8::from(*is_broadcast) })
    }

    pub fn is_same(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Int(Some(ours)), Type::Int(Some(theirs))) => ours.spelling == theirs.spelling,
            (Type::Scalar(ours, _), Type::Scalar(theirs, _)) => ours == theirs,
            (Type::Channel { .. }, Type::Channel { .. }) => self.channel_rank() == other.channel_rank(),
            (Type::Array(ours), Type::Array(theirs)) => {
                ours.index.is_same(&theirs.index) && ours.element.is_same(&theirs.element)
            }
            (Type::Struct(ours), Type::Struct(theirs)) => {
                let mut pairs = ours.fields.iter().zip(&theirs.fields);
                ours.fields.len() == theirs.fields.len()
                    && pairs.all(|(our, their)| our.0 == their.0 && our.1.is_same(&their.1))
            }
            (Type::Int(_), Type::Int(_))
            | (Type::Bool, Type::Bool)
            | (Type::Double, Type::Double)
            | (Type::String, Type::String)
            | (Type::Clock, Type::Clock) => true,
            _ => false,
        }
    }

    /// Whether a variable of this type can be set to a value of the other.
    pub fn takes(&self, value: &Type) -> bool {
        match self {
            Type::Clock | Type::Double => value.is_integral() || matches!(value, Type::Double | Type::Clock),
            Type::Int(_) | Type::Bool => value.is_integral(),
            _ => self.is_same(value),
        }
    }

    /// For messages.
    pub fn in_words(&self) -> &'static str {
        match self {
            Type::Int(_) => "an integer",
            Type::Bool => "a `bool`",
            Type::Scalar(..) => "a scalar",
            Type::Double => "a `double`",
            Type::String => "a `string`",
            Type::Void => "a call without a result",
            Type::Clock => "a clock",
            Type::Difference => "a difference of clocks",
            Type::Channel { .. } => "a channel",
            Type::Array(_) => "an array",
            Type::Struct(_) => "a struct",
            Type::Rate => "a rate",
            Type::OnClocks(_) => "a condition on clocks",
        }
    }
}
