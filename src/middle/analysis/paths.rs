//! Paths between the blocks of one procedure, leaving out those that need a GOTO or a LONGJUMP.

use crate::ir::{BlockId, Procedure, Table};

/// For each block, those of `blocks` that jump to it.
pub fn predecessors(
    procedure: &Procedure,
    blocks: impl IntoIterator<Item = BlockId>,
) -> Table<BlockId, Vec<BlockId>> {
    let mut predecessors = procedure.blocks.map(|_| Vec::new());
    for block in blocks {
        for successor in procedure.blocks[block].terminator.successors() {
            predecessors[successor].push(block);
        }
    }
    predecessors
}

/// The marked blocks, and all that lie on a path from one to another.
pub fn blocks_between(
    procedure: &Procedure,
    marked: &Table<BlockId, bool>,
) -> Table<BlockId, bool> {
    let spread = |edges: Table<BlockId, Vec<BlockId>>| {
        let mut reached = marked.clone();
        let mut pending: Vec<_> = marked.ids().filter(|&block| marked[block]).collect();
        while let Some(block) = pending.pop() {
            let next = edges[block].iter().copied();
            pending.extend(next.filter(|&next| !std::mem::replace(&mut reached[next], true)));
        }
        reached
    };
    let after = spread(procedure.blocks.map(|block| block.terminator.successors()));
    let before = spread(predecessors(procedure, marked.ids()));
    marked.ids().map(|block| after[block] && before[block]).collect()
}
