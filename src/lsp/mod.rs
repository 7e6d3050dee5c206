//! The language server: the Language Server Protocol over [`crate::ide`].
//!
//! Messages are handled one at a time, in order. Diagnostics are sent when no message is waiting,
//! and before any answer, so a burst of edits is checked once. Programs are linked when the client
//! pauses. Whatever goes wrong in handling one message, even a panic, is reported to the client,
//! and the server goes on.

mod addresses;
mod answers;
mod convert;
mod transport;

use crate::ide::{self, Configure, Problem, Workspace};
use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentContentChangeEvent as Change, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;
use transport::Error;

/// The protocol's `MessageType` for an error.
const ERROR_MESSAGE: u32 = 1;
/// How long the client must be silent before work starts that would keep it waiting.
const PAUSE: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Starting,
    Running,
    ShutDown,
}

/// What the client has said of an open document.
struct Document {
    uri: Uri,
    version: i32,
}

struct Server<'a> {
    output: &'a mut dyn Write,
    state: State,
    workspace: Workspace,
    documents: BTreeMap<PathBuf, Document>,
    /// The problems that the client was last told of.
    published: BTreeMap<PathBuf, Vec<Problem>>,
    /// The documents whose text has changed since then.
    edited: BTreeSet<PathBuf>,
    /// Anything at all may have changed since then.
    is_stale: bool,
}

/// Serves one client until it leaves. Says whether it shut the server down first, as it should.
pub fn serve(
    input: impl Read + Send + 'static,
    output: &mut dyn Write,
    configure: Configure,
) -> io::Result<bool> {
    let (sender, messages) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        std::iter::from_fn(|| transport::read(&mut input)).try_for_each(|it| sender.send(it))
    })?;
    let mut server = Server {
        output,
        state: State::Starting,
        workspace: Workspace::new(configure, addresses::built_in_folder()),
        documents: BTreeMap::new(),
        published: BTreeMap::new(),
        edited: BTreeSet::new(),
        is_stale: false,
    };
    loop {
        let mut next = messages.try_recv().ok();
        if next.is_none() {
            server.publish()?;
            next = messages.recv_timeout(PAUSE).ok();
        }
        while next.is_none() && server.link_next()? {
            next = messages.try_recv().ok();
        }
        match next.or_else(|| messages.recv().ok()) {
            Some(Ok(message)) if message["method"] != "exit" => server.receive(message)?,
            Some(Err(error)) => transport::respond(server.output, Value::Null, Err(error))?,
            _ => return Ok(server.state == State::ShutDown),
        }
    }
}

fn parameters<T: DeserializeOwned>(value: Value) -> Result<T, Error> {
    serde_json::from_value(value).map_err(|error| Error::new(Error::INVALID_PARAMETERS, error))
}

impl Server<'_> {
    fn receive(&mut self, mut message: Value) -> io::Result<()> {
        let mut take = |key: &str| message.as_object_mut().and_then(|fields| fields.remove(key));
        let (id, method, given) = (take("id"), take("method"), take("params").unwrap_or_default());
        match (id, method) {
            (Some(id), Some(Value::String(method))) => {
                self.publish()?;
                let result = self.guarded(|server| server.request(&method, given));
                transport::respond(self.output, id, result)
            }
            (None, Some(Value::String(_))) if self.state != State::Running => Ok(()),
            (None, Some(Value::String(method))) => {
                let outcome = self.guarded(|server| server.notification(&method, given));
                outcome.or_else(|error| self.complain(&method, &error))
            }
            // The server asks nothing, so it has no use for an answer.
            (Some(_), None) if take("result").or(take("error")).is_some() => Ok(()),
            (id, _) => {
                let error = Error::new(Error::INVALID_REQUEST, "the message names no method");
                transport::respond(self.output, id.unwrap_or_default(), Err(error))
            }
        }
    }

    /// Runs `work`, turning a panic into an error.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            Err(Error::new(
                Error::INTERNAL,
                "this is a bug in bcpl; the server's log has the details",
            ))
        })
    }

    /// Reports a failure that no request is waiting to hear of.
    fn complain(&mut self, what: &str, error: &Error) -> io::Result<()> {
        let message = format!("bcpl: {what} failed: {}", error.message);
        transport::notify(
            self.output,
            "window/showMessage",
            json!({ "type": ERROR_MESSAGE, "message": message }),
        )
    }

    fn request(&mut self, method: &str, given: Value) -> Result<Value, Error> {
        match (self.state, method) {
            (State::Starting, "initialize") => {
                self.state = State::Running;
                Ok(answers::capabilities())
            }
            (State::Starting, _) => {
                Err(Error::new(Error::NOT_INITIALISED, "`initialize` must come first"))
            }
            (State::ShutDown, _) => {
                Err(Error::new(Error::INVALID_REQUEST, "the server has shut down"))
            }
            (State::Running, "initialize") => {
                Err(Error::new(Error::INVALID_REQUEST, "the server has started already"))
            }
            (State::Running, "shutdown") => {
                self.state = State::ShutDown;
                Ok(Value::Null)
            }
            (State::Running, _) => self.answer(method, given),
        }
    }

    fn notification(&mut self, method: &str, given: Value) -> Result<(), Error> {
        match method {
            "textDocument/didOpen" => {
                let opened = parameters::<DidOpenTextDocumentParams>(given)?.text_document;
                let mut path = self.path_of(&opened.uri);
                // A document that has never been saved has no extension to show its language.
                if !opened.uri.0.starts_with("file:") && json!(opened.language_id) == "algol68" {
                    path.as_mut_os_string().push(".a68");
                }
                self.documents
                    .insert(path.clone(), Document { uri: opened.uri, version: opened.version });
                self.workspace.set_document(&path, opened.text);
                self.edited.insert(path);
            }
            "textDocument/didChange" => self.change(parameters(given)?)?,
            "textDocument/didClose" => {
                let path = self
                    .path_of(&parameters::<DidCloseTextDocumentParams>(given)?.text_document.uri);
                self.workspace.close_document(&path);
                // The client must hear that its problems have gone under the URI that it knows.
                self.is_stale = true;
                self.publish().map_err(|error| Error::new(Error::INTERNAL, error))?;
                self.documents.remove(&path);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.forget(),
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn change(&mut self, change: DidChangeTextDocumentParams) -> Result<(), Error> {
        let path = self.path_of(&change.text_document.text_document_identifier.uri);
        let open = self.documents.get_mut(&path).zip(self.workspace.document(&path));
        let (document, text) =
            open.ok_or_else(|| Error::new(Error::INVALID_PARAMETERS, "the document is not open"))?;
        let mut text = text.to_owned();
        for change in change.content_changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    ide::Edit { range: convert::from_range(part.range), text: part.text }
                        .apply(&mut text)
                }
            }
        }
        document.version = change.text_document.version;
        self.workspace.set_document(&path, text);
        self.edited.insert(path);
        Ok(())
    }

    /// Sends the problems of each file that has been edited, or whose problems have changed.
    fn publish(&mut self) -> io::Result<()> {
        let is_stale = self.workspace.notice_changes_on_disk() | std::mem::take(&mut self.is_stale);
        if !is_stale || self.state != State::Running {
            return Ok(());
        }
        // A root that panics is not tried again, so a second attempt gives the others' problems.
        let mut attempt = self.guarded(|server| Ok(server.workspace.problems()));
        if let Err(error) = &attempt {
            self.complain("checking", error)?;
            attempt = self.guarded(|server| Ok(server.workspace.problems()));
        }
        let Ok(problems) = attempt else { return Ok(()) };
        let mut paths = std::mem::take(&mut self.edited);
        let known = problems.keys().chain(self.published.keys());
        paths.extend(known.filter(|&path| problems.get(path) != self.published.get(path)).cloned());
        for path in paths {
            let diagnostics: Vec<_> =
                problems.get(&path).into_iter().flatten().map(|it| self.diagnostic(it)).collect();
            let mut message = json!({ "uri": self.uri_of(&path), "diagnostics": diagnostics });
            if let Some(document) = self.documents.get(&path) {
                message["version"] = document.version.into();
            }
            transport::notify(self.output, "textDocument/publishDiagnostics", message)?;
        }
        self.published = problems;
        Ok(())
    }

    /// Links one program and sends what that finds. Says whether there may be more to link.
    fn link_next(&mut self) -> io::Result<bool> {
        if self.state != State::Running {
            return Ok(false);
        }
        let outcome = self.guarded(|server| Ok(server.workspace.link_next()));
        let has_linked =
            outcome.or_else(|error| self.complain("linking", &error).map(|()| false))?;
        self.is_stale |= has_linked;
        self.publish()?;
        Ok(has_linked)
    }

    fn path_of(&self, uri: &Uri) -> PathBuf {
        let open = self.documents.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| self.workspace.canonical(&addresses::path_of(uri)), |it| it.0.clone())
    }

    fn uri_of(&self, path: &Path) -> Uri {
        let open = self.documents.get(path).map(|document| document.uri.clone());
        open.unwrap_or_else(|| addresses::uri_of(path, &self.workspace))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_and_the_server_lives_on() {
        let document =
            json!({ "uri": "file:///a.b", "languageId": "bcpl", "version": 1, "text": "" });
        let messages = [
            json!({ "id": 1, "method": "initialize" }),
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
            json!({ "id": 2, "method": "textDocument/foldingRange", "params": { "textDocument": document } }),
            json!({ "id": 3, "method": "shutdown" }),
        ];
        let framed =
            messages.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
        let mut output = Vec::new();
        assert!(
            serve(io::Cursor::new(framed.concat()), &mut output, |_, _| panic!("a bug")).unwrap()
        );

        let mut output = output.as_slice();
        let sent: Vec<_> = std::iter::from_fn(|| transport::read(&mut output)?.ok()).collect();
        assert_eq!(sent[1]["method"], "window/showMessage");
        assert_eq!(
            (&sent[2]["id"], &sent[2]["error"]["code"]),
            (&json!(2), &json!(Error::INTERNAL))
        );
        assert_eq!(sent[3], json!({ "jsonrpc": "2.0", "id": 3, "result": null }));
    }
}
