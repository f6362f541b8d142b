//! The work that an analysis may do before it gives up, since it may not approximate.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Work,
    /// A bound or cost outgrew its integer type.
    Numbers,
}

pub struct Budget {
    left: u64,
}

impl Budget {
    pub fn new(work: u64) -> Budget {
        Budget { left: work }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(work as u64).ok_or(Exhausted::Work)?;
        Ok(())
    }

    #[cfg(test)]
    pub fn left(&self) -> u64 {
        self.left
    }
}
