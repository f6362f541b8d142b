//! How tiles and the ports of instances are numbered.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TileId(pub u32);

impl TileId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstancePort {
    pub instance: u32,
    /// An index into the tile's inputs or outputs.
    pub port: u32,
}

impl InstancePort {
    pub fn shifted(self, offset: u32) -> InstancePort {
        InstancePort { instance: self.instance + offset, ..self }
    }
}
