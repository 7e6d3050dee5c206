//! Writes one large program in BCPL or in C, nearly line for line, for comparing compile times.
//!
//! It runs every procedure and prints a checksum. Stored values stay below 2^15.

use fastrand::Rng;

const SEED: u64 = 1979;
/// Procedures call only others of their group, which bounds the run time.
const GROUP: usize = 12;
const GLOBALS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Bcpl,
    C,
}

pub fn generate(lines: usize, language: Language) -> String {
    let mut writer =
        Writer { language, random: Rng::with_seed(SEED), lines: Vec::new(), names: Vec::new() };
    writer.program(lines);
    writer.lines.join("\n") + "\n"
}

/// Makes the same random choices whichever language it writes.
struct Writer {
    language: Language,
    random: Rng,
    lines: Vec<String>,
    /// The locals in scope.
    names: Vec<String>,
}

impl Writer {
    fn either<T>(&self, bcpl: T, c: T) -> T {
        if self.language == Language::Bcpl { bcpl } else { c }
    }

    fn line(&mut self, bcpl: &str, c: &str) {
        self.lines.push(self.either(bcpl, c).to_owned());
    }

    fn assign(&mut self, cell: &str, value: &str) {
        self.line(&format!("{cell} := {value}"), &format!("{cell} = {value};"));
    }

    fn end(&mut self) {
        self.line("$)", "}");
    }

    fn program(&mut self, lines: usize) {
        self.line("GET \"LIBHDR\"", "#include <stdio.h>");
        for n in 0..GLOBALS {
            self.line(&format!("GLOBAL $( g{n} : {} $)", 300 + n), &format!("static long g{n};"));
        }
        let mut count = 0;
        while self.lines.len() < lines {
            self.procedure(count);
            count += 1;
        }
        self.line("LET START() BE $( LET v = VEC 15", "int main(void) { long v[16];");
        self.line("LET x = READN() & 32767", "long x = 0; if (scanf(\"%ld\", &x)) x &= 32767;");
        for n in 0..GLOBALS {
            self.line(&format!("g{n} := 0"), &format!("g{n} = 0;"));
        }
        self.fill("v");
        for first in (0..count).step_by(GROUP) {
            self.assign(
                "x",
                &format!("(x * 31 + p{}(v, x, g0)) & 32767", (first + GROUP).min(count) - 1),
            );
        }
        self.line("WRITEF(\"%N*N\", x)", "printf(\"%ld\\n\", x);");
        self.end();
    }

    fn procedure(&mut self, number: usize) {
        self.names = ["a", "b", "x", "y"].map(str::to_owned).to_vec();
        self.line(
            &format!("LET p{number}(v, a, b) = VALOF"),
            &format!("static long p{number}(long *v, long a, long b)"),
        );
        self.line("$( LET w = VEC 15", "{ long w[16];");
        self.line("LET x, y = a, b", "long x = a, y = b;");
        self.fill("w");
        let first = number - number % GROUP;
        for callee in (number > first)
            .then(|| [number - 1, self.random.usize(first..number)])
            .into_iter()
            .flatten()
        {
            self.block(1);
            let (vector, argument) = (self.vector(), self.operand());
            self.assign("a", &format!("(a + p{callee}({vector}, x, {argument})) & 32767"));
        }
        self.block(1);
        let result = format!("(a + x * 3 + y * 5 + {}) & 32767", self.cell());
        self.line(&format!("RESULTIS {result}"), &format!("return {result};"));
        self.end();
    }

    fn open_loop(&mut self, counter: &str, limit: &str) {
        let c = format!("for (long {counter} = 0, n = {limit}; {counter} <= n; {counter}++) {{");
        self.line(&format!("FOR {counter} = 0 TO {limit} DO $("), &c);
    }

    fn fill(&mut self, vector: &str) {
        self.open_loop("i", "15");
        let value = format!("(x + i * {}) & 32767", self.random.u32(3..1000));
        self.assign(&self.element(vector, "i"), &value);
        self.end();
    }

    fn block(&mut self, depth: u32) {
        (0..self.random.u32(1..=3)).for_each(|_| self.command(depth));
    }

    fn command(&mut self, depth: u32) {
        match self.random.u32(0..12 + 12 * depth.pow(3)) {
            0..4 => {
                let limit = format!("{} & 15", self.operand());
                self.open_loop(&format!("i{depth}"), &limit);
                self.names.push(format!("i{depth}"));
                self.block(depth + 1);
                self.names.pop();
            }
            4 => {
                let bound = self.random.u32(0..200);
                self.line(&format!("WHILE b > {bound} DO $("), &format!("while (b > {bound}) {{"));
                self.block(depth + 1);
                self.assign("b", "b >> 2");
            }
            kind @ 5..11 => {
                let (condition, keyword) = (self.condition(), if kind < 9 { "IF" } else { "TEST" });
                self.line(
                    &format!("{keyword} {condition} THEN $("),
                    &format!("if ({condition}) {{"),
                );
                self.block(depth + 1);
                if keyword == "TEST" {
                    self.line("$) ELSE $(", "} else {");
                    self.block(depth + 1);
                }
            }
            11 => self.switch(depth),
            _ => {
                let (cell, value) = (self.cell(), self.expression());
                return self.assign(&cell, &value);
            }
        }
        self.end();
    }

    fn switch(&mut self, depth: u32) {
        let value = self.operand();
        self.line(&format!("SWITCHON {value} & 15 INTO $("), &format!("switch ({value} & 15) {{"));
        for case in 0..16 {
            if self.random.u32(0..3) == 0 {
                self.line(&format!("CASE {case}:"), &format!("case {case}:"));
                self.block(depth + 1);
                self.line("ENDCASE", "break;");
            }
        }
        self.line("DEFAULT:", "default:");
        self.block(depth + 1);
    }

    fn expression(&mut self) -> String {
        let (a, b, k) = (self.operand(), self.operand(), self.random.u32(3..100));
        match self.random.u32(0..7) {
            0 => format!("({a} + {b} + {k}) & 32767"),
            1 => format!("({a} * {k} + {b}) & 32767"),
            2 => format!("({a} + {k} - {b}) & 32767"),
            3 => format!("({a} + {b} / {k}) & 32767"),
            4 => format!("({a} * {b} + {k}) {} 32749", self.either("REM", "%")),
            5 => format!("{a} {} (({b} + {k}) >> {})", self.either("NEQV", "^"), k % 4 + 1),
            _ => {
                let condition = self.condition();
                self.either(
                    format!("({condition} -> {a}, {k})"),
                    format!("({condition} ? {a} : {k})"),
                )
            }
        }
    }

    fn condition(&mut self) -> String {
        let first = self.random.usize(..self.names.len());
        let second = (first + self.random.usize(1..self.names.len())) % self.names.len();
        let relation = ["<", ">", "<=", self.either("~=", "!=")][self.random.usize(..4)];
        let test = format!("{} {relation} {}", self.names[first], self.names[second]);
        if self.random.u32(0..10) >= 3 {
            return test;
        }
        let joint = self.either(["&", "|"], ["&&", "||"])[self.random.usize(..2)];
        let (operand, bit) = (self.operand(), 1 << self.random.u32(0..8));
        format!("{test} {joint} ({operand} & {bit}) {} 0", self.either("=", "=="))
    }

    fn operand(&mut self) -> String {
        if self.random.u32(0..10) < 6 { self.cell() } else { self.name() }
    }

    fn name(&mut self) -> String {
        self.names[self.random.usize(..self.names.len())].clone()
    }

    fn vector(&mut self) -> &'static str {
        if self.random.bool() { "v" } else { "w" }
    }

    fn element(&self, vector: &str, index: &str) -> String {
        self.either(format!("{vector}!({index})"), format!("{vector}[{index}]"))
    }

    fn cell(&mut self) -> String {
        match self.random.u32(0..10) {
            0..3 => {
                let (vector, index) = (self.vector(), self.name());
                self.element(vector, &format!("{index} & 15"))
            }
            3..5 => format!("g{}", self.random.usize(..GLOBALS)),
            _ => if self.random.bool() { "x" } else { "y" }.to_owned(),
        }
    }
}
