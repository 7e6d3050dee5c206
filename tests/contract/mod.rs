//! Holds the Rust, the C and the BCPL to one contract: the one in `src/ir/runtime.rs`.

use crate::driver::{Settings, testing};
use crate::frontend::bcpl::BUILT_IN_FILES;
use crate::ir::runtime::{EntryKind, Fault, Function, Helper, HelperCell, Named, PREFIX, Pointer};
use crate::ir::{CFunction, External, Variable};
use crate::target::Target;
use std::path::{Path, PathBuf};

/// Each manifest by which the library mirrors a constant of `runtime.h`.
const MIRRORED: [(&str, &str); 6] = [
    ("stack.overflow.fault", "BCPL_STACK_OVERFLOW"),
    ("open.to.read", "BCPL_READ"),
    ("open.to.write", "BCPL_WRITE"),
    ("open.to.append", "BCPL_APPEND"),
    ("open.to.update", "BCPL_UPDATE"),
    ("open.to.update.or.create", "BCPL_UPDATE_OR_CREATE"),
];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn without_comments(text: &str) -> String {
    let code = text.lines().filter(|line| !line.starts_with('#'));
    let lines = code.map(|line| line.split("//").next().unwrap_or_default());
    lines.collect::<Vec<_>>().join("\n")
}

fn header() -> String {
    let headers = ["runtime-c/runtime.h", "runtime-c/sdl/sdl.h"];
    without_comments(&headers.map(|it| std::fs::read_to_string(in_project(it)).unwrap()).concat())
}

/// The constants of one of the header's enumerations, in order from 0.
fn enumeration(header: &str, first: &str) -> Vec<String> {
    let list = header.split(['{', '}']).find(|list| list.trim().starts_with(first)).unwrap();
    assert!(!list.contains('='), "a constant has a number of its own: {list}");
    list.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// The declaration that has `symbol` before `follower`, on one line.
fn declaration(header: &str, symbol: &str, follower: char) -> String {
    let is_it = |text: &&str| {
        [' ', '*'].iter().any(|before| text.contains(&format!("{before}{symbol}{follower}")))
    };
    let found = header.split_inclusive(';').find(is_it);
    let words = found.unwrap_or_else(|| panic!("runtime.h does not declare {symbol}"));
    words.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A C function of the header, with its types as the library would write them.
fn prototype(header: &str, symbol: &str) -> CFunction {
    let text = declaration(header, symbol, '(').replace("_Noreturn ", "");
    let (head, parameters) = text.trim_end_matches([';', ')']).split_once('(').unwrap();
    let type_of = |declared: &str| match declared.contains('*') {
        true => "pointer".to_owned(),
        false => declared.split_whitespace().next().unwrap().to_owned(),
    };
    let parameters: Vec<_> = parameters.split(',').map(type_of).collect();
    match External::parse(&format!("{} {symbol}({})", type_of(head), parameters.join(", "))) {
        Ok(External::Typed(function)) => function,
        other => panic!("{text}: {other:?}"),
    }
}

/// The value of a manifest of `machine.b` that is a number, or follows one in its line.
fn manifest(name: &str) -> usize {
    let text = BUILT_IN_FILES.iter().find(|file| file.0 == "machine.b").unwrap().1;
    for line in without_comments(text).lines() {
        let mut value = None;
        for item in line.trim_start_matches(['{', ' ']).split(';') {
            let (declared, given) =
                item.split_once('=').map_or((item, None), |(a, b)| (a, Some(b)));
            value = given.map_or(value.map(|last| last + 1), |given| given.trim().parse().ok());
            if declared.trim() == name {
                return value.unwrap();
            }
        }
    }
    panic!("machine.b does not declare {name}")
}

#[test]
fn faults_have_the_same_numbers_in_rust_and_c() {
    let names: Vec<_> = Fault::ALL.iter().map(|fault| fault.name()).collect();
    assert_eq!(enumeration(&header(), names[0]), names);
    assert!(Fault::ALL.iter().enumerate().all(|(number, &fault)| fault as usize == number));
}

#[test]
fn the_library_mirrors_the_constants_of_c() {
    let header = header();
    let lists = [Fault::ALL[0].name(), "BCPL_READ"].map(|first| enumeration(&header, first));
    for (name, constant) in MIRRORED {
        let number = lists.iter().find_map(|list| list.iter().position(|it| it == constant));
        assert_eq!(Some(manifest(name)), number, "{name}");
    }
}

#[test]
fn c_declares_what_compiled_code_uses_and_defines() {
    let header = header();
    for function in Function::ALL {
        let never_returns = declaration(&header, function.name(), '(').contains("_Noreturn");
        assert_eq!(never_returns, function.never_returns(), "{function:?}");
    }
    for pointer in Pointer::ALL {
        assert!(
            declaration(&header, pointer.name(), ';').contains(&format!("*{}", pointer.name()))
        );
    }
    for entry in EntryKind::ALL {
        let words = vec!["word"; entry.parameters()].join(", ");
        let expected = External::parse(&format!("void {}({words})", entry.name()));
        assert_eq!(Ok(External::Typed(prototype(&header, entry.name()))), expected);
    }
}

#[test]
fn the_library_calls_c_with_the_types_that_c_declares() {
    let (header, mut compared) = (header(), 0);
    for (name, text) in BUILT_IN_FILES {
        let code = without_comments(text);
        for string in code.split('"').filter(|text| text.contains(PREFIX) && !text.contains('\n')) {
            let Ok(External::Typed(function)) = External::parse(string) else {
                panic!("{name} declares {string:?} without its types");
            };
            assert_eq!(function, prototype(&header, &function.symbol), "{name}");
            compared += 1;
        }
    }
    assert!(compared > Function::ALL.len(), "only {compared} prototypes were found");
}

/// A board's library has every optional part, given `--checks`.
#[test]
fn the_library_defines_every_helper() {
    let target = Target::find("mps2-an385").unwrap().unwrap();
    let cell = target.cell(None).unwrap();
    let mut settings = Settings::new(target, cell);
    settings.code.checks = true;
    let program = testing::linked(&settings, &[in_project("examples/hello.b")]).unwrap();
    for &helper in Helper::ALL {
        assert!(program.helper(helper).is_some(), "{helper:?}");
    }
    for entry in EntryKind::ALL {
        let procedure = &program.module.procedures[program.helper(entry.helper()).unwrap()];
        assert_eq!(procedure.parameters.len(), entry.parameters(), "{entry:?}");
    }
    for &cell in HelperCell::ALL {
        let found = program.helper_cell(cell);
        assert!(matches!(found, Variable::Static(id) if program.is_library_static(id)));
    }
}
