//! Prints the tables of the manual's performance page. `cargo bench` prints them all, and
//! `cargo bench -- run`, `-- build`, `-- algol68` or `-- genie` prints one part.
//!
//! Every figure is a ratio of CPU times, or of peak memory. The two sides run turn about, and the
//! least of several runs counts.

mod algol68;
mod builds;
mod large_program;
mod measure;

use measure::{Job, race};
use std::path::{Path, PathBuf};

const BCPL: &str = env!("CARGO_BIN_EXE_bcpl");
const CLANG: &str = if cfg!(feature = "llvm22") { "clang-22" } else { "clang-19" };
/// What gives clang the instructions that our programs choose at start-up. Fusing multiplications
/// with additions would change the results.
const AIDED_C: &[&str] =
    if cfg!(target_arch = "x86_64") { &["-march=x86-64-v3", "-ffp-contract=off"] } else { &[] };
const COROUTINE_TRIPS: &str = "100000000";

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wants = |half: &str| wanted.is_empty() || wanted.iter().any(|word| word == half);
    let scratch = tempfile::tempdir().expect("a scratch folder");
    std::env::set_current_dir(scratch.path()).expect("the scratch folder");
    if wants("run") {
        kernels();
        coroutines();
    }
    if wants("algol68") {
        algol68::against_c();
        algol68::builds();
    }
    if wants("genie") {
        algol68::against_genie();
    }
    if wants("build") {
        builds::large();
        builds::small();
    }
}

fn benches() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches")
}

/// Builds a program, at `-O2` unless the flags give a level, and returns the job that runs it.
fn build(compiler: &str, flags: &[&str], source: &Path, output: &str) -> Job {
    let source = source.to_str().expect("a UTF-8 path");
    let level: &[_] = if flags.iter().any(|flag| flag.starts_with("-O")) { &[] } else { &["-O2"] };
    let libraries: &[_] = if compiler == CLANG { &["-lm"] } else { &[] };
    Job::new(compiler, &[flags, level, &[source, "-o", output], libraries].concat()).run();
    Job::new(&format!("./{output}"), &[])
}

fn kernels() {
    let files = std::fs::read_dir(benches().join("kernels")).expect("the kernels");
    let mut sources: Vec<_> = files.map(|file| file.expect("a kernel").path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "b"));
    sources.sort();
    println!(
        "| Kernel | 64-bit cells ÷ C | 32-bit cells ÷ C | 64-bit cells ÷ C for x86-64-v3 \
         | `--checks` ÷ plain | `-g` ÷ plain | `-O1` ÷ plain |\n|---|---|---|---|---|---|---|"
    );
    let mut columns: [Vec<f64>; 6] = Default::default();
    for source in sources {
        let text = std::fs::read_to_string(&source).expect("a kernel");
        let mut jobs = vec![
            build(CLANG, &[], &source.with_extension("c"), "c"),
            build(BCPL, &["build"], &source, "wide"),
            build(BCPL, &["build", "--checks"], &source, "checked"),
            build(BCPL, &["build", "-g"], &source, "debug"),
            build(CLANG, AIDED_C, &source.with_extension("c"), "aided"),
            build(BCPL, &["build", "-O1"], &source, "quick"),
        ];
        if !text.contains("// cells: 64\n") {
            jobs.push(build(BCPL, &["build", "--cell-bits", "32"], &source, "narrow"));
        }
        let jobs: Vec<_> =
            jobs.into_iter().map(|job| job.reading(source.with_extension("in"))).collect();
        let costs = race(&jobs, 5);
        assert!(
            costs.iter().all(|cost| cost.output == costs[0].output),
            "{source:?} differs from its twin"
        );
        let ratio =
            |of: usize, to: usize| costs.get(of).map(|cost| cost.seconds / costs[to].seconds);
        let ratios = [ratio(1, 0), ratio(6, 0), ratio(1, 4), ratio(2, 1), ratio(3, 1), ratio(5, 1)];
        columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.extend(ratio));
        row(&source.file_stem().unwrap_or_default().to_string_lossy(), ratios);
    }
    let mean = |column: Vec<f64>| {
        (column.iter().map(|ratio| ratio.ln()).sum::<f64>() / column.len() as f64).exp()
    };
    row("**Geometric mean**", columns.map(|column| Some(mean(column))));
}

fn row<const N: usize>(name: &str, ratios: [Option<f64>; N]) {
    let cells = ratios.map(|ratio| ratio.map_or("–".to_owned(), |ratio| format!("{ratio:.2}")));
    println!("| {name} | {} |", cells.join(" | "));
}

fn coroutines() {
    std::fs::write("trips", COROUTINE_TRIPS).expect("a scratch file");
    let jobs = [
        build(BCPL, &["build"], &benches().join("coroutines.b"), "coroutines"),
        build(CLANG, &[], &benches().join("calls.c"), "calls"),
    ];
    let costs = race(&jobs.map(|job| job.reading("trips".into())), 5);
    println!(
        "\nA coroutine round trip takes {:.1} uninlined calls.\n",
        costs[0].seconds / costs[1].seconds
    );
}
