//! Recognises a procedure on which LLVM's optimiser would take far more than proportional time.
//!
//! What costs most is a long chain of branches, a long block, or a great many paths that meet. An
//! interpreter with some hundreds of cases is large, but has none of those.

use crate::ir::{Procedure, Terminator};

const LONGEST_CHAIN_OF_BLOCKS: usize = 4000;
const LONGEST_BLOCK: usize = 12_000;
const MOST_CASES: usize = 2500;
const MOST_BLOCKS: usize = 25_000;

/// Says, as a phrase, what makes a procedure huge, if it is.
pub fn reason(procedure: &Procedure) -> Option<String> {
    let order = procedure.blocks_in_order(&[]);
    if order.len() > MOST_BLOCKS {
        return Some(format!("it has more than {MOST_BLOCKS} basic blocks"));
    }
    // Each block comes before its successors, so a jump back round a loop lengthens no chain.
    let mut chain_before = procedure.blocks.map(|_| 0);
    for id in order {
        let (block, chain) = (&procedure.blocks[id], chain_before[id] + 1);
        if chain > LONGEST_CHAIN_OF_BLOCKS {
            return Some(format!("a path has more than {LONGEST_CHAIN_OF_BLOCKS} basic blocks"));
        }
        if block.instructions.len() > LONGEST_BLOCK {
            return Some(format!("a basic block has more than {LONGEST_BLOCK} operations"));
        }
        let mut successors = block.terminator.successors();
        successors.iter().for_each(|&next| chain_before[next] = chain.max(chain_before[next]));
        if let Terminator::Switch { .. } = block.terminator {
            successors.sort_unstable();
            successors.dedup();
            if successors.len() > MOST_CASES {
                return Some(format!("a switch has more than {MOST_CASES} arms"));
            }
        }
    }
    None
}
