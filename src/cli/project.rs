//! `bcpl.toml`: a program's files and options.
//!
//! Each key stands for an option of the command line, and is checked by the same grammar. So the
//! two cannot disagree, and a project is used by adding its options to the user's own.

use super::arguments::{Arguments, Compilation};
use super::console::Collector;
use super::{CommandError, codes, explain, settings};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::files::Files;
use crate::base::input::Input;
use crate::base::source::{Origin, Sources, Span};
use crate::driver::Settings;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, FromArgMatches};
use std::any::TypeId;
use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub const FILE_NAME: &str = "bcpl.toml";
pub const VERSION: i64 = 1;

/// The keys for the options that have only a letter. Any other option's key is its long name.
const KEYS: [(&str, char); 7] = [
    ("optimise", 'O'),
    ("debug", 'g'),
    ("include", 'I'),
    ("define", 'D'),
    ("libraries", 'l'),
    ("library-path", 'L'),
    ("linker-script", 'T'),
];
/// The subcommands whose options a project can hold.
const SUBCOMMANDS: [&str; 2] = ["build", "flash"];
/// The first folder of these lists wins, so the user's come before the project's.
const SEARCH_PATHS: [&str; 2] = ["include_dirs", "library_dirs"];
/// The options that choose a kind of output, and those that make sense for only one kind.
const KINDS: [&str; 3] = ["emit", "object", "assembly"];
const FOR_ONE_KIND: [&str; 6] = ["emit", "path", "header", "map", "size", "no_library"];

pub struct Project {
    pub files: Vec<PathBuf>,
    /// In the order of the file.
    entries: Vec<Entry>,
}

/// One use of an option.
struct Entry {
    id: String,
    /// As it would be written on the command line.
    word: OsString,
    place: Place,
}

/// The project file in `folder`, or in the nearest folder above it that has one.
pub fn find(folder: &Path, files: &dyn Files) -> Option<PathBuf> {
    folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| files.is_file(path))
}

impl Project {
    /// Reads and checks a project file. Its paths are made relative to the same folder as `path` is.
    pub fn read(path: &Path, files: &dyn Files) -> Result<(Self, Settings), Diagnostic> {
        let mut sources = Sources::default();
        let index = sources.add(path.to_owned(), Origin::Main, &Input::read(files, path)?.bytes);
        let folder = path.parent().unwrap_or(Path::new(""));
        let reader = Reader { sources: &sources, folder, files, grammar: Arguments::command() };
        let project = reader.project(&sources.file(index).text)?;
        let settings = project.settings(&reader.grammar)?;
        Ok((project, settings))
    }

    /// Adds the project to a command line, `given`, which `matches` of `subcommand` came from.
    pub fn complete(
        &self,
        given: &[OsString],
        subcommand: &Command,
        matches: &ArgMatches,
    ) -> Vec<OsString> {
        let is_given = |id: &&str| {
            has_option(subcommand, id) && matches.value_source(id) == Some(ValueSource::CommandLine)
        };
        let applies = |entry: &&Entry| {
            has_option(subcommand, &entry.id)
                && !(FOR_ONE_KIND.contains(&&*entry.id) && KINDS.iter().any(is_given))
        };
        let (after, before): (Vec<_>, Vec<_>) =
            self.entries.iter().filter(applies).partition(|it| SEARCH_PATHS.contains(&&*it.id));
        let options_end = given.iter().position(|word| word == "--").unwrap_or(given.len());
        let mut words = given[..2].to_vec();
        words.extend(self.files.iter().map(OsString::from));
        words.extend(before.iter().map(|entry| entry.word.clone()));
        words.extend_from_slice(&given[2..options_end]);
        words.extend(after.iter().map(|entry| entry.word.clone()));
        words.extend_from_slice(&given[options_end..]);
        words
    }

    /// Checks the options together. A failure is blamed on the first that cannot join those before.
    fn settings(&self, grammar: &Command) -> Result<Settings, Diagnostic> {
        let check = grammar.find_subcommand("check").expect("there is such a subcommand");
        let mut entries: Vec<_> =
            self.entries.iter().filter(|it| has_option(check, &it.id)).collect();
        // What the others may be depends on these two.
        entries.sort_by_key(|entry| !matches!(&*entry.id, "target" | "dialect"));
        settings_of(check, &entries).map_err(|error| {
            let mut prefixes = (1..=entries.len()).map(|count| &entries[..count]);
            let blame = |prefix: &[&Entry]| {
                let error = settings_of(check, prefix).err()?;
                let place = prefix.last()?.place.clone();
                Some(if error.primary.is_some() { error } else { error.at(place, "") })
            };
            prefixes.find_map(blame).unwrap_or(error)
        })
    }
}

fn has_option(subcommand: &Command, id: &str) -> bool {
    subcommand.get_arguments().any(|argument| argument.get_id() == id)
}

/// The settings that `check` would have with only these options.
fn settings_of(check: &Command, entries: &[&Entry]) -> Result<Settings, Diagnostic> {
    let problem = |message| Diagnostic::new(&codes::BAD_PROJECT, message);
    let words = entries.iter().map(|entry| entry.word.as_os_str());
    let matches = parse(check, words).map_err(problem)?;
    let compilation =
        Compilation::from_arg_matches(&matches).map_err(|it| problem(summary(&it)))?;
    let collector = Collector::default();
    settings::settings(&compilation, &matches, &collector).map_err(|error| match error {
        CommandError::Usage(message) => problem(message),
        CommandError::Failed => collector.into_diagnostics().swap_remove(0),
    })
}

fn parse<'a>(
    subcommand: &Command,
    words: impl IntoIterator<Item = &'a OsStr>,
) -> Result<ArgMatches, String> {
    let subcommand = subcommand.clone().no_binary_name(true).args_override_self(true);
    subcommand.try_get_matches_from(words).map_err(|error| summary(&error))
}

/// The first paragraph of clap's message, on one line.
fn summary(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    lines.map(str::trim).collect::<Vec<_>>().join(" ")
}

/// Turns the text of a project file into a [`Project`].
struct Reader<'a> {
    sources: &'a Sources,
    folder: &'a Path,
    files: &'a dyn Files,
    grammar: Command,
}

type Value<'a> = Spanned<DeValue<'a>>;

impl Reader<'_> {
    fn project(&self, text: &str) -> Result<Project, Diagnostic> {
        let table = DeTable::parse(text)
            .map_err(|error| self.problem(error.span().unwrap_or(0..0), error.message()))?;
        let mut pairs: Vec<_> = table.get_ref().iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let required = |name: &str, example: &str| {
            let found = pairs.iter().find(|(key, _)| key.get_ref() == name).map(|pair| pair.1);
            found.ok_or_else(|| {
                self.problem(0..0, format!("the project has no `{name}`"))
                    .help(format!("add `{name} = {example}`"))
            })
        };
        self.check_version(required("version", &VERSION.to_string())?)?;
        let mut entries = Vec::new();
        for (key, value) in
            pairs.iter().filter(|it| !matches!(&**it.0.get_ref(), "version" | "files"))
        {
            let (subcommand, option) = self.option(key.get_ref(), key.span())?;
            let values = match option.get_action() {
                ArgAction::Append => self.list(value)?,
                _ => std::slice::from_ref(*value),
            };
            for value in values {
                entries.extend(self.entry(subcommand, option, value)?);
            }
        }
        Ok(Project { files: self.program_files(required("files", "[\"main.b\"]")?)?, entries })
    }

    fn check_version(&self, version: &Value) -> Result<(), Diagnostic> {
        match integer(version) {
            Some(VERSION) => Ok(()),
            Some(later) if later > VERSION => {
                let message = format!(
                    "this project has version {later}, and this compiler reads version {VERSION}"
                );
                Err(self.problem(version.span(), message).help("use a newer compiler"))
            }
            _ => Err(self.problem(version.span(), format!("expected the number {VERSION}"))),
        }
    }

    fn program_files(&self, list: &Value) -> Result<Vec<PathBuf>, Diagnostic> {
        let file = |value: &Value| {
            let name = value.get_ref().as_str();
            let name = name
                .ok_or_else(|| self.problem(value.span(), "expected a file's name, in quotes"))?;
            let path = self.path(name);
            match self.files.is_file(&path) {
                true => Ok(path),
                false => Err(self.problem(value.span(), format!("there is no file `{name}`"))),
            }
        };
        match self.list(list)? {
            [] => Err(self.problem(list.span(), "a project needs at least one file")),
            values => values.iter().map(file).collect(),
        }
    }

    /// The option that a key stands for, and a subcommand that has it.
    fn option(&self, key: &str, span: Range<usize>) -> Result<(&Command, &Arg), Diagnostic> {
        let subcommands = SUBCOMMANDS.iter().filter_map(|name| self.grammar.find_subcommand(name));
        let options = subcommands.flat_map(|it| it.get_arguments().map(move |option| (it, option)));
        let keyed: Vec<_> = options.filter_map(|found| Some((key_of(found.1)?, found))).collect();
        keyed.iter().find(|it| it.0 == key).map(|it| it.1).ok_or_else(|| {
            let keys = keyed.iter().map(|it| it.0).chain(["files"]);
            let problem = self.problem(span, format!("`{key}` is not a key of a project"));
            match explain::nearest(key, keys) {
                Some(near) => problem.suggest(near),
                None => problem.help("a key is the long name of an option of `bcpl build`"),
            }
        })
    }

    /// The entry that gives `option` this value. A flag that is `false` needs none.
    fn entry(
        &self,
        subcommand: &Command,
        option: &Arg,
        value: &Value,
    ) -> Result<Option<Entry>, Diagnostic> {
        let id = option.get_id().to_string();
        let mut word = OsString::from(match option.get_long() {
            Some(long) => format!("--{long}"),
            None => format!("-{}", option.get_short().unwrap_or_default()),
        });
        let is_path = |text: &str| {
            option.get_value_parser().type_id() == TypeId::of::<PathBuf>()
                || id == "target" && text.ends_with(".toml")
        };
        let operand = match (option.get_action(), value.get_ref(), integer(value)) {
            (ArgAction::SetTrue, DeValue::Boolean(false), _) => return Ok(None),
            (ArgAction::SetTrue, DeValue::Boolean(true), _) => None,
            (ArgAction::SetTrue, ..) => {
                return Err(self.problem(value.span(), "expected `true` or `false`"));
            }
            (_, DeValue::String(text), _) if is_path(text) => Some(self.path(text).into()),
            (_, DeValue::String(text), _) => Some(OsString::from(&**text)),
            (_, _, Some(number)) if !is_path("") => Some(number.to_string().into()),
            _ => return Err(self.problem(value.span(), "expected one value, such as a string")),
        };
        word.extend(operand.into_iter().flat_map(|operand| ["=".into(), operand]));
        parse(subcommand, [&*word]).map_err(|message| self.problem(value.span(), message))?;
        Ok(Some(Entry { id, word, place: self.place(value.span()) }))
    }

    fn list<'v>(&self, value: &'v Value<'v>) -> Result<&'v [Value<'v>], Diagnostic> {
        match value.get_ref() {
            DeValue::Array(values) => Ok(values),
            _ => Err(self.problem(value.span(), "expected a list, in square brackets")),
        }
    }

    /// A path from the project's folder, in a form that cannot be taken for an option.
    fn path(&self, name: &str) -> PathBuf {
        let path = self.folder.join(name);
        let is_like_option = path.as_os_str().as_encoded_bytes().starts_with(b"-");
        if is_like_option { Path::new(".").join(path) } else { path }
    }

    fn place(&self, span: Range<usize>) -> Place {
        Place::of(self.sources, Span { start: span.start as u32, end: span.end as u32 })
    }

    fn problem(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&codes::BAD_PROJECT, message).at(self.place(span), "")
    }
}

fn key_of(option: &Arg) -> Option<&str> {
    let by_letter = KEYS.iter().find(|key| option.get_short() == Some(key.1));
    by_letter.map(|key| key.0).or(option.get_long())
}

fn integer(value: &Value) -> Option<i64> {
    let number = value.get_ref().as_integer()?;
    i64::from_str_radix(number.as_str(), number.radix()).ok()
}
