//! Messages that no editor should send, and every request at random places in damaged files.

use crate::support::{Scratch, project_path, run, run_with_input};
use serde_json::{Value, json};

const REQUESTS: [&str; 14] = [
    "definition",
    "declaration",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "hover",
    "completion",
    "signatureHelp",
    "codeAction",
    "documentSymbol",
    "semanticTokens/full",
    "foldingRange",
    "formatting",
];
const REFUSED: i64 = -32803;

fn frame(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn request(id: impl Into<Value>, method: &str, parameters: Value) -> String {
    frame(json!({ "jsonrpc": "2.0", "id": id.into(), "method": method, "params": parameters }))
}

fn notification(method: &str, parameters: Value) -> String {
    frame(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }))
}

fn open(uri: &str, text: &str) -> String {
    let document = json!({ "uri": uri, "languageId": "bcpl", "version": 1, "text": text });
    notification("textDocument/didOpen", json!({ "textDocument": document }))
}

/// Sends `messages` between a proper start and a proper end, and gives what comes back between them.
fn session(scratch: &Scratch, messages: &str) -> Vec<Value> {
    let start = request("first", "initialize", json!({ "capabilities": {} }));
    let end = request("last", "shutdown", Value::Null) + &notification("exit", Value::Null);
    let mut server = scratch.bcpl();
    server.arg("lsp").env("XDG_CACHE_HOME", scratch.path());
    let outcome = run_with_input(&mut server, (start + messages + &end).as_bytes());
    assert_eq!((outcome.status.code(), outcome.stderr.as_str()), (Some(0), ""));
    let text = outcome.text();
    let bodies =
        text.split("Content-Length: ").skip(1).map(|it| it.split_once("\r\n\r\n").unwrap().1);
    let answers: Vec<Value> = bodies.map(|body| serde_json::from_str(body).unwrap()).collect();
    assert_eq!(answers.last().unwrap()["id"], "last");
    answers[1..answers.len() - 1].to_vec()
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_lives_on() {
    let place = json!({ "textDocument": { "uri": "untitled:1" }, "position": { "line": -1 } });
    let messages = [
        frame("{ not JSON"),
        frame("[1]"),
        "Content-Length: many\r\n\r\n".to_owned(),
        "Content-Length: 99999999999999\r\n\r\n".to_owned(),
        "Content-Length: 2\r\n\r\n{\"cut\": 1}".to_owned(),
        frame(r#"{"id": 1, "method": 7}"#),
        request(2, "textDocument/dance", Value::Null),
        request(3, "textDocument/hover", place),
        request(4, "textDocument/foldingRange", json!([])),
        notification("textDocument/didChange", json!(5)),
        open("untitled:1", "LET f() = g"),
    ];
    let answers = session(&Scratch::new(), &messages.concat());
    let codes: Vec<_> = answers.iter().filter_map(|it| it["error"]["code"].as_i64()).collect();
    assert_eq!(codes, [-32700, -32600, -32700, -32700, -32700, -32600, -32601, -32602, -32602]);
    assert_eq!(answers[9]["method"], "window/showMessage");
    assert_eq!(answers[10]["params"]["uri"], "untitled:1");
    assert_eq!(answers[10]["params"]["diagnostics"][0]["code"], "undeclared-name");

    let early = run_with_input(
        Scratch::new().bcpl().arg("lsp"),
        request(1, "shutdown", Value::Null).as_bytes(),
    );
    assert!(early.expect_status(1).text().contains("-32002"));
}

#[test]
fn a_board_file_is_read_and_its_commands_are_not_run() {
    let scratch = Scratch::new();
    scratch.write("bcpl.toml", "version = 1\nfiles = [\"a.b\"]\ntarget = \"board.toml\"\n");
    scratch.write(
        "board.toml",
        "version = 1\ninherits = \"microbit\"\nemulator = [\"touch\", \"ran\"]\n",
    );
    let uri = format!("file://{}", scratch.write("a.b", "").display());
    let place =
        json!({ "textDocument": { "uri": uri }, "position": { "line": 1, "character": 12 } });
    let messages = open(&uri, "GET \"libhdr\"\nLET f() = bitsperword")
        + &request(1, "textDocument/hover", place);
    let answers = session(&scratch, &messages);
    assert!(answers[1].to_string().contains("bitsperword = 32"), "{answers:?}");
    assert!(!scratch.join("ran").exists());
}

/// Deletes, repeats or inserts a little text at a few places.
fn damage(text: &str, random: &mut fastrand::Rng) -> String {
    const INSERTS: [&str; 12] =
        ["{", "$)", "(", "\"", "/*", "\u{1f600}", "\r", " LET ", "\n.\n", "$<x", " GET \"\" ", "#"];
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(..4) {
        let start = random.usize(..=characters.len());
        let end = characters.len().min(start + random.usize(..30));
        let replacement = match random.u8(..3) {
            0 => Vec::new(),
            1 => characters[start..end].repeat(2),
            _ => INSERTS[random.usize(..INSERTS.len())]
                .chars()
                .chain(characters[start..end].to_vec())
                .collect(),
        };
        characters.splice(start..end, replacement);
    }
    characters.into_iter().collect()
}

#[test]
fn every_request_is_answered_at_any_place_in_damaged_files() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let mut find = scratch.command("find");
    find.arg(project_path("tests/cases")).args(["-name", "*.b", "-o", "-name", "*.a68"]);
    let found = run(&mut find).text();
    let mut paths: Vec<_> = found.lines().collect();
    paths.sort();
    let (mut messages, mut count) = (String::new(), 0);
    for path in paths.iter().step_by(5) {
        let text = damage(&String::from_utf8_lossy(&std::fs::read(path).unwrap()), &mut random);
        let document = json!({ "uri": format!("file://{path}") });
        messages += &open(document["uri"].as_str().unwrap(), &text);
        for method in REQUESTS.iter().cycle().take(3 * REQUESTS.len()) {
            let position = json!({ "line": random.usize(..text.lines().count() + 2), "character": random.u32(..40) });
            let parameters = json!({
                "textDocument": document, "position": position, "newName": "renamed",
                "range": { "start": position, "end": position }, "context": { "includeDeclaration": true },
            });
            messages += &request(count, &format!("textDocument/{method}"), parameters);
            count += 1;
        }
        messages += &notification("textDocument/didClose", json!({ "textDocument": document }));
    }
    let answers = session(&scratch, &messages);
    let is_failure = |it: &&Value| {
        it["method"] == "window/showMessage"
            || it["error"]["code"].as_i64().is_some_and(|code| code != REFUSED)
    };
    assert_eq!(answers.iter().find(is_failure), None);
    assert_eq!(answers.iter().filter(|it| it["id"].is_number()).count(), count);
    let hovers = answers.iter().filter(|it| it["result"]["contents"].is_object()).count();
    assert!(hovers > 5, "only {hovers} of the places were at names");
}
