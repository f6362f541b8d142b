//! The machine. Its memory is a discrete state, followed by constants and by room for locals and results.

use crate::base::limits;
use crate::base::number::Cmp;
use crate::network::{BitOperator, Clocks};

/// A place in the memory.
pub type Cell = u32;

/// Where a guard or an update starts.
#[derive(Clone, Copy)]
pub struct Entry(pub(super) u32);

/// The cells from `first` on.
#[derive(Clone, Copy)]
pub struct Array {
    pub first: Cell,
    pub size: u32,
}

/// `to = left op right`
#[derive(Clone, Copy)]
pub struct Operands {
    pub to: Cell,
    pub left: Cell,
    pub right: Cell,
}

#[derive(Clone, Copy)]
pub enum Instruction {
    Copy {
        to: Cell,
        from: Cell,
    },
    /// A copy of a value that must lie in a range.
    Narrow {
        to: Cell,
        from: Cell,
        min: i32,
        max: i32,
    },
    Load {
        to: Cell,
        array: Array,
        index: Cell,
    },
    Store {
        array: Array,
        index: Cell,
        from: Cell,
    },
    Fill {
        array: Array,
        from: Cell,
    },
    Add(Operands),
    Subtract(Operands),
    Multiply(Operands),
    Divide(Operands),
    Remainder(Operands),
    Bits(BitOperator, Operands),
    Jump {
        target: u32,
    },
    /// `orderings` has a bit each for less, equal and greater.
    JumpIf {
        orderings: u8,
        left: Cell,
        right: Cell,
        target: u32,
    },
    /// Counts against the limit on loops.
    Spend {
        work: u32,
    },
    /// The cells hold the numbers of clocks, and -1 for none.
    Meet {
        clock: Cell,
        other: Cell,
        op: Cmp,
        bound: Cell,
    },
    Assign {
        clock: Cell,
        from: Cell,
        value: Cell,
    },
    Return(bool),
    GiveUp,
}

pub struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// As it is before the first state is put there.
    pub memory: Vec<i32>,
    /// Time is stretched by this.
    pub(super) stretch: i64,
    pub(super) longest_time: u64,
}

impl Array {
    #[inline(always)]
    fn at(self, index: i32) -> Option<usize> {
        (index.cast_unsigned() < self.size).then(|| self.first as usize + index.cast_unsigned() as usize)
    }
}

impl Operands {
    #[inline(always)]
    fn apply(self, memory: &mut [i32], op: impl Fn(i32, i32) -> Option<i32>) -> Option<()> {
        *memory.get_mut(self.to as usize)? = op(*memory.get(self.left as usize)?, *memory.get(self.right as usize)?)?;
        Some(())
    }
}

impl Code {
    fn time(&self, value: i32) -> Option<i64> {
        i64::from(value).checked_mul(self.stretch).filter(|time| time.unsigned_abs() <= self.longest_time)
    }

    /// Whether a guard passes. An update always does.
    pub fn run(&self, entry: Entry, memory: &mut [i32], clocks: &mut impl Clocks) -> Option<bool> {
        let mut next = entry.0 as usize;
        let mut spent = 0_usize;
        let read = |memory: &[i32], cell: Cell| memory.get(cell as usize).copied();
        let clock_in = |memory: &[i32], cell: Cell| usize::try_from(read(memory, cell)?).ok();
        loop {
            let instruction = self.instructions.get(next)?;
            next = next.wrapping_add(1);
            match *instruction {
                Instruction::Copy { to, from } => *memory.get_mut(to as usize)? = read(memory, from)?,
                Instruction::Narrow { to, from, min, max } => {
                    *memory.get_mut(to as usize)? = read(memory, from).filter(|value| (min..=max).contains(value))?;
                }
                Instruction::Load { to, array, index } => {
                    *memory.get_mut(to as usize)? = *memory.get(array.at(read(memory, index)?)?)?;
                }
                Instruction::Store { array, index, from } => {
                    *memory.get_mut(array.at(read(memory, index)?)?)? = read(memory, from)?;
                }
                Instruction::Fill { array, from } => {
                    let value = read(memory, from)?;
                    memory.get_mut(array.first as usize..)?.get_mut(..array.size as usize)?.fill(value);
                }
                Instruction::Add(operands) => operands.apply(memory, i32::checked_add)?,
                Instruction::Subtract(operands) => operands.apply(memory, i32::checked_sub)?,
                Instruction::Multiply(operands) => operands.apply(memory, i32::checked_mul)?,
                Instruction::Divide(operands) => operands.apply(memory, i32::checked_div)?,
                Instruction::Remainder(operands) => operands.apply(memory, i32::checked_rem)?,
                Instruction::Bits(op, operands) => {
                    operands.apply(memory, |left, right| op.on_integers(left.into(), right.into())?.try_into().ok())?;
                }
                Instruction::Jump { target } => next = target as usize,
                Instruction::JumpIf { orderings, left, right, target } => {
                    if orderings & (1 << (read(memory, left)?.cmp(&read(memory, right)?) as i8 + 1)) != 0 {
                        next = target as usize;
                    }
                }
                Instruction::Spend { work } => {
                    spent = spent.checked_add(work as usize).filter(|spent| *spent <= limits::LOOP_WORK)?;
                }
                Instruction::Meet { clock, other, op, bound } => {
                    clocks.meet(
                        clock_in(memory, clock)?,
                        clock_in(memory, other),
                        op,
                        self.time(read(memory, bound)?)?,
                    );
                }
                Instruction::Assign { clock, from, value } => {
                    let value = self.time(read(memory, value)?).filter(|value| *value >= 0)?;
                    clocks.assign(clock_in(memory, clock)?, clock_in(memory, from), value)?;
                }
                Instruction::Return(passes) => return Some(passes),
                Instruction::GiveUp => return None,
            }
        }
    }
}
