//! JSON-RPC messages, each after a header that gives its length.
//!
//! Nothing that a client sends ends the reading: what cannot be understood is passed on as an
//! error, and reading goes on from the next header.

use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

/// Room for the largest source file, with every character escaped.
const LONGEST_MESSAGE: u64 = 512 << 20;
const LENGTH_HEADER: &str = "content-length:";

/// A request that failed, with the protocol's code for why.
#[derive(Debug)]
pub struct Error {
    pub code: i32,
    pub message: String,
}

impl Error {
    pub const PARSE: i32 = -32700;
    pub const INVALID_REQUEST: i32 = -32600;
    pub const METHOD_NOT_FOUND: i32 = -32601;
    pub const INVALID_PARAMETERS: i32 = -32602;
    pub const INTERNAL: i32 = -32603;
    pub const NOT_INITIALISED: i32 = -32002;
    pub const REFUSED: i32 = -32803;

    pub fn new(code: i32, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }
}

/// Reads the next message. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Value, Error>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_MESSAGE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            break;
        }
        has_header |= !line.trim().is_empty();
        // After a wrong length, the rest of the last message comes before this header on its line.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok().filter(|&length: &u64| length <= LONGEST_MESSAGE);
        }
    }
    let Some(length) = length else {
        return Some(Err(Error::new(Error::PARSE, "the message has no usable Content-Length")));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).map_err(|error| Error::new(Error::PARSE, error)))
}

pub fn respond(output: &mut dyn Write, id: Value, result: Result<Value, Error>) -> io::Result<()> {
    let mut message = json!({ "jsonrpc": "2.0", "id": id });
    match result {
        Ok(result) => message["result"] = result,
        Err(Error { code, message: why }) => {
            message["error"] = json!({ "code": code, "message": why })
        }
    }
    write(output, &message)
}

pub fn notify(output: &mut dyn Write, method: &str, parameters: Value) -> io::Result<()> {
    write(output, &json!({ "jsonrpc": "2.0", "method": method, "params": parameters }))
}

fn write(output: &mut dyn Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
