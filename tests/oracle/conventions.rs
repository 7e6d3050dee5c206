//! Makes random modern programs that lean on the language's conventions rather than on addresses:
//! patterns, FLT, WRITEF, replaced hooks, missing arguments and unset globals.
//!
//! Each statement is written together with its output, by the rules in the manual. Nothing here
//! uses the compiler.

use fastrand::Rng;

const STATEMENTS: usize = 40;
const FIRST_GLOBAL: i64 = 300;
/// What an unset global holds, less its number.
const MARKER: i64 = 0x8F8F_0000_u32.cast_signed() as i64;

const PRELUDE: &str = r#"GET "libhdr"
STATIC { zero; never = FALSE; old.wrch; old.writen; old.writes }
LET own.wrch(ch) BE old.wrch(ch = '1' -> '!', ch)
LET own.writen(n) BE { wrch('<'); old.writen(n); wrch('>') }
LET own.writes(s) BE { wrch('['); old.writes(s); wrch(']') }
LET ignore() BE RETURN
LET show(a, b, c) BE writef("%n %n %n;", a, b, c)
"#;

/// The routines that a program may replace, in the order of [`Writer::replaced`].
const HOOKS: [&str; 3] = ["wrch", "writen", "writes"];

/// A program for cells of 32 or 64 bits on a hosted target, and what it must print.
pub fn generate(seed: u64) -> (String, Vec<u8>) {
    let mut rng = Rng::with_seed(seed);
    // Assigning to any hook stops formats being expanded, so many programs do not.
    let has_hooks = rng.bool();
    let (outer, body, output) = Default::default();
    let mut writer = Writer { rng, outer, body, output, replaced: [false; 3] };
    for number in 0..STATEMENTS {
        match writer.rng.u32(..5 + u32::from(has_hooks)) {
            0 => writer.patterns(number),
            1 => writer.floating(number),
            2 => _ = writer.format(),
            3 => writer.missing_arguments(),
            4 => writer.unset_global(number),
            _ => writer.toggle_hook(),
        }
        writer.body.push('\n');
    }
    let Writer { outer, body, output, .. } = writer;
    let start = "zero := randno(1) - 1\nold.wrch, old.writen, old.writes := wrch, writen, writes";
    (
        format!("{PRELUDE}{outer}LET start() = VALOF {{\n{start}\n{body}RESULTIS 0 }}\n"),
        output.into(),
    )
}

struct Writer {
    rng: Rng,
    /// The declarations before START, and START's commands.
    outer: String,
    body: String,
    output: String,
    replaced: [bool; HOOKS.len()],
}

impl Writer {
    /// Records what the library writes through WRCH.
    fn print(&mut self, text: &str) {
        self.output += &if self.replaced[0] { text.replace('1', "!") } else { text.to_owned() };
    }

    /// Records what WRITEN writes.
    fn print_number(&mut self, number: i64) {
        self.print(&if self.replaced[1] { format!("<{number}>") } else { number.to_string() });
    }

    /// Spells a number as a constant, or so that the optimiser cannot know it.
    fn spelling(&mut self, number: i64) -> String {
        if self.rng.bool() { format!("({number})") } else { format!("(zero + {number})") }
    }

    fn write_number(&mut self, expression: &str, value: i64) {
        self.body += &format!("writen({expression})\n");
        self.print_number(value);
    }

    fn toggle_hook(&mut self) {
        let hook = self.rng.usize(..HOOKS.len());
        self.replaced[hook] ^= true;
        let (name, version) = (HOOKS[hook], if self.replaced[hook] { "own" } else { "old" });
        self.body += &format!("{name} := {version}.{name}");
    }

    /// Calls WRITEF, and returns the arguments after the format, with `None` for a string.
    fn format(&mut self) -> Vec<Option<i64>> {
        let (mut format, mut spellings, mut arguments) = (String::new(), String::new(), Vec::new());
        for _ in 0..self.rng.u32(..5) {
            let (number, width) = (self.rng.i64(-200..2000), self.rng.usize(1..8));
            let digits = |all: String| all[all.len() - width..].to_owned();
            let item = self.rng.usize(..8);
            let (spelt, text) = match item {
                0 => ("%n".to_owned(), String::new()),
                1 => (format!("%i{width}"), format!("{number:width$}")),
                2 => (format!("%{width}i"), format!("{number:width$}")),
                3 => (format!("%z{width}"), format!("{number:0width$}")),
                4 => (format!("%x{width}"), digits(format!("{number:016X}"))),
                5 => (format!("%b{width}"), digits(format!("{number:016b}"))),
                6 => ("%+".to_owned(), String::new()),
                _ => ("%s".to_owned(), if self.replaced[2] { "[a1]" } else { "a1" }.to_owned()),
            };
            if item == 0 {
                self.print_number(number);
            }
            self.print(&format!("{text} 1%"));
            format += &format!("{spelt} 1%%");
            arguments.push((item < 7).then_some(number));
            spellings += ", ";
            spellings += &if item < 7 { self.spelling(number) } else { "\"a1\"".to_owned() };
        }
        self.body += &format!("writef(\"{format}\"{spellings})\n");
        arguments
    }

    /// Calls SHOW with too few arguments, after a call whose own it may inherit.
    fn missing_arguments(&mut self) {
        let mut previous = vec![None];
        if self.rng.bool() {
            previous.extend(self.format());
        } else {
            previous = (0..self.rng.u32(..5)).map(|_| Some(self.rng.i64(-9..99))).collect();
            let spellings: Vec<_> =
                previous.iter().flatten().map(|&it| self.spelling(it)).collect();
            self.body += &format!("ignore({})\n", spellings.join(", "));
        }
        if self.rng.u32(..4) == 0 {
            self.body += "IF never DO ignore()\n";
            previous.clear();
        }
        let mut values: Vec<_> = (0..self.rng.u32(..3)).map(|_| self.rng.i64(-9..99)).collect();
        let spellings: Vec<_> = values.iter().map(|&it| self.spelling(it)).collect();
        self.body += &format!("show({})", spellings.join(", "));
        values.extend(previous.into_iter().skip(values.len()).map_while(|it| it));
        values.resize(3, 0);
        for (value, separator) in values.into_iter().zip([" ", " ", ";"]) {
            self.print_number(value);
            self.print(separator);
        }
    }

    fn unset_global(&mut self, number: usize) {
        let (name, cell) = (format!("g{number}"), FIRST_GLOBAL + number as i64);
        self.outer += &format!("GLOBAL {{ {name}: {cell} }}\n");
        let (before, value, after) = match self.rng.u32(..5) {
            0 => (String::new(), 0, String::new()),
            1 => (format!("IF never DO {name} := 1"), MARKER + cell, String::new()),
            2 => (String::new(), MARKER + cell, format!("{name} := 1")),
            3 => (format!("{name} := {name} + 2"), 2, String::new()),
            _ => (format!("{name} := zero = 0 -> {name} + 3, {name}"), 3, String::new()),
        };
        self.body += &format!("{before}\n");
        self.write_number(&name, value);
        self.body += &after;
    }

    /// Returns a pattern, and whether it fits `value`.
    fn pattern(&mut self, value: i64) -> (String, bool) {
        let (low, high) = (self.rng.i64(0..4), self.rng.i64(2..6));
        match self.rng.u32(..7) {
            0 => (low.to_string(), value == low),
            1 => (format!("{low}..{high}"), (low..=high).contains(&value)),
            2 => (format!("{low} | {high}"), value == low || value == high),
            3 => (format!(">{low} <={high}"), low < value && value <= high),
            4 => (format!("~=(zero + {low})"), value != low),
            _ => ("?".to_owned(), true),
        }
    }

    /// Matches a number and a pair, by a procedure, a MATCH or an EVERY.
    fn patterns(&mut self, number: usize) {
        let [first, head, tail] = [(); 3].map(|()| self.rng.i64(0..6));
        let (mut items, mut results) = (String::new(), Vec::new());
        for _ in 0..self.rng.u32(1..6) {
            let ((one, fits), (other, also_fits)) = (self.pattern(first), self.pattern(head));
            let weight = self.rng.i64(1..50);
            items += &format!(": {one}, [{other}, x] => x + {weight}\n");
            results.extend((fits && also_fits).then_some(tail + weight));
        }
        let arguments = format!("({}, (TABLE {head}, {tail}))", self.spelling(first));
        let chosen = results.first().copied().unwrap_or(0);
        match self.rng.u32(..3) {
            0 => {
                self.outer += &format!("LET p{number}\n{items}");
                self.write_number(&format!("p{number}{arguments}"), chosen);
            }
            1 => self.write_number(&format!("MATCH {arguments}\n{items}"), chosen),
            _ => self.write_number(&format!("EVERY {arguments}\n{items}"), results.iter().sum()),
        }
    }

    /// Returns an expression in `x` and its value. It is so simple that no format need round it.
    fn real(&mut self, x: f64, depth: u32) -> (String, f64) {
        if depth == 0 {
            let whole = self.rng.u8(..9);
            return match self.rng.u32(..3) {
                0 => (whole.to_string(), whole.into()),
                1 => (format!("FLOAT (zero + {whole})"), whole.into()),
                _ => ("x".to_owned(), x),
            };
        }
        let ((left, a), (right, b)) = (self.real(x, depth - 1), self.real(x, depth - 1));
        match self.rng.u32(..5) {
            0 => (format!("({left} + {right})"), a + b),
            1 => (format!("({left} - {right})"), a - b),
            2 => (format!("({left} * {right})"), a * b),
            3 => (format!("({left} / 4)"), a / 4.0),
            _ => (format!("(x < {left} -> {right}, -x)"), if x < a { b } else { -x }),
        }
    }

    fn floating(&mut self, number: usize) {
        let x = self.rng.i8(-8..9);
        let ((expression, value), argument) = (self.real(x.into(), 2), self.spelling(x.into()));
        self.outer += &format!("LET FLT r{number}(FLT x) = {expression}\n");
        let call = format!("FIX (r{number}(FLOAT {argument}) * 2)");
        self.write_number(&call, (value * 2.0).round() as i64);
    }
}
