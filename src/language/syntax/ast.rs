//! The syntax tree. Expressions live in one vector and chains are flat, so nothing here is deep.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::base::number::{Cmp, Rational};
use crate::base::source::{Span, Symbol};

#[derive(Debug, Default)]
pub struct File {
    pub items: Vec<Item>,
    pub exprs: Vec<Expr>,
    /// Every name in the text, in order.
    pub mentions: Vec<Ident>,
    /// Where each `process.location` in an expression starts, in order.
    pub places: Vec<u32>,
    /// Whether some item failed to parse, and so may have declared anything.
    pub damaged: bool,
}

impl File {
    /// Whether an expression asks where a process is.
    pub fn asks_for_a_place(&self, span: Span) -> bool {
        self.places.get(self.places.partition_point(|start| *start < span.start)).is_some_and(|start| *start < span.end)
    }

    pub fn mentions_in(&self, span: Span) -> &[Ident] {
        let before = |offset: u32| self.mentions.partition_point(|mention| mention.span.start < offset);
        &self.mentions[before(span.start)..before(span.end)]
    }
}

impl std::ops::Index<ExprId> for File {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ident {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item {
    /// `names` is `None` for `*`.
    UseStd {
        library: Ident,
        names: Option<Vec<Ident>>,
    },
    /// The span of the path, with its quotes.
    UseFile(Span),
    Const(Const),
    Tile(Tile),
    Model(Model),
}

#[derive(Debug)]
pub struct Const {
    pub name: Ident,
    pub value: ExprId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Tile {
    pub name: Ident,
    pub params: Vec<Param>,
    pub body: TileBody,
    pub span: Span,
}

#[derive(Debug)]
pub struct Param {
    pub name: Ident,
    pub type_name: Ident,
}

#[derive(Debug)]
pub enum TileBody {
    Block(Block),
    Alias(Call),
}

/// The question that a model asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Parametric,
    Priced,
    Plain,
    Probabilistic,
}

impl Kind {
    pub const ALL: [Kind; 4] = [Kind::Parametric, Kind::Priced, Kind::Plain, Kind::Probabilistic];

    /// Those whose question is about some run.
    pub const WITHOUT_CHANCES: [Kind; 3] = [Kind::Parametric, Kind::Priced, Kind::Plain];

    /// How a model of this kind is declared.
    pub fn keywords(self) -> &'static str {
        match self {
            Kind::Parametric => "parametric model",
            Kind::Priced => "priced model",
            Kind::Plain => "model",
            Kind::Probabilistic => "probabilistic model",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::Parametric => "parametric",
            Kind::Priced => "priced",
            Kind::Plain => "plain",
            Kind::Probabilistic => "probabilistic",
        }
    }
}

#[derive(Debug)]
pub struct Model {
    pub kind: Kind,
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub body: Block,
    pub span: Span,
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

impl Block {
    /// Visits every statement once, those in loops and processes too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        for statement in &self.statements {
            visit(statement);
            match &statement.kind {
                StatementKind::For(repeat) => repeat.body.walk(visit),
                StatementKind::Process(process) => process.body.walk(visit),
                _ => {}
            }
        }
    }
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Clocks(Vec<Name>),
    Variable(Box<Variable>),
    Channels(ChannelKind, Vec<Name>),
    WeakTime,
    Process(Box<Process>),
    Const(Const),
    Location(Box<Location>),
    Export(Box<Export>),
    Let(Box<Let>),
    Chain(Chain, Box<[Clause]>),
    Weight(Box<Weight>),
    Expect(ExprId),
    For(Box<For>),
    /// Text that did not parse.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    In,
    Out,
    Accept,
    Loc,
    Urgent,
    Committed,
    Branch,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Ident,
    /// `None` unless it is an array.
    pub size: Option<ExprId>,
    pub from: ExprId,
    pub to: ExprId,
    pub initial: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChannelKind {
    /// A sender and one receiver.
    Binary,
    /// A sender and every receiver that can hear.
    Broadcast,
    /// Every process that has such an edge anywhere.
    Joint,
}

impl ChannelKind {
    pub fn keyword(self) -> &'static str {
        match self {
            ChannelKind::Binary => "chan",
            ChannelKind::Broadcast => "broadcast",
            ChannelKind::Joint => "sync",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Send,
    Receive,
}

#[derive(Debug)]
pub struct Process {
    pub name: Name,
    pub body: Block,
}

#[derive(Debug)]
pub struct Assignment {
    pub target: Name,
    pub value: ExprId,
}

#[derive(Debug)]
pub struct Location {
    pub role: Role,
    pub name: Name,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct Export {
    pub role: Role,
    pub name: Name,
    pub target: Endpoint,
}

#[derive(Debug)]
pub struct Let {
    pub name: Name,
    pub call: Call,
    /// What follows `with mu =`.
    pub meaning: Option<ExprId>,
}

#[derive(Debug)]
pub struct Weight {
    pub input: Option<Name>,
    /// `None` for `accept`.
    pub output: Option<Name>,
    pub value: ExprId,
}

#[derive(Debug)]
pub struct For {
    pub variable: Ident,
    pub from: ExprId,
    pub to: ExprId,
    pub body: Block,
}

/// A name with its indices, as in `q[i + 1]`.
#[derive(Clone, Debug)]
pub struct Name {
    pub base: Ident,
    pub indices: Box<[ExprId]>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Call {
    /// In an expression, a function.
    pub tile: Ident,
    pub args: Box<[ExprId]>,
    pub span: Span,
}

impl From<Ident> for Name {
    fn from(base: Ident) -> Name {
        Name { base, indices: Box::default(), span: base.span }
    }
}

/// What a statement joins by arrows.
pub type Chain = SmallVec<[Endpoint; 2]>;

/// It is kept small, since a model may have ten million.
#[derive(Debug)]
pub enum Endpoint {
    Start(Span),
    /// A name without indices or port.
    Plain(Ident),
    Named(Box<(Name, Option<Name>)>),
    Call(Box<Call>),
}

impl Endpoint {
    /// Its name and its port, unless it is `start` or a call.
    pub fn named(&self) -> Option<(Cow<'_, Name>, Option<&Name>)> {
        match self {
            Endpoint::Plain(name) => Some((Cow::Owned(Name::from(*name)), None)),
            Endpoint::Named(names) => Some((Cow::Borrowed(&names.0), names.1.as_ref())),
            Endpoint::Start(_) | Endpoint::Call(_) => None,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Endpoint::Start(span) => *span,
            Endpoint::Plain(name) => name.span,
            Endpoint::Named(names) => names.0.span.to(names.1.as_ref().unwrap_or(&names.0).span),
            Endpoint::Call(call) => call.span,
        }
    }
}

#[derive(Debug)]
pub struct Clause {
    pub keyword: ClauseKeyword,
    pub value: ClauseValue,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKeyword {
    Assume,
    Guarantee,
    Invariant,
    When,
    Rate,
    Cost,
    Chance,
    Reset,
    On,
    /// The block that ends an edge.
    Updates,
}

impl ClauseKeyword {
    pub fn text(self) -> &'static str {
        match self {
            ClauseKeyword::Assume => "assume",
            ClauseKeyword::Guarantee => "guarantee",
            ClauseKeyword::Invariant => "invariant",
            ClauseKeyword::When => "when",
            ClauseKeyword::Rate => "rate",
            ClauseKeyword::Cost => "cost",
            ClauseKeyword::Chance => "chance",
            ClauseKeyword::Reset => "reset",
            ClauseKeyword::On => "on",
            ClauseKeyword::Updates => "{ updates }",
        }
    }
}

#[derive(Debug)]
pub enum ClauseValue {
    Expr(ExprId),
    Names(Box<[Name]>),
    Action(Box<Name>, Option<Side>),
    /// `None` is one that did not parse.
    Updates(Box<[Option<Assignment>]>),
}

#[derive(Clone, Copy, Debug)]
pub struct ExprId(pub u32);

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(Rational),
    /// One that does not fit 64 bits, by its text. Only a statement about chances takes it.
    LongNumber(Symbol),
    Name(Symbol),
    /// A process, and one of its locations.
    At(Box<[Name; 2]>),
    Indexed(Box<Name>),
    Mu,
    Infinity,
    Bool(bool),
    /// An operator passed as an argument.
    Operator(Cmp),
    Call(Box<Call>),
    Negate(ExprId),
    Not(ExprId),
    Arithmetic(ExprId, Box<[(Arithmetic, ExprId)]>),
    Comparison(ExprId, Box<[(Relation, ExprId)]>),
    And(Box<[ExprId]>),
    Or(Box<[ExprId]>),
    /// Already reported.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Literal(Cmp),
    Parameter(Ident),
}
