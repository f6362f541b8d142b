//! Every limit on the input. `docs/limits.md` lists them, and a test keeps the two in step.

/// Bytes in one file.
pub const FILE_BYTES: u64 = 200_000_000;
/// Brackets inside brackets, and operators inside operators.
pub const NESTING: usize = 200;
/// Files in one chain of imports.
pub const IMPORT_DEPTH: usize = 100;
/// Tiles and loops inside one another.
pub const TILE_DEPTH: usize = 256;
/// Rounds of loops, statements and operands evaluated in one compilation.
pub const STEPS: u64 = 60_000_000;
/// Basic tiles in one model, once its composites are expanded.
pub const INSTANCES: u64 = 3_000_000;
/// Connections in one model, once its composites are expanded.
pub const CONNECTIONS: u64 = 8_000_000;
/// Locations plus edges in one basic tile.
pub const TILE_SIZE: usize = 1_000_000;
/// Locations plus edges in all distinct basic tiles together.
pub const DISTINCT_SIZE: usize = 5_200_000;
/// Locations plus edges in a flattening.
pub const FLAT_SIZE: u64 = 20_000_000;
/// Locations plus edges in the unfolding of one tile.
pub const UNFOLDING: usize = 1_000_000;
/// Values copied and operands evaluated while unfolding one tile.
pub const UNFOLDING_WORK: u64 = 60_000_000;
/// Processes in one tile.
pub const PROCESSES: usize = 1_000;
/// Integers in one tile, each element of an array counted.
pub const TILE_INTEGERS: usize = 10_000;
/// The magnitude of a variable's value.
pub const INTEGER: i64 = 2_147_483_647;
/// Operands and operators in an expression on variables, once `%`, `min` and `max` are spelt out.
pub const TERM_SIZE: u32 = 5_000;
/// Named parameters of one model.
pub const PARAMETERS: usize = 32;
/// Numbers computed for polyhedra in one task, beyond 20,000 for each instance.
pub const POLYHEDRA_WORK: u64 = 30_000_000;
/// Clocks in one tile.
pub const CLOCKS: usize = 64;
/// A clock bound, rate or cost.
pub const CONSTANT: u64 = 1_000_000_000_000_000;
/// Alternatives in a guard's disjunctive normal form.
pub const DISJUNCTS: usize = 4_096;
/// Matrix entries visited while deriving one tile's weights.
pub const ZONE_WORK: u64 = 200_000_000;
/// Ends of intervals, or machine words of bits, that one run of the oracle may store.
pub const ORACLE_WORK: u64 = 50_000_000;
/// Digits in the numerator or the denominator of a chance.
pub const DIGITS: usize = 20_000;
/// Products of machine words in one calculation of chances.
pub const CHANCE_WORK: u64 = 3_000_000_000;
/// Corners in the weight of one input.
pub const CORNERS: usize = 1_000;
/// Bits in a k-bit word.
pub const WORD_BITS: u64 = 100_000_000;
/// Cells that EmpCheck tries, and files that `--mu all` writes.
pub const CELLS: u64 = 100_000;
/// Clocks in an Uppaal model.
pub const UPPAAL_CLOCKS: usize = 2_048;
/// Clocks in a `.tck` file.
pub const NETWORK_CLOCKS: usize = 256;
/// Integers, or channels, in a file of tChecker or Uppaal, each element of an array counted.
pub const INTEGERS: usize = 100_000;
/// Statements that the loops of one update may run.
pub const LOOP_WORK: usize = 10_000_000;
/// Differences of clocks that the built-in engine tells apart, each value of a bound counted.
pub const DIAGONALS: usize = 1_000;
/// Locations times clocks in a network that the built-in engine runs.
pub const CLOCK_BOUNDS: usize = 40_000_000;
/// Bytes that a search of the built-in engine stores in a campaign or the library, or where the machine's are unknown.
pub const SEARCH_BYTES: u64 = 1_000_000_000;
/// Initial states of a network, and ways to synchronise in one state.
pub const CHOICES: usize = 1_000_000;
/// Matrix entries in one set of zones of a game or a query.
pub const FEDERATION: usize = 20_000_000;
/// Rounds in the witness that two models differ.
pub const WITNESS_ROUNDS: usize = 1_000_000;
/// Edges that one guard, or the syncs of a network, become in a format that cannot express them.
pub const REWRITTEN_EDGES: usize = 100_000;
/// Operands and statements in an Uppaal model, once its templates, selections, quantifiers and calls are spelt out.
pub const SPELT_OUT: usize = 8_000_000;
/// Processes in an Uppaal model.
pub const NETWORK_PROCESSES: usize = 10_000;
/// Bytes kept of each stream of a checker's output.
pub const CAPTURED_BYTES: usize = 1_000_000;
/// Nodes plus arrows in a picture.
pub const PICTURE: u64 = 50_000;
/// Columns that the arrows of a picture pass, together.
pub const PICTURE_LENGTH: u64 = 1_000_000;
/// Diagnostics shown for one file.
pub const DIAGNOSTICS: usize = 100;
/// Bytes of a source line that a diagnostic quotes.
pub const QUOTED_LINE: usize = 200;

/// Groups digits in threes, as the messages and the docs print limits.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// The parts of one expression of JANI, once its names, `min`, `max` and `pow` are spelled out.
pub const JANI_TERM: usize = 5_000;
