//! The tables of build times.

use crate::large_program::{self, Language};
use crate::measure::{Cost, Job, race};
use crate::{BCPL, CLANG, benches, row};

const LARGE_LINES: usize = 10_000;
const SMALL_RUNS: usize = 15;

fn write(name: &str, text: &str) {
    std::fs::write(name, text).expect("a scratch file");
}

/// A build without the cache, or `check` if there is no level.
fn ours(source: &str, level: Option<&str>) -> Job {
    match level {
        Some(level) => Job::new(BCPL, &["build", source, level, "--no-cache", "-o", "ours"]),
        None => Job::new(BCPL, &["check", source]),
    }
}

fn clang(source: &str, level: Option<&str>) -> Job {
    match level {
        Some(level) => Job::new(CLANG, &[source, level, "-o", "twin", "-lm"]),
        None => Job::new(CLANG, &[source, "-fsyntax-only"]),
    }
}

fn ratios(of: &Cost, to: &Cost) -> [Option<f64>; 2] {
    [Some(of.seconds / to.seconds), Some(of.kilobytes / to.kilobytes)]
}

pub fn large() {
    write("large.b", &large_program::generate(LARGE_LINES, Language::Bcpl));
    write("large.c", &large_program::generate(LARGE_LINES, Language::C));
    write("huge.b", &large_program::generate(10 * LARGE_LINES, Language::Bcpl));
    println!(
        "| Build | Time ÷ clang | Memory ÷ clang | Time, ten times the lines | Memory, ten times the lines |"
    );
    println!("|---|---|---|---|---|");
    let mut own_costs = Vec::new();
    for (level, runs) in [(None, 15), (Some("-O0"), 5), (Some("-O1"), 3), (Some("-O2"), 3)] {
        let costs = race(&[ours("large.b", level), clang("large.c", level)], runs);
        if level.is_some() {
            let [ours, twin] =
                ["./ours", "./twin"].map(|program| Job::new(program, &[]).run().output);
            assert!(ours == twin, "the large program differs from its twin");
        }
        let huge = race(&[ours("huge.b", level)], runs.div_ceil(3));
        let ([time, memory], [growth, memory_growth]) =
            (ratios(&costs[0], &costs[1]), ratios(&huge[0], &costs[0]));
        let name = format!("10,000 lines, `{}`", level.unwrap_or("check"));
        row(&name, [time, memory, growth, memory_growth]);
        own_costs.extend(costs.into_iter().next());
    }
    let [.., quick, full] = &own_costs[..] else { unreachable!("each level has a cost") };
    println!("\n| 10,000 lines | Ratio |\n|---|---|");
    row("`-O1` ÷ `-O2`", [Some(quick.seconds / full.seconds)]);
    row("`-O2`, elapsed time ÷ CPU time", [Some(full.elapsed / full.seconds)]);
}

/// Times a small program that uses much of the library. Each edit changes one of its messages, so
/// that only the library's object can come from the cache.
pub fn small() {
    let source = std::fs::read_to_string(benches().join("stats.b")).expect("the small program");
    std::fs::copy(benches().join("stats.c"), "stats.c").expect("its twin");
    write("stats.b", &source);
    let cached = || Job::new(BCPL, &["build", "stats.b", "-O2", "-o", "ours"]);
    cached().run();
    let edited = (0..SMALL_RUNS).map(|edit| {
        write("stats.b", &source.replace("Bad arguments", &format!("Bad arguments {edit}")));
        race(&[cached(), clang("stats.c", Some("-O2"))], 1)
    });
    let edited: Vec<_> = edited.collect();
    let least = |side: usize| edited.iter().map(|it| it[side].seconds).fold(f64::MAX, f64::min);
    let rest = race(&[ours("stats.b", Some("-O2")), cached(), ours("stats.b", None)], SMALL_RUNS);

    println!("\n| `stats.b` at `-O2` | Time |\n|---|---|");
    row("With an empty cache ÷ clang", [Some(rest[0].seconds / least(1))]);
    row("After an edit ÷ clang", [Some(least(0) / least(1))]);
    row("Unchanged ÷ `bcpl check`", [Some(rest[1].seconds / rest[2].seconds)]);
}
