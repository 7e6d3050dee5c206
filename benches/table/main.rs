//! Prints the table of the manual's performance page: `cargo bench`, or `cargo bench -- run` or
//! `-- build` for one half.
//!
//! Every figure is a ratio of CPU times, or of peak memory. The two sides run turn about, and the
//! least of several runs counts.

mod large_program;
mod measure;

use large_program::Language;
use measure::{Cost, Job, race};
use std::path::{Path, PathBuf};

const BCPL: &str = env!("CARGO_BIN_EXE_bcpl");
const CLANG: &str = if cfg!(feature = "llvm22") { "clang-22" } else { "clang-19" };
const LARGE_LINES: usize = 10_000;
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
    if wants("build") {
        builds();
    }
}

fn benches() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches")
}

fn build(compiler: &str, flags: &[&str], source: &Path, output: &str) -> Job {
    let source = source.to_str().expect("a UTF-8 path");
    Job::new(compiler, &[flags, &[source, "-O2", "-o", output]].concat()).run();
    Job::new(&format!("./{output}"), &[])
}

fn kernels() {
    let files = std::fs::read_dir(benches().join("kernels")).expect("the kernels");
    let mut sources: Vec<_> = files.map(|file| file.expect("a kernel").path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "b"));
    sources.sort();
    println!(
        "| Kernel | 64-bit cells ÷ C | 32-bit cells ÷ C | `--checks` ÷ unchecked |\n|---|---|---|---|"
    );
    let mut columns = [Vec::new(), Vec::new(), Vec::new()];
    for source in sources {
        let text = std::fs::read_to_string(&source).expect("a kernel");
        let mut jobs = vec![
            build(CLANG, &[], &source.with_extension("c"), "c"),
            build(BCPL, &["build"], &source, "wide"),
            build(BCPL, &["build", "--checks"], &source, "checked"),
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
        let ratios = [ratio(1, 0), ratio(3, 0), ratio(2, 1)];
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

fn builds() {
    let write = |name: &str, text: &str| std::fs::write(name, text).expect("a scratch file");
    write("large.b", &large_program::generate(LARGE_LINES, Language::Bcpl));
    write("large.c", &large_program::generate(LARGE_LINES, Language::C));
    write("huge.b", &large_program::generate(10 * LARGE_LINES, Language::Bcpl));
    write("hello.b", "GET \"LIBHDR\"\nLET START() BE WRITES(\"Hello*N\")\n");
    write("hello.c", "#include <stdio.h>\nint main(void) { fputs(\"Hello\\n\", stdout); }\n");
    let ours = |source: &str, level: Option<&str>| match level {
        Some(level) => Job::new(BCPL, &["build", source, level, "-o", "ours"]),
        None => Job::new(BCPL, &["check", source]),
    };
    let clang = |source, level: Option<&str>| {
        Job::new(CLANG, &[source, level.unwrap_or("-fsyntax-only"), "-o", "twin"])
    };
    let ratios =
        |of: &Cost, to: &Cost| [Some(of.seconds / to.seconds), Some(of.kilobytes / to.kilobytes)];

    println!(
        "| Build | Time ÷ clang | Memory ÷ clang | Time, ten times the lines | Memory, ten times the lines |"
    );
    println!("|---|---|---|---|---|");
    for (name, level, runs) in
        [("`check`", None, 15), ("`-O0`", Some("-O0"), 5), ("`-O2`", Some("-O2"), 3)]
    {
        let costs = race(&[ours("large.b", level), clang("large.c", level)], runs);
        if level.is_some() {
            let [ours, twin] =
                ["./ours", "./twin"].map(|program| Job::new(program, &[]).run().output);
            assert!(ours == twin, "the large program differs from its twin");
        }
        let huge = race(&[ours("huge.b", level)], runs.div_ceil(3));
        let ([time, memory], [growth, memory_growth]) =
            (ratios(&costs[0], &costs[1]), ratios(&huge[0], &costs[0]));
        row(&format!("10,000 lines, {name}"), [time, memory, growth, memory_growth]);
    }
    let costs = race(&[ours("hello.b", Some("-O2")), clang("hello.c", Some("-O2"))], 15);
    let [time, memory] = ratios(&costs[0], &costs[1]);
    row("Hello world, `-O2`", [time, memory, None, None]);
}
