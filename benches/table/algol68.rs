//! The tables for Algol 68: against C, against Algol 68 Genie, and the cost of building.

use super::measure::{Job, race};
use super::{BCPL, CLANG, benches, build, row};
use std::path::{Path, PathBuf};

const GENIE: &str = "a68g";
/// Genie would take minutes over a kernel, so for it each does this fraction of its rounds.
const GENIE_SHARE: u64 = 50;
const LARGE_LINES: usize = 5000;

fn kernels() -> Vec<PathBuf> {
    let files = std::fs::read_dir(benches().join("algol68/kernels")).expect("the kernels");
    let mut sources: Vec<_> = files.map(|file| file.expect("a kernel").path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "a68"));
    sources.sort();
    sources
}

fn name_of(source: &Path) -> String {
    source.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn geometric_mean(ratios: &[f64]) -> Option<f64> {
    Some((ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp())
}

/// Runs the jobs on one input, and returns the time of each other job over the first's.
fn ratios(jobs: Vec<Job>, input: &Path, runs: usize) -> Vec<f64> {
    let jobs: Vec<_> = jobs.into_iter().map(|job| job.reading(input.to_owned())).collect();
    let costs = race(&jobs, runs);
    assert!(costs.iter().all(|cost| cost.output == costs[0].output), "they differ on {input:?}");
    costs[1..].iter().map(|cost| cost.seconds / costs[0].seconds).collect()
}

pub fn against_c() {
    println!("| Algol 68 kernel | Checked ÷ C | `--unchecked` ÷ C |\n|---|---|---|");
    let (mut checked, mut unchecked) = (Vec::new(), Vec::new());
    for source in kernels() {
        let jobs = vec![
            build(CLANG, &[], &source.with_extension("c"), "c"),
            build(BCPL, &["build"], &source, "checked"),
            build(BCPL, &["build", "--unchecked"], &source, "unchecked"),
        ];
        let found = ratios(jobs, &source.with_extension("in"), 3);
        checked.push(found[0]);
        unchecked.push(found[1]);
        row(&name_of(&source), [Some(found[0]), Some(found[1])]);
    }
    row("**Geometric mean**", [geometric_mean(&checked), geometric_mean(&unchecked)]);
}

/// How many times as long Genie takes over a program.
fn genie_ratio(source: &Path, input: &Path) -> f64 {
    let path = source.to_str().expect("a UTF-8 path");
    let genie = Job::new(GENIE, &["--no-warnings", "--heap", "512M", "--stack", "64M", path]);
    ratios(vec![build(BCPL, &["build"], source, "ours"), genie], input, 2)[0]
}

pub fn against_genie() {
    if std::process::Command::new(GENIE).arg("--version").output().is_err() {
        return println!(
            "\nThere is no table against Genie, because `{GENIE}` is not installed.\n"
        );
    }
    println!("\n| Algol 68 program | Genie ÷ `bcpl` |\n|---|---|");
    let (input, mut all) = (Path::new("input"), Vec::new());
    for source in kernels() {
        // A kernel's last number is its count of rounds.
        let text = std::fs::read_to_string(source.with_extension("in")).expect("an input");
        let (sizes, rounds) = text.trim().rsplit_once(' ').expect("sizes and rounds");
        let rounds = rounds.parse::<u64>().expect("a count").div_ceil(GENIE_SHARE);
        std::fs::write(input, format!("{sizes} {rounds}\n")).expect("a scratch file");
        all.push(genie_ratio(&source, input));
        row(&name_of(&source), [all.last().copied()]);
    }
    row("**Geometric mean**", [geometric_mean(&all)]);

    let library = |name: &str| benches().join(format!("algol68/library/{name}.a68"));
    let writer = library("printf");
    let numbers =
        std::process::Command::new(BCPL).args(["run", "--no-cache"]).arg(&writer).output();
    std::fs::write(input, numbers.expect("the numbers").stdout).expect("a scratch file");
    for (title, source) in [
        ("A million numbers through `printf`", writer),
        ("A million numbers through `read`", library("read")),
        ("10,000 digits of π and of e", library("digits")),
    ] {
        row(title, [Some(genie_ratio(&source, input))]);
    }
}

/// A program of about so many lines, made of routines that each call the one before.
fn large_program(lines: usize) -> String {
    let mut text = String::from("PROC p0 = (INT n, STRING s) INT: n;\n");
    let count = lines / 10;
    for i in 1..=count {
        text += &format!(
            "MODE M{i} = STRUCT (INT key, REAL weight);\n\
             PROC p{i} = (INT n, STRING s) INT:\n   BEGIN\n\
             \x20     [1:n] M{i} row; INT sum := {i};\n\
             \x20     FOR k TO n DO row[k] := (k * {i}, k / 2) OD;\n\
             \x20     FOR k TO n WHILE sum < 100000\n\
             \x20     DO sum +:= (ODD k | key OF row[k] | ENTIER weight OF row[k]) OD;\n\
             \x20     STRING t = (UPB s < 9 | s + \"x\" | s[2:]);\n\
             \x20     (sum + p{}(n, t)) MOD 1000\n   END;\n",
            i - 1
        );
    }
    text + &format!("print(p{count}(5, \"\"))\n")
}

pub fn builds() {
    let write = |name: &str, text: &str| std::fs::write(name, text).expect("a scratch file");
    write("hello.b", "GET \"LIBHDR\"\nLET START() BE WRITES(\"Hello*N\")\n");
    write("hello.a68", "print((\"Hello\", newline))\n");
    write("format.a68", "FOR i TO 9 DO printf(($g(0)x, zd.3dl$, i, sqrt(i))) OD\n");
    write("large.a68", &large_program(LARGE_LINES));
    write("huge.a68", &large_program(10 * LARGE_LINES));

    println!("\n| Algol 68 build | Time | Memory |\n|---|---|---|");
    let compare = |name: &str, words: &[&str], source: &str, baseline: &str, runs| {
        let costs =
            race(&[source, baseline].map(|it| Job::new(BCPL, &[words, &[it]].concat())), runs);
        let (time, memory) =
            (costs[0].seconds / costs[1].seconds, costs[0].kilobytes / costs[1].kilobytes);
        row(name, [Some(time), Some(memory)]);
    };
    let (cached, building) = (["build", "-o", "ours"], ["build", "-o", "ours", "--no-cache"]);
    compare("Hello world ÷ BCPL's", &building, "hello.a68", "hello.b", 9);
    compare("A loop with `printf` ÷ BCPL's hello world", &building, "format.a68", "hello.b", 5);
    compare("Hello world ÷ BCPL's, both from the cache", &cached, "hello.a68", "hello.b", 9);
    compare("Ten times the lines, `check`", &["check"], "huge.a68", "large.a68", 3);
    let unoptimised = [&building[..], &["-O0"]].concat();
    compare("Ten times the lines, `-O0`", &unoptimised, "huge.a68", "large.a68", 2);
}
