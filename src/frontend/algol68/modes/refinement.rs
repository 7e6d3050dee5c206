//! Finds the equivalent nodes of a graph of modes, by partition refinement.
//!
//! All nodes start in one class. A class splits when its nodes differ in their shape or in the
//! classes of their parts. Only the users of a node that has moved are looked at again.

use super::{Mode, ModeId};
use rustc_hash::FxHashMap;

/// How many parts may be looked at, which takes a few seconds.
const BUDGET: usize = 20_000_000;

/// For each node, the nodes that it is a part of.
pub fn users(shapes: &[Mode]) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); shapes.len()];
    for (node, shape) in shapes.iter().enumerate() {
        shape.children().into_iter().for_each(|child| users[child.0 as usize].push(node));
    }
    users
}

/// Gives each node's class, or nothing if that would take too long.
pub fn classes(shapes: &[Mode]) -> Option<Vec<usize>> {
    let users = users(shapes);
    let mut classes = vec![0; shapes.len()];
    let mut sizes = vec![shapes.len()];
    let mut doubtful: Vec<usize> = (0..shapes.len()).collect();
    let mut budget = BUDGET;
    while !doubtful.is_empty() {
        let mut groups: FxHashMap<(usize, Mode), Vec<usize>> = FxHashMap::default();
        let mut doubted: FxHashMap<usize, usize> = FxHashMap::default();
        for &node in &doubtful {
            budget = budget.checked_sub(1 + shapes[node].children().len())?;
            let signature = shapes[node].map(|child| ModeId(classes[child.0 as usize] as u32));
            groups.entry((classes[node], signature)).or_default().push(node);
            *doubted.entry(classes[node]).or_default() += 1;
        }
        let mut groups: Vec<_> = groups.into_iter().map(|(key, nodes)| (key.0, nodes)).collect();
        groups.sort_unstable_by_key(|(_, nodes)| (std::cmp::Reverse(nodes.len()), nodes[0]));
        // A doubtful node has a part in a new class, so it differs from all that are not doubtful.
        // If a whole class is doubtful, its largest group stays.
        doubted.retain(|&class, &mut count| count == sizes[class]);
        doubtful.clear();
        for (class, nodes) in groups {
            if doubted.remove(&class).is_none() {
                sizes[class] -= nodes.len();
                sizes.push(nodes.len());
                for node in nodes {
                    classes[node] = sizes.len() - 1;
                    doubtful.extend(&users[node]);
                }
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
    }
    Some(classes)
}
