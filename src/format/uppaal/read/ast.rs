//! The tree of Uppaal's language. No tree is deeper than the limit on nesting.

use std::rc::Rc;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::{Arithmetic, BitOperator};

pub enum Text {
    Items(Vec<Item>),
    Parameters(Vec<Parameter>),
    Expressions(Vec<Expr>),
    Select(Vec<Binder>),
    Sync(Option<Sync>),
    /// An exponential rate: a number, or the two of a quotient.
    Rate(Vec<Expr>),
    Query(QueryTree),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    New,
    /// That of Uppaal 3, in which the classic benchmarks are written.
    Old,
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub enum Item {
    Declaration(Declaration),
    Function(Rc<Function>),
    Template(Rc<Template>),
    Instance(Rc<Instance>),
    /// The `system` line, by levels of priority from the lowest up.
    System(Vec<Vec<Name>>),
    /// `chan priority`, likewise. `None` is `default`.
    Priorities(Vec<Vec<Option<Expr>>>, Span),
    /// A template that is outside the core.
    Refused(Name, Rc<Diagnostic>),
    /// A `;` alone.
    Nothing(Span),
}

impl Item {
    /// Of its name, or of its first word.
    pub fn span(&self) -> Span {
        match self {
            Item::Declaration(declaration) => declaration.kind.span,
            Item::Function(function) => function.name.span,
            Item::Template(template) => template.span,
            Item::Instance(instance) => instance.name.span,
            Item::System(levels) => levels[0][0].span,
            Item::Refused(name, _) => name.span,
            Item::Priorities(_, span) | Item::Nothing(span) => *span,
        }
    }
}

pub struct Declaration {
    pub is_typedef: bool,
    pub kind: Type,
    pub names: Vec<Declarator>,
}

pub struct Declarator {
    pub name: Name,
    pub sizes: Vec<Size>,
    pub initial: Option<Initialiser>,
}

pub enum Size {
    /// A number, or the name of a type.
    Count(Expr),
    Values(Type),
}

pub enum Initialiser {
    Value(Expr),
    /// Each part may name its field.
    List(Vec<(Option<Name>, Initialiser)>, Span),
}

pub struct Type {
    pub qualifiers: Vec<Qualifier>,
    pub base: Base,
    pub span: Span,
}

#[derive(PartialEq, Eq)]
pub enum Qualifier {
    Const,
    Urgent,
    Broadcast,
    Meta,
    Hybrid,
}

pub enum Base {
    Int,
    Range(Box<[Expr; 2]>),
    Scalar(Box<Expr>),
    Bool,
    Double,
    String,
    Clock,
    Channel,
    Void,
    Struct(Vec<Declaration>),
    Named(Name),
}

pub struct Parameter {
    /// Uppaal 3 gives several one type.
    pub kind: Rc<Type>,
    pub is_reference: bool,
    pub name: Name,
    pub sizes: Vec<Size>,
    pub span: Span,
}

pub struct Function {
    pub result: Type,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Statement,
}

/// `name(parameters) = template(arguments);`
pub struct Instance {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub template: Name,
    pub arguments: Vec<Expr>,
}

pub struct Template {
    /// Empty if it has none.
    pub name: Name,
    /// Its opening tag, or its name.
    pub span: Span,
    pub parameters: Vec<Parameter>,
    pub items: Vec<Item>,
    pub locations: Vec<Location>,
    pub branch_points: Vec<Name>,
    pub flags: Vec<Flags>,
    pub initial: Name,
    pub edges: Vec<Edge>,
    /// In the text format, all of it and its declarations.
    pub extent: Option<[Span; 2]>,
}

pub struct Location {
    /// What edges and flags call it.
    pub id: String,
    /// Empty if it has none.
    pub name: Name,
    pub invariant: Option<Expr>,
    pub exponential_rate: Vec<Expr>,
    /// Its opening tag, or its name.
    pub span: Span,
    pub drawing: Drawing,
}

/// What an editor shows of a location. It means nothing to Uppaal.
#[derive(Default)]
pub struct Drawing {
    pub is_coloured: bool,
    pub comment: Option<Name>,
}

/// Locations that are committed, or else urgent.
pub struct Flags {
    pub is_committed: bool,
    pub locations: Vec<Name>,
}

pub struct Edge {
    pub source: Name,
    pub target: Name,
    pub labels: Labels,
    pub is_controllable: bool,
    pub span: Span,
}

#[derive(Default)]
pub struct Labels {
    pub select: Vec<Binder>,
    pub guard: Option<Expr>,
    pub sync: Option<Sync>,
    pub update: Vec<Expr>,
    pub probability: Option<Expr>,
}

pub struct Sync {
    pub channel: Expr,
    pub sends: bool,
}

/// `name : kind`
pub struct Binder {
    pub name: Name,
    pub kind: Type,
}

pub struct Statement {
    pub action: Action,
    pub span: Span,
    pub may_return: bool,
    depth: usize,
}

pub enum Action {
    Declare(Declaration),
    Block(Vec<Statement>),
    Evaluate(Vec<Expr>),
    Return(Option<Expr>),
    Assert(Expr),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    For { first: Vec<Expr>, condition: Expr, step: Vec<Expr>, body: Box<Statement> },
    DoWhile(Box<Statement>, Expr),
    Each(Binder, Box<Statement>),
}

pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    /// Whether it has no assignment and no call.
    pub is_plain: bool,
    depth: usize,
}

pub enum Kind {
    Number(i64),
    Truth(bool),
    Real(f64),
    String,
    Name(String),
    Deadlock,
    Call(Box<Expr>, Vec<Expr>),
    Index(Box<[Expr; 2]>),
    Field(Box<Expr>, Name),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// `x'`
    Rate(Box<Expr>),
    /// Operands between commas. Its value is that of the last.
    Sequence(Vec<Expr>),
    Step {
        target: Box<Expr>,
        by: i64,
        gives_old: bool,
    },
    /// Operands that are all joined by `&&`, or all by `||`.
    Junction {
        is_all: bool,
        parts: Vec<Expr>,
    },
    /// Sums, or products.
    Chain(Box<Expr>, Vec<(Arithmetic, Expr)>),
    Binary(Binary, Box<[Expr; 2]>),
    Assign(Option<Binary>, Box<[Expr; 2]>),
    Choice(Box<[Expr; 3]>),
    Quantified(Quantifier, Box<Binder>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Or,
    Xor,
    Imply,
    And,
    Bits(BitOperator),
    Compare(Cmp),
    /// The left operand if this comparison holds, and else the right: `<?` and `>?`.
    Select(Cmp),
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Any,
    Sum,
}

#[derive(Clone, Copy, Debug)]
pub enum PathQuantifier {
    Possibly,
    Invariantly,
    PotentiallyAlways,
    Eventually,
}

pub enum QueryTree {
    Path(PathQuantifier, Expr),
    LeadsTo(Expr, Expr),
    Survey { kind: Survey, condition: Option<Expr>, values: Vec<Expr> },
}

/// What a query asks about the values of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Survey {
    Sup,
    Inf,
    Bounds,
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::limit("the nesting", limits::NESTING, "levels").at(span, "too deep")
}

fn deeper(below: impl Iterator<Item = usize>, span: Span) -> Read<usize> {
    Some(below.max().unwrap_or(0) + 1).filter(|depth| *depth <= limits::NESTING).ok_or_else(|| too_deep(span))
}

impl Statement {
    pub fn new(action: Action, span: Span) -> Read<Statement> {
        let inner: Vec<&Statement> = match &action {
            Action::Block(statements) => statements.iter().collect(),
            Action::If(_, then, otherwise) => [then].into_iter().chain(otherwise).map(Box::as_ref).collect(),
            Action::For { body, .. } | Action::DoWhile(body, _) | Action::Each(_, body) => vec![body],
            Action::Declare(_) | Action::Evaluate(_) | Action::Return(_) | Action::Assert(_) => Vec::new(),
        };
        let may_return = matches!(action, Action::Return(_)) || inner.iter().any(|statement| statement.may_return);
        Ok(Statement { depth: deeper(inner.iter().map(|part| part.depth), span)?, may_return, action, span })
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Read<Expr> {
        let parts: Vec<&Expr> = match &kind {
            Kind::Number(_) | Kind::Truth(_) | Kind::Real(_) | Kind::String | Kind::Name(_) | Kind::Deadlock => {
                Vec::new()
            }
            Kind::Call(callee, arguments) => arguments.iter().chain([&**callee]).collect(),
            Kind::Index(parts) | Kind::Binary(_, parts) | Kind::Assign(_, parts) => parts.iter().collect(),
            Kind::Field(inner, _)
            | Kind::Negate(inner)
            | Kind::Not(inner)
            | Kind::Rate(inner)
            | Kind::Step { target: inner, .. }
            | Kind::Quantified(_, _, inner) => vec![inner],
            Kind::Junction { parts, .. } | Kind::Sequence(parts) => parts.iter().collect(),
            Kind::Chain(first, rest) => rest.iter().map(|(_, part)| part).chain([&**first]).collect(),
            Kind::Choice(parts) => parts.iter().collect(),
        };
        let is_plain = !matches!(kind, Kind::Call(..) | Kind::Step { .. } | Kind::Assign(..))
            && parts.iter().all(|part| part.is_plain);
        Ok(Expr { depth: deeper(parts.iter().map(|part| part.depth), span)?, is_plain, kind, span })
    }

    /// One operand as it is, and several as the `kind` that joins them.
    pub fn of_several(mut parts: Vec<Expr>, kind: impl FnOnce(Vec<Expr>) -> Kind) -> Read<Expr> {
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        if parts.len() == 1 { Ok(parts.remove(0)) } else { Expr::new(kind(parts), span) }
    }

    /// A guard or an invariant. Only Uppaal 3 joins its parts by commas.
    pub fn of_conjuncts(parts: Vec<Expr>, dialect: Dialect) -> Read<Expr> {
        if let (Dialect::New, [_, second, ..]) = (dialect, &parts[..]) {
            return Err(Diagnostic::new(Code::Syntax, "`,` does not join conditions")
                .hint("write `&&`")
                .at(second.span, ""));
        }
        Expr::of_several(parts, |parts| Kind::Junction { is_all: true, parts })
    }

    pub fn with_span(self, span: Span) -> Expr {
        Expr { span, ..self }
    }

    /// A long row of like operators stays flat.
    pub fn joined(mut self, op: Binary, right: Expr) -> Read<Expr> {
        let span = self.span.to(right.span);
        let is_plain = self.is_plain && right.is_plain;
        let depth = self.depth.max(deeper([right.depth].into_iter(), right.span)?);
        match (&mut self.kind, op) {
            (Kind::Junction { is_all, parts }, Binary::And | Binary::Or) if *is_all == (op == Binary::And) => {
                parts.push(right)
            }
            (Kind::Chain(_, rest), Binary::Arithmetic(op)) if rest[0].0.is_sum() == op.is_sum() => {
                rest.push((op, right))
            }
            (_, Binary::And | Binary::Or) => {
                return Expr::new(Kind::Junction { is_all: op == Binary::And, parts: vec![self, right] }, span);
            }
            (_, Binary::Arithmetic(op)) => return Expr::new(Kind::Chain(Box::new(self), vec![(op, right)]), span),
            _ => return Expr::new(Kind::Binary(op, Box::new([self, right])), span),
        }
        Ok(Expr { span, is_plain, depth, ..self })
    }
}

impl Binary {
    pub const ADD: Binary = Binary::Arithmetic(Arithmetic::Add);
    pub const SUBTRACT: Binary = Binary::Arithmetic(Arithmetic::Subtract);
    pub const BIT_AND: Binary = Binary::Bits(BitOperator::And);
    pub const LESS: Binary = Binary::Compare(Cmp::Lt);
}
