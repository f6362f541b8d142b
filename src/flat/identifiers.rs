//! Names that every target accepts.
//!
//! An identifier is ASCII, starts with a letter, and has no `__`. A location is two identifiers joined by `__`, so it
//! can clash neither with a variable nor with a reserved word.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::{Names, Symbol};

/// The words of tChecker's, Uppaal's and IMITATOR's lexers, Uppaal's built-in names, and `mu`.
const RESERVED: &str = "
    clock edge event int location process sync system if then else end while do local nop
    const select guard assign probability state branchpoint init trans urgent commit broadcast true false and or xor not
    imply for default return typedef struct import meta before_update after_update progress gantt assert IO forall exists
    sum deadlock priority bool double string chan void scalar control control_t simulation minE maxE minPr maxPr
    loadStrategy saveStrategy under imitate strategy simulate sat inf sup bounds Pmax Pr hybrid dynamic spawn exit numOf
    foreach query switch case break continue cost rate param A E R U W X
    abs fabs fmod fma fmax fmin fdim exp exp2 expm1 ln log log10 log2 log1p pow sqrt cbrt hypot sin cos tan asin acos atan
    atan2 sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma ceil floor trunc round fint ldexp ilogb logb nextafter
    copysign fpclassify isfinite isinf isnan isnormal signbit isunordered random random_arcsine random_beta random_gamma
    random_normal random_poisson random_tri random_weibull
    INT8_MIN INT8_MAX UINT8_MAX INT16_MIN INT16_MAX UINT16_MAX INT32_MIN INT32_MAX int8_t uint8_t int16_t uint16_t int32_t
    FLT_MIN FLT_MAX DBL_MIN DBL_MAX M_PI M_PI_2 M_PI_4 M_E M_LOG2E M_LOG10E M_LN2 M_LN10 M_1_PI M_2_PI M_2_SQRTPI M_SQRT2
    M_SQRT1_2
    AF AG AGnot AccCycle AccLoop AcceptingCycle AcceptingLoop BCborder BCcover BClearn BCrandom BCrandomseq BCshuffle Cycle
    CycleThrough DeadlockFree EF EFpmax EFpmin EFtmin False IM IMK IMconvex IMunion InverseMethod Loop LoopThrough NZCycle
    PRP PRPC TracePreservation True Valid Win accepting action actions always array automatically_generated_observer
    automatically_generated_x_obs automaton before begin binary constant continuous controllable discrete done downto
    eventually everytime flow fn from function goto happened has in infinity inside instantiate invariant is list loc next
    nosync_obs once parameter pattern projectresult property queue rat rational sequence special_0_clock stack step stop
    synclabs template to uncontrollable var wait when within global_time
    mu";

static RESERVED_SET: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split_whitespace().collect());

/// `t[3].Größe` becomes `t_3_GruF6uDFe`.
fn identifier(name: &str) -> String {
    const LONGEST: usize = 200;
    let mut text = String::with_capacity(name.len());
    for c in name.chars().take(LONGEST) {
        match c {
            _ if c.is_ascii_alphanumeric() => text.push(c),
            _ if !c.is_ascii() => text.push_str(&format!("u{:X}", u32::from(c))),
            _ if !text.is_empty() && !text.ends_with('_') => text.push('_'),
            _ => {}
        }
    }
    text.truncate(text.trim_end_matches('_').len());
    if !text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        text.insert(0, 'n');
    }
    text
}

/// Hands out identifiers, each once.
#[derive(Clone, Debug, Default)]
pub struct Namespace {
    taken: Names,
    /// For a name that was asked for again, the last suffix that was tried on it.
    suffixes: FxHashMap<Symbol, u32>,
}

impl Namespace {
    /// For a name that stands alone.
    pub fn fresh(&mut self, name: &str) -> String {
        let plain = identifier(name);
        if RESERVED_SET.contains(plain.as_str()) {
            self.taken.intern(&plain);
        }
        self.fresh_part(name)
    }

    /// For half of a location's name, which may be a reserved word.
    pub fn fresh_part(&mut self, name: &str) -> String {
        let mut candidate = identifier(name);
        if let Some(plain) = self.taken.find(&candidate) {
            while self.taken.find(&candidate).is_some() {
                let suffix = self.suffixes.entry(plain).and_modify(|suffix| *suffix += 1).or_insert(1);
                candidate = format!("{}_v{suffix}", &self.taken[plain]);
            }
        }
        self.taken.intern(&candidate);
        candidate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_look_alike_stay_apart() {
        let mut namespace = Namespace::default();
        let names =
            ["t[3].Größe", "a_b", "a.b", "a_b_v1", "_", "int", "int_v1", "_9"].map(|name| namespace.fresh(name));
        assert_eq!(names, ["t_3_GruF6uDFe", "a_b", "a_b_v1", "a_b_v1_v1", "n", "int_v1", "int_v1_v1", "n9"]);
    }
}
