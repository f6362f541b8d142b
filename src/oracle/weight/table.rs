//! A weight for each input of a tile and each way out.

use smallvec::SmallVec;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<W> {
    inputs: usize,
    /// One column after another: the outputs in order, then `accept`.
    cells: SmallVec<[W; 1]>,
}

impl<W> Table<W> {
    pub fn from_columns(inputs: usize, cells: impl IntoIterator<Item = W>) -> Table<W> {
        Table { inputs, cells: cells.into_iter().collect() }
    }

    pub fn get(&self, input: usize, column: usize) -> &W {
        &self.column(column)[input]
    }

    /// The weights from each input to one way out.
    pub fn column(&self, column: usize) -> &[W] {
        &self.cells[column * self.inputs..][..self.inputs]
    }

    pub fn cells(&self) -> &[W] {
        &self.cells
    }

    pub fn map<V>(&self, convert: impl FnMut(&W) -> V) -> Table<V> {
        Table::from_columns(self.inputs, self.cells.iter().map(convert))
    }
}
