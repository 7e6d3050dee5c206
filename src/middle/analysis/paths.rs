//! Paths in one procedure's control-flow graph. Computed and non-local jumps are not followed.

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

/// Returns the marked blocks, and every block on a path from one marked block to another.
pub fn blocks_between(
    procedure: &Procedure,
    marked: &Table<BlockId, bool>,
) -> Table<BlockId, bool> {
    let reachable_along = |edges: Table<BlockId, Vec<BlockId>>| {
        let mut reached = marked.clone();
        let mut pending: Vec<_> = marked.ids().filter(|&block| marked[block]).collect();
        while let Some(block) = pending.pop() {
            for &next in &edges[block] {
                if !reached[next] {
                    reached[next] = true;
                    pending.push(next);
                }
            }
        }
        reached
    };
    let after = reachable_along(procedure.blocks.map(|block| block.terminator.successors()));
    let before = reachable_along(predecessors(procedure, marked.ids()));
    marked.ids().map(|block| after[block] && before[block]).collect()
}
