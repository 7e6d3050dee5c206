//! Chooses where each Algol 68 case runs.
//!
//! Every case runs on the host at two levels, and in one other configuration that its name picks.
//! A third of them also run under Wine. With `BCPL_EVERYWHERE` set, it runs in them all.

use super::case::Case;
use super::targets::{self, Capability, System, Target};
use super::{Configuration, meets_needs};

/// The only board with room for every case.
const BOARD: &str = "mps2-an385";
const WINDOWS: &str = "x86_64-windows";

pub fn configurations(case: &Case) -> Vec<Configuration> {
    let mut chosen = vec![on_host("64-O0", &["-O0"]), on_host("64-O2", &["-O2"])];
    if !case.directive("error").is_empty() {
        return chosen;
    }
    let mut others = Vec::new();
    // A case that needs `time` allocates too often to collect at every allocation.
    if !case.directive("needs").iter().any(|need| need == "time") {
        others.push(on_host("collecting-O0", &["-O0", "--collect-always"]));
        others.push(on_host("collecting-O2", &["-O2", "--collect-always"]));
    }
    if case.holds_at(32) {
        others.push(on_host("32-O0", &["-O0", "--cell-bits=32"]));
        others.push(on_host("32-O2", &["-O2", "--cell-bits=32"]));
    }
    others.extend(targets::all().iter().filter(|target| suits(case, target)).map(|target| {
        let options = vec![format!("--target={}", target.name)];
        Configuration {
            name: target.name.to_owned(),
            options,
            on_board: target.is_board(),
            runner: None,
        }
    }));
    if std::env::var_os("BCPL_EVERYWHERE").is_none() && !others.is_empty() {
        let hash = crc32fast::hash(case.name.as_bytes()) as usize;
        let turn = others[hash % others.len()].name.clone();
        others.retain(|it| it.name == turn || (it.name == WINDOWS && hash.is_multiple_of(3)));
    }
    chosen.append(&mut others);
    chosen
}

fn on_host(name: &str, options: &[&str]) -> Configuration {
    let options = options.iter().map(|&option| option.to_owned()).collect();
    Configuration { name: format!("host-{name}"), options, on_board: false, runner: None }
}

fn suits(case: &Case, target: &Target) -> bool {
    let is_chosen = target.platform.system == System::Linux
        || [BOARD, WINDOWS, "wasm32-wasi"].contains(&target.name);
    is_chosen
        && meets_needs(case, target)
        && (!case.uses_coroutines || target.platform.has(Capability::Coroutines))
}
