//! A network as plain data. A number that stands for a part is its place in the list of such parts.

/// Processes over clocks and bounded integers. All clocks start at 0.
///
/// A step is one edge, or one sync. Its guards must hold before any of its updates runs, and the invariants of all
/// processes afterwards. No run leaves a range or divides by 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Network {
    /// Their names.
    pub clocks: Vec<String>,
    /// Those that are part of a state.
    pub integers: Vec<Integer>,
    /// Their names.
    pub events: Vec<String>,
    /// At least one.
    pub processes: Vec<Process>,
    /// The joint steps, whose updates run in the order of their parts. A process never takes an event alone that a
    /// sync names for it.
    pub syncs: Vec<Vec<SyncPart>>,
}

/// A bounded integer, or an array of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Integer {
    /// Its name.
    pub name: String,
    /// 1 unless it is an array.
    pub size: usize,
    /// The values that it may have.
    pub range: std::ops::RangeInclusive<i64>,
    /// The first value of each element.
    pub initial: i64,
}

/// One timed automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Process {
    /// Its name.
    pub name: String,
    /// At least one is initial.
    pub locations: Vec<Location>,
    /// In no special order.
    pub edges: Vec<Edge>,
}

/// A location of one process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Its name.
    pub name: String,
    /// Whether the process may start here, if the invariant holds.
    pub initial: bool,
    /// Whether time may pass.
    pub urgency: Urgency,
    /// What a question may ask for.
    pub labels: Vec<String>,
    /// All must hold while the process is here.
    pub invariant: Vec<Test>,
}

/// Whether time may pass in a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// It may.
    Normal,
    /// It may not.
    Urgent,
    /// It may not, and the next step must move a process that is in such a location.
    Committed,
}

/// An edge of one process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// A location of its process.
    pub source: usize,
    /// A location of its process.
    pub target: usize,
    /// One of the network's events.
    pub event: usize,
    /// All must hold. A later one may have no value where an earlier one fails.
    pub guard: Vec<Test>,
    /// They run in order.
    pub update: Vec<Statement>,
}

/// One process's share in a joint step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncPart {
    /// One of the network's processes.
    pub process: usize,
    /// The event of the edge that it takes.
    pub event: usize,
    /// Whether it stays out if it has no such edge. Otherwise there is then no step.
    pub weak: bool,
}

/// How two values are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`, which no clock is tested with.
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

/// One part of a guard or an invariant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// A clock against a bound.
    Clock(Clock, Comparison, Term),
    /// The first clock less the second against a bound.
    Diagonal(Clock, Clock, Comparison, Term),
    /// It holds if the term is not 0.
    Integer(Term),
}

/// A clock, or the element of an array of clocks that a term chooses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clock {
    /// One of the network's clocks.
    pub id: usize,
    /// With `clock-arrays`, what to add to `id`.
    pub offset: Option<Term>,
}

/// An integer, or an element of an array.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// One of the network's integers, or the number of a [local](Statement::Local).
    pub id: usize,
    /// Which of the two it is.
    pub is_local: bool,
    /// The element. `None` is the first.
    pub index: Option<Box<Term>>,
}

/// An integer expression. As a condition anything but 0 is true, and a condition is 1 or 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Term {
    /// A number.
    Constant(i64),
    /// Its value.
    Variable(Variable),
    /// A calculation.
    Arithmetic(Box<Term>, Operator, Box<Term>),
    /// A condition on two values.
    Compare(Box<Term>, Comparison, Box<Term>),
    /// Its negative.
    Negate(Box<Term>),
    /// Whether it is 0.
    Not(Box<Term>),
    /// Whether all hold. It stops at the first that does not.
    All(Vec<Term>),
    /// A condition, and the values for true and for false. Only one of those is evaluated.
    Choice(Box<Term>, Box<Term>, Box<Term>),
}

/// As in Rust, so division rounds towards 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
}

/// One part of an update.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statement {
    /// Gives a clock a value, which is 0 without `clock-assignments`.
    SetClock(Clock, Term),
    /// The first clock becomes the second plus the term.
    CopyClock(Clock, Clock, Term),
    /// Gives an integer a value.
    SetInteger(Variable, Term),
    /// A condition, and the statements for true and for false.
    If(Term, Vec<Statement>, Vec<Statement>),
    /// Runs the statements for as long as the condition holds.
    While(Term, Vec<Statement>),
    /// Declares an integer or an array, up to the end of its block.
    Local {
        /// The number that it goes by.
        id: usize,
        /// 1 unless it is an array.
        size: usize,
        /// The first value of each element.
        value: Term,
    },
}
