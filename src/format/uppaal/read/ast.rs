//! The tree of Uppaal's language, and how its operators bind. No tree is deeper than the limit on nesting.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::base::diagnostic::Diagnostic;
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
    Query(QueryTree),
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
    System(Vec<Name>),
    /// A template that is outside the core.
    Refused(Name, Rc<Diagnostic>),
    Nothing,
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
    List(Vec<Initialiser>, Span),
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
}

pub enum Base {
    Int,
    Range(Box<[Expr; 2]>),
    Scalar(Box<Expr>),
    Bool,
    Clock,
    Channel,
    Void,
    Struct(Vec<Declaration>),
    Named(Name),
}

pub struct Parameter {
    pub kind: Type,
    pub is_reference: bool,
    pub name: Name,
    pub sizes: Vec<Size>,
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
    pub flags: Vec<Flags>,
    pub initial: Name,
    pub edges: Vec<Edge>,
}

pub struct Location {
    /// What edges and flags call it.
    pub id: String,
    /// Empty if it has none.
    pub name: Name,
    pub invariant: Option<Expr>,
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
    pub span: Span,
}

#[derive(Default)]
pub struct Labels {
    pub select: Vec<Binder>,
    pub guard: Option<Expr>,
    pub sync: Option<Sync>,
    pub update: Vec<Expr>,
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
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    For { first: Vec<Expr>, condition: Option<Expr>, step: Vec<Expr>, body: Box<Statement> },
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
    Name(String),
    Deadlock,
    Call(Box<Expr>, Vec<Expr>),
    Index(Box<[Expr; 2]>),
    Field(Box<Expr>, Name),
    Negate(Box<Expr>),
    Not(Box<Expr>),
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
    Power,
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
    Extremes { is_sup: bool, condition: Option<Expr>, values: Vec<Expr> },
}

pub enum Prefix {
    Negate,
    Plus,
    Not,
    Step(i64),
    Quantifier(Quantifier, Box<Binder>),
}

pub enum Infix {
    Binary(Binary),
    Assign(Option<Binary>),
    /// `? middle :`
    Choice(Expr),
}

pub struct Operand {
    pub prefixes: Vec<(Prefix, Span)>,
    pub expr: Expr,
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
            Action::Declare(_) | Action::Evaluate(_) | Action::Return(_) => Vec::new(),
        };
        let may_return = matches!(action, Action::Return(_)) || inner.iter().any(|statement| statement.may_return);
        Ok(Statement { depth: deeper(inner.iter().map(|part| part.depth), span)?, may_return, action, span })
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Read<Expr> {
        let parts: Vec<&Expr> = match &kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Deadlock => Vec::new(),
            Kind::Call(callee, arguments) => arguments.iter().chain([&**callee]).collect(),
            Kind::Index(parts) | Kind::Binary(_, parts) | Kind::Assign(_, parts) => parts.iter().collect(),
            Kind::Field(inner, _)
            | Kind::Negate(inner)
            | Kind::Not(inner)
            | Kind::Step { target: inner, .. }
            | Kind::Quantified(_, _, inner) => vec![inner],
            Kind::Junction { parts, .. } => parts.iter().collect(),
            Kind::Chain(first, rest) => rest.iter().map(|(_, part)| part).chain([&**first]).collect(),
            Kind::Choice(parts) => parts.iter().collect(),
        };
        let is_plain = !matches!(kind, Kind::Call(..) | Kind::Step { .. } | Kind::Assign(..))
            && parts.iter().all(|part| part.is_plain);
        Ok(Expr { depth: deeper(parts.iter().map(|part| part.depth), span)?, is_plain, kind, span })
    }

    /// A long row of like operators stays flat.
    fn joined(mut self, op: Binary, right: Expr) -> Read<Expr> {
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

/// The level of assignments. A quantifier, and the last operand of `? :`, take all that follows them.
const LOOSEST: u8 = 1;

impl Infix {
    /// As in utap, where `not`, `and` and `or` bind like `!`, `&&` and `||`.
    fn level(&self) -> u8 {
        let Infix::Binary(op) = self else { return LOOSEST + u8::from(matches!(self, Infix::Choice(_))) };
        match op {
            Binary::Or | Binary::Xor | Binary::Imply => 3,
            Binary::And => 4,
            Binary::Bits(BitOperator::Or) => 5,
            Binary::Bits(BitOperator::Xor) => 6,
            Binary::Bits(BitOperator::And) => 7,
            Binary::Compare(Cmp::Eq | Cmp::Ne) => 8,
            Binary::Compare(_) => 9,
            Binary::Select(_) => 10,
            Binary::Bits(BitOperator::Left | BitOperator::Right) => 11,
            Binary::Arithmetic(op) => {
                if op.is_sum() {
                    12
                } else {
                    13
                }
            }
            Binary::Power => 14,
        }
    }
}

/// Gives a row of operands and operators its tree.
pub fn bind(first: Operand, rest: Vec<(Infix, Operand)>) -> Read<Expr> {
    climb(first, &mut rest.into(), LOOSEST, 0)
}

/// Takes the operators of this `level` and tighter ones.
fn climb(first: Operand, rest: &mut VecDeque<(Infix, Operand)>, level: u8, depth: usize) -> Read<Expr> {
    if depth + first.prefixes.len() > limits::NESTING {
        return Err(too_deep(first.expr.span));
    }
    let mut left = prefixed(first, rest, depth)?;
    while let Some((infix, operand)) =
        rest.front().is_some_and(|(infix, _)| infix.level() >= level).then(|| rest.pop_front()).flatten()
    {
        let right =
            climb(operand, rest, if let Infix::Binary(_) = infix { infix.level() + 1 } else { LOOSEST }, depth + 1)?;
        let span = left.span.to(right.span);
        left = match infix {
            Infix::Binary(op) => left.joined(op, right)?,
            Infix::Assign(op) => Expr::new(Kind::Assign(op, Box::new([left, right])), span)?,
            Infix::Choice(middle) => Expr::new(Kind::Choice(Box::new([left, middle, right])), span)?,
        };
    }
    Ok(left)
}

fn prefixed(mut operand: Operand, rest: &mut VecDeque<(Infix, Operand)>, depth: usize) -> Read<Expr> {
    if operand.prefixes.is_empty() {
        return Ok(operand.expr);
    }
    let (prefix, start) = operand.prefixes.remove(0);
    let inner = Box::new(if let Prefix::Quantifier(..) = prefix {
        climb(operand, rest, LOOSEST, depth + 1)
    } else {
        prefixed(operand, rest, depth + 1)
    }?);
    let span = start.to(inner.span);
    let kind = match prefix {
        Prefix::Plus => return Ok(*inner),
        Prefix::Negate => Kind::Negate(inner),
        Prefix::Not => Kind::Not(inner),
        Prefix::Step(by) => Kind::Step { target: inner, by, gives_old: false },
        Prefix::Quantifier(quantifier, binder) => Kind::Quantified(quantifier, binder, inner),
    };
    Expr::new(kind, span)
}
