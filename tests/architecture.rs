//! Holds the source to the layers that `docs/architecture.md` describes.

pub mod support;

use std::collections::BTreeMap;
use std::path::Path;
use support::project_path;

/// For each folder of `src` in the page's table, the folders that it may use.
fn layers() -> BTreeMap<String, Vec<String>> {
    let page = std::fs::read_to_string(project_path("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| *line != "| Folder | Job | Uses |").skip(2);
    let quoted = |cell: &str| cell.split('`').skip(1).step_by(2).map(str::to_owned).collect();
    let rows = table.take_while(|line| line.starts_with('|')).map(|row| {
        let cells: Vec<Vec<String>> = row.split('|').map(quoted).collect();
        (cells[1][0].clone(), cells[3].clone())
    });
    rows.collect()
}

/// Each file in a folder of `src`, by its path from `src`, with its text.
fn files(folder: &str) -> Vec<(String, String)> {
    let (root, mut found) = (project_path("src"), Vec::new());
    let mut pending = vec![root.join(folder)];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let name = path.strip_prefix(&root).unwrap().display().to_string();
            found.push((name, std::fs::read_to_string(&path).unwrap()));
        }
    }
    assert!(!found.is_empty(), "src/{folder} is empty");
    found
}

/// A Rust file without its comments and its unit tests, which may use anything.
fn code_of(text: &str) -> String {
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// Reads the path or the tree of paths at the start of `text`, and gives what follows it.
fn read_paths<'a>(text: &'a str, mut path: Vec<&'a str>, paths: &mut Vec<String>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = read_paths(rest, path.clone(), paths);
            rest = rest.trim_start_matches(|it| !",}".contains(it)).trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let rest = text.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
    match &text[..text.len() - rest.len()] {
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        "self" => {}
        name => path.push(name),
    }
    match rest.strip_prefix("::") {
        Some(rest) => read_paths(rest, path, paths),
        None => {
            paths.push(path.join("/"));
            rest
        }
    }
}

/// Everything that a file names through `crate::` or `super::`, as paths from `src`.
fn imports(file: &str, code: &str) -> Vec<String> {
    let module: Vec<_> = file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
    let (mut paths, mut rest) = (Vec::new(), code);
    while let Some(start) = ["crate::", "super::"].iter().filter_map(|it| rest.find(it)).min() {
        rest = read_paths(&rest[start..], module.clone(), &mut paths);
    }
    paths
}

#[test]
fn imports_are_read_in_every_form() {
    let code = "use crate::{ir, a::{self, b as c},\n}; use super::super::d; x(crate::e::f());";
    assert_eq!(imports("p/q/r/mod.rs", code), ["ir", "a", "a/b", "p/d", "e/f"]);
}

#[test]
fn each_folder_uses_only_what_its_row_names() {
    let layers = layers();
    let layer_of = |path: &str| {
        let holders = layers.keys().filter(|folder| Path::new(path).starts_with(folder));
        holders.max_by_key(|folder| folder.len())
    };
    let mut breaches = Vec::new();
    let is_product = |file: &str| file.ends_with(".rs") && !file.ends_with("/tests.rs");
    for (file, text) in files("").iter().filter(|file| is_product(&file.0)) {
        let code = code_of(text);
        let Some(layer) = layer_of(file) else {
            // Only the crate's roots, and files that just list modules, lie outside the table.
            let is_list = code.lines().all(|line| line.is_empty() || line.starts_with("pub mod "));
            assert!(is_list || !file.contains('/'), "the table has no row for {file}");
            continue;
        };
        // The build script is a crate of its own.
        let imports = if layer == "build" { Vec::new() } else { imports(file, &code) };
        for path in imports {
            let is_allowed =
                |used: &String| used == layer || used == "base" || layers[layer].contains(used);
            let is_named = layers[layer].iter().any(|it| {
                !layers.contains_key(it) && Path::new(&path).starts_with(it.replace("::", "/"))
            });
            if !is_named && !layer_of(&path).is_some_and(is_allowed) {
                breaches.push(format!("{file} uses {path}"));
            }
        }
        assert!(!code.contains("use crate as"), "{file} hides its imports");
        if layer != "backend" && code.contains("inkwell") {
            breaches.push(format!("{file} uses inkwell"));
        }
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn no_layers_depend_on_each_other() {
    let mut layers = layers();
    assert!(layers.keys().all(|folder| project_path("src").join(folder).is_dir()));
    while !layers.is_empty() {
        let is_lowest = |uses: &Vec<String>| uses.iter().all(|used| !layers.contains_key(used));
        let lowest = layers.iter().find(|layer| is_lowest(layer.1)).map(|layer| layer.0.clone());
        layers.remove(&lowest.unwrap_or_else(|| panic!("there is a cycle among {layers:?}")));
    }
}

#[test]
fn the_core_has_no_word_of_a_language() {
    const WORDS: [&str; 8] =
        ["cintsys", "writef", "dialect", "modern", "classic", "tx-2", "tx2", "libhdr"];
    for (file, text) in ["ir", "middle", "backend"].into_iter().flat_map(files) {
        let text = text.to_lowercase();
        assert_eq!(WORDS.iter().find(|word| text.contains(*word)), None, "in {file}");
    }
}
