//! Programs that bring the headers of another system.

use super::support::Scratch;
use super::{bcpl, snapshot};

const HEADER: &str = "GLOBAL $( START: 1; WRITEF: 74 $)\nMANIFEST $( FLAG.BREAK = 1 $)\n";

fn with_header() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("disc/g/libhdr", HEADER);
    scratch
}

#[test]
fn a_header_on_the_search_path_wins_only_on_request() {
    let scratch = with_header();
    for (name, folder) in [("LIBHDR", "disc/g"), (":G.LIBHDR", "disc"), ("SYS:G.LIBHDR", "disc")] {
        let start = "LET START() BE WRITEF(\"%N %N*N\", FLAG.BREAK, '*E')";
        scratch.write("break.b", format!("GET \"{name}\"\n{start}\n"));
        let own = bcpl(&scratch, &format!("run break.b -I {folder} --own-libhdr")).expect_success();
        assert_eq!((own.text().as_str(), own.stderr.as_str()), ("1 255\n", ""));
        let ignored = bcpl(&scratch, &format!("check break.b -I {folder}")).expect_status(1);
        assert!(ignored.stderr.contains("--own-libhdr"), "{ignored}");
    }
}

#[test]
fn only_the_errors_that_follow_from_ignoring_a_header_say_so() {
    let scratch = with_header();
    scratch.write("break.b", "GET \"LIBHDR\"\nLET START() = FLAG.BREAK + MISTAKE\n");
    snapshot("ignored_header", &scratch, "check break.b -I disc/g --message-format short", 1);
}

#[test]
fn without_the_option_a_header_beside_the_source_makes_the_escape_a_letter() {
    let scratch = with_header();
    scratch.write("disc/g/e.b", "GET \"LIBHDR\"\nLET START() BE WRITEF(\"%N\", '*E')\n");
    let outcome = bcpl(&scratch, "run disc/g/e.b --message-format short").expect_success();
    assert_eq!(outcome.text(), "69");
    assert!(outcome.stderr.contains("--own-libhdr"), "{outcome}");
}

#[test]
fn a_dotted_name_is_tried_in_every_folder_after_the_name_itself() {
    let scratch = Scratch::new();
    scratch.write("disc/com/units", "MANIFEST $( A = 1 $)\n");
    scratch.write("disc/com/more", "MANIFEST $( B = 2 $)\n");
    scratch.write("disc/com.more", "MANIFEST $( B = 3 $)\n");
    for name in ["COM.UNITS", ":com.units", "sys:com.units", "com:units"] {
        let gets = format!("GET \"LIBHDR\"\nGET \"{name}\"\nGET \"com.more\"");
        scratch.write("p.b", format!("{gets}\nLET START() BE WRITEN(10 * A + B)\n"));
        assert_eq!(bcpl(&scratch, "run p.b -O0 -I disc").expect_success().text(), "13", "{name}");
    }
}

#[test]
fn names_decide_in_objects_too() {
    let scratch = Scratch::new();
    let header = "GLOBAL { start: 1; sys: 3; writes: 89; delay: 128; window: 200 }";
    let calls = "writes(\"bound \"); delay(); IF sys(67, 0) DO window()";
    scratch.write("main.b", format!("{header}\nLET start() BE {{ {calls} }}\n"));
    let definitions = "LET delay() BE writes(\"own\")\nLET window() BE sys(67, 1)";
    scratch.write("part.b", format!("{header}\n{definitions}\n"));
    bcpl(&scratch, "build -c main.b part.b --deny warnings").expect_success();
    let outcome = bcpl(&scratch, "run main.o part.o --deny warnings").expect_success();
    assert_eq!(outcome.text(), "bound own");
}

#[test]
fn errors_come_in_reading_order_through_nested_gets() {
    let scratch = Scratch::new();
    scratch.write("m.b", "LET a() = one\nGET \"z\"\nLET b() = five\nGET \"b\"\nLET c() = seven\n");
    scratch.write("z", "\n\n\n\n\nLET d() = two\nGET \"a\"\nLET e() = four\n");
    scratch.write("a", "LET f() = three\n");
    scratch.write("b", "LET g() = six\n");
    let report = bcpl(&scratch, "check m.b --message-format short").expect_status(1).stderr;
    let names: Vec<_> = report.lines().filter_map(|line| line.split('`').nth(1)).collect();
    assert_eq!(names, ["one", "two", "three", "four", "five", "six", "seven"]);
}

#[test]
fn absent_features_are_named_in_plain_words() {
    let scratch = Scratch::new();
    let calls = "sys(Sys_gl, 1)\nsys(Sys_sound, 1)\nsys(Sys_callnative, 0)\nloadseg(\"mc\")\n\
                 sys(Sys_sdl, 1)\nqpkt(0)";
    let source =
        format!("GET \"libhdr\"\nGLOBAL {{ qpkt: 161 }}\nLET start() BE {{\n{calls}\n}}\n");
    scratch.write("absent.b", source);
    let command = "build absent.b --target x86_64-linux --message-format short";
    snapshot("absent_features", &scratch, command, 1);
}
