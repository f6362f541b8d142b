//! The signatures of one discrete state that no other dominates.
//!
//! Each run of sixteen has a summary with its least and greatest entries, and so on upwards. A search
//! skips the runs that cannot hold what it wants. So a loop that counts, whose zones are all apart,
//! costs little more than linear time.

use multiversion::multiversion;

use super::bound::{Block, Bound, dominates};
use super::simulation::{Signed, Simulation};

pub type NodeId = u32;

const FAN_OUT: usize = 16;

#[derive(Clone, Copy)]
struct Member {
    node: NodeId,
    is_replaced: bool,
}

struct Summaries<B> {
    least: Vec<Block<B>>,
    greatest: Vec<Block<B>>,
}

pub struct Antichain<B> {
    /// By rising node.
    members: Vec<Member>,
    signatures: Vec<Block<B>>,
    /// The first has a summary for each `FAN_OUT` members.
    levels: Box<[Summaries<B>]>,
    replaced: usize,
}

impl<B> Default for Antichain<B> {
    fn default() -> Antichain<B> {
        Antichain { members: Vec::new(), signatures: Vec::new(), levels: Box::default(), replaced: 0 }
    }
}

impl<B: Bound> Antichain<B> {
    pub fn bytes(&self) -> usize {
        self.signatures.capacity() * size_of::<Block<B>>() + self.members.capacity() * size_of::<Member>()
    }

    /// Whether a member from the node `since` on simulates it. If none does, it appends those that it simulates to
    /// `victims`.
    pub fn covers(
        &self,
        new: Signed<B>,
        since: NodeId,
        victims: &mut Vec<NodeId>,
        simulation: &mut Simulation<B>,
    ) -> bool {
        let first = if since == 0 { 0 } else { self.members.partition_point(|member| member.node < since) };
        compare(self, new, first, victims, simulation)
    }

    /// Visits each member from `first` on whose key is above the new one, or else below it, until `visit` says to stop.
    /// The newest comes first.
    #[inline(always)]
    fn find<const ABOVE: bool>(
        &self,
        new: Signed<B>,
        first: usize,
        mut visit: impl FnMut(Member, &[Block<B>]) -> bool,
    ) -> bool {
        let members = &self.members[..];
        let signatures = &self.signatures[..];
        let (key, length) = (new.key(), new.signature.len());
        let count = members.len();
        let mut end = members.len();
        'runs: while end > first {
            for (level, own) in self.levels.iter().enumerate().rev() {
                let shift = FAN_OUT.ilog2() as usize * (level + 1);
                let run = (end - 1) >> shift;
                let is_entered = end == count || end == (run + 1) << shift;
                let summaries = if ABOVE { &own.greatest } else { &own.least };
                if is_entered && !is_beside::<B, ABOVE>(&summaries[run * length..][..length], key) {
                    end = run << shift;
                    continue 'runs;
                }
            }
            let start = first.max((end - 1) / FAN_OUT * FAN_OUT);
            for index in (start..end).rev() {
                let own = &signatures[index * length..][..length];
                if is_beside::<B, ABOVE>(own, key) && visit(members[index], own) {
                    return true;
                }
            }
            end = start;
        }
        false
    }

    /// Marks a member as replaced, and says whether it was not yet.
    pub fn replace(&mut self, node: NodeId) -> bool {
        let place = self.members.binary_search_by_key(&node, |member| member.node);
        let is_new = place.is_ok_and(|place| !std::mem::replace(&mut self.members[place].is_replaced, true));
        self.replaced += usize::from(is_new);
        is_new
    }

    /// The node must be later than all members.
    pub fn insert(&mut self, node: NodeId, signature: &[Block<B>]) {
        let length = signature.len();
        if self.replaced * 4 > self.members.len() {
            self.drop_replaced(length);
        }
        // Most have few members, and should not pay for more.
        if self.signatures.len() + length > self.signatures.capacity() {
            self.signatures.reserve_exact(length * (self.members.len() / 2).max(2));
        }
        self.members.push(Member { node, is_replaced: false });
        self.signatures.extend_from_slice(signature);
        if self.members.len() > FAN_OUT.pow(self.levels.len() as u32 + 1) {
            self.summarise(length);
        } else {
            self.note(self.members.len() - 1, length);
        }
    }

    fn drop_replaced(&mut self, length: usize) {
        let mut kept = 0;
        for (index, _) in self.members.iter().enumerate().filter(|(_, member)| !member.is_replaced) {
            self.signatures.copy_within(index * length..(index + 1) * length, kept * length);
            kept += 1;
        }
        self.members.retain(|member| !member.is_replaced);
        self.signatures.truncate(kept * length);
        self.replaced = 0;
        self.summarise(length);
    }

    fn summarise(&mut self, length: usize) {
        let height = (self.members.len().max(2) - 1).ilog(FAN_OUT);
        self.levels = (0..height).map(|_| Summaries { least: Vec::new(), greatest: Vec::new() }).collect();
        for index in (0..self.members.len()).take_while(|_| height > 0) {
            self.note(index, length);
        }
    }

    fn note(&mut self, index: usize, length: usize) {
        let signature = &self.signatures[index * length..][..length];
        let mut run = index;
        for Summaries { least, greatest } in &mut self.levels {
            run /= FAN_OUT;
            if least.len() == run * length {
                least.extend_from_slice(signature);
                greatest.extend_from_slice(signature);
            }
            for ((least, greatest), own) in
                least[run * length..].iter_mut().zip(&mut greatest[run * length..]).zip(signature)
            {
                (*least, *greatest) = (B::minima(*least, *own), B::maxima(*greatest, *own));
            }
        }
    }
}

#[inline(always)]
fn is_beside<B: Bound, const ABOVE: bool>(other: &[Block<B>], signature: &[Block<B>]) -> bool {
    if ABOVE { dominates(other, signature) } else { dominates(signature, other) }
}

#[multiversion(targets("x86_64+avx2"))]
fn compare<B: Bound>(
    chain: &Antichain<B>,
    new: Signed<B>,
    first: usize,
    victims: &mut Vec<NodeId>,
    simulation: &mut Simulation<B>,
) -> bool {
    // A replaced member may cover too, since what replaced it does.
    if chain.find::<true>(new, first, |_, old| simulation.confirms::<true>(new, old)) {
        return true;
    }
    chain.find::<false>(new, first, |member, old| {
        victims.extend((!member.is_replaced && simulation.confirms::<false>(new, old)).then_some(member.node));
        false
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::{Random, seeds};

    #[test]
    fn it_answers_as_a_plain_list_does() {
        for seed in seeds(12) {
            let random = &mut Random::new(seed);
            let mut chain = Antichain::default();
            let mut list = Vec::new();
            let noise = 1 + 3 * (seed % 4);
            let mut longest = 0;
            for node in 0..1500 {
                // Near a falling line, so that most are apart.
                let along = node as u64 + random.between(0, 40);
                let mut signature = [[0_i16; 16]; 2];
                (signature[0][3], signature[1][9]) = (along as i16, random.between(0, noise) as i16 - along as i16);
                let since = if random.chance(20) { node / 2 } else { 0 };
                let new = Signed { packed: &[], signature: &signature, key_length: 2 };
                let found = |is_above: bool| {
                    let first = chain.members.partition_point(|member| member.node < since);
                    let mut all = Vec::new();
                    let note = |member: Member, _: &[Block<i16>]| {
                        all.extend((is_above || !member.is_replaced).then_some(member.node));
                        false
                    };
                    let _ = if is_above {
                        chain.find::<true>(new, first, note)
                    } else {
                        chain.find::<false>(new, first, note)
                    };
                    all
                };
                let victims = found(false);
                let recent = || list.iter().filter(|(own, _): &&(NodeId, [_; 2])| *own >= since);
                let is_covered = recent().any(|(_, other)| dominates(other, &signature));
                assert_eq!(!found(true).is_empty(), is_covered, "seed {seed}");
                if is_covered {
                    continue;
                }
                let dominated = recent().rev().filter(|(_, other)| dominates(&signature, other));
                assert_eq!(victims, Vec::from_iter(dominated.map(|(id, _)| *id)), "seed {seed}");
                assert!(victims.iter().all(|victim| chain.replace(*victim) && !chain.replace(*victim)));
                list.retain(|(id, _)| !victims.contains(id));
                list.push((node, signature));
                chain.insert(node, &signature);
                longest = longest.max(list.len());
            }
            assert!(longest > FAN_OUT * FAN_OUT || noise > 4);
        }
    }
}
