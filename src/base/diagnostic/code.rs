//! The diagnostic codes. Scripts rely on their names.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    Syntax,
    Import,
    Name,
    Type,
    Port,
    Kind,
    /// A `kind` error for what only the paper's class of parametric models forbids.
    OutsideClass,
    Nrt,
    AssumeGuarantee,
    EntryDependent,
    Range,
    Timelock,
    Weight,
    Expect,
    Limit,
    /// A `limit` error that only keeps the oracle from being derived.
    OracleLimit,
    Unsupported,
    Unproductive,
    Unreachable,
    Unused,
    Bound,
    /// tChecker's language does not have this, or gives it another meaning.
    Tchecker,
    /// A `tchecker` warning for what its language has and its program fails on.
    TcheckerFails,
    /// A `tchecker` warning for what it reads as we do, and is likely to be a slip.
    Ignored,
    /// An XML file could be meant for Uppaal or for TABEC, or a query is not answered.
    Uppaal,
}

const MANUAL: &str = include_str!("../../../docs/diagnostics.md");

impl Code {
    /// One for each name.
    pub const ALL: [Code; 21] = [
        Code::Syntax,
        Code::Import,
        Code::Name,
        Code::Type,
        Code::Port,
        Code::Kind,
        Code::Nrt,
        Code::AssumeGuarantee,
        Code::EntryDependent,
        Code::Range,
        Code::Timelock,
        Code::Weight,
        Code::Expect,
        Code::Limit,
        Code::Unsupported,
        Code::Unproductive,
        Code::Unreachable,
        Code::Unused,
        Code::Bound,
        Code::Tchecker,
        Code::Uppaal,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Import => "import",
            Code::Name => "name",
            Code::Type => "type",
            Code::Port => "port",
            Code::Kind | Code::OutsideClass => "kind",
            Code::Nrt => "nrt",
            Code::AssumeGuarantee => "assume-guarantee",
            Code::EntryDependent => "entry-dependent",
            Code::Range => "range",
            Code::Timelock => "timelock",
            Code::Weight => "weight",
            Code::Expect => "expect",
            Code::Limit | Code::OracleLimit => "limit",
            Code::Unsupported => "unsupported",
            Code::Bound => "bound",
            Code::Uppaal => "uppaal",
            Code::Tchecker | Code::TcheckerFails | Code::Ignored => "tchecker",
            Code::Unproductive => "unproductive",
            Code::Unreachable => "unreachable",
            Code::Unused => "unused",
        }
    }

    pub fn is_warning(self) -> bool {
        matches!(
            self,
            Code::Unproductive
                | Code::Unreachable
                | Code::Unused
                | Code::Bound
                | Code::Tchecker
                | Code::TcheckerFails
                | Code::Ignored
                | Code::Uppaal
        )
    }

    /// This code's section of `docs/diagnostics.md`.
    pub fn explanation(self) -> &'static str {
        let mut sections = MANUAL.split("\n## ").filter_map(|section| section.split_once('\n'));
        sections.find(|(heading, _)| heading.trim() == self.name()).map_or("", |(_, body)| body.trim())
    }
}
