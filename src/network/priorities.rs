//! Uppaal's priorities. A step is possible only where none of a higher priority is.

/// The level of a step's channel decides first, and then the highest level of its processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority {
    channel: u32,
    process: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Priorities {
    /// The level of each event, if it has one of its own.
    pub events: Vec<Option<u32>>,
    /// The level of every other event.
    pub default: u32,
    /// Whether the model leaves open if `default` is the lowest level that it lists, or below that.
    pub is_default_open: bool,
    /// The level of each process. It is 0 beyond the end.
    pub processes: Vec<u32>,
}

impl Priorities {
    /// Lets a process take this event before any other step.
    pub fn put_first(&mut self, event: u32) {
        self.events.resize(self.events.len().max(event as usize + 1), None);
        self.events[event as usize] = Some(u32::MAX);
    }

    pub fn are_given(&self) -> bool {
        self.events.iter().any(Option::is_some) || self.processes.iter().any(|level| *level > 0)
    }

    /// That of a step, from the process and the event of each of its edges.
    pub fn of_step(&self, edges: impl Iterator<Item = (usize, u32)>) -> Priority {
        let mut highest = Priority { channel: 0, process: 0 };
        for (process, event) in edges {
            let channel = self.events.get(event as usize).copied().flatten().unwrap_or(self.default);
            highest.channel = highest.channel.max(channel);
            highest.process = highest.process.max(self.processes.get(process).copied().unwrap_or(0));
        }
        highest
    }
}
