//! The loop that takes messages, and starts and collects analyses.

use std::collections::BTreeMap;
use std::time::Duration;

use crossbeam_channel::{Sender, select, tick, unbounded};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit,
    Notification as _, PublishDiagnostics,
};
use lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, PublishDiagnosticsParams, Url};
use serde_json::{Value, from_value, json};

use super::analysis::{Analysis, analyse};
use super::client::Client;
use super::documents::{Document, Documents, with_plain_line_ends};
use super::requests::{QUICK, Query, SLOW, answer};
use super::semantic_tokens::LEGEND;
use crate::base::system::parallel::STACK_BYTES;

/// An analysis cannot be cut short, so a few may run side by side, and a slow one does not hold up the next.
const MOST_ANALYSES: usize = 3;
/// How often imports are looked at on disk.
const WATCH: Duration = Duration::from_millis(500);

/// Where a document's analysis stands.
enum State {
    Due,
    /// The analysis with this number is the one that counts.
    Running(u64),
    Done(Analysis),
}

struct Server {
    client: Client,
    sender: Sender<Message>,
    finished: Sender<(Url, u64, Analysis)>,
    documents: Documents,
    states: BTreeMap<Url, State>,
    waiting: Vec<(RequestId, String, Query)>,
    started: u64,
    running: usize,
}

/// Serves on standard input and output until the editor leaves. The error says what was wrong with that.
pub fn serve() -> Result<(), String> {
    let (connection, threads) = Connection::stdio();
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "hoverProvider": true, "inlayHintProvider": true, "codeActionProvider": true, "definitionProvider": true,
        "documentSymbolProvider": true, "documentFormattingProvider": true,
        "referencesProvider": true, "renameProvider": true, "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "completionProvider": {"triggerCharacters": [".", ":"]},
        "semanticTokensProvider": {"legend": {"tokenTypes": LEGEND, "tokenModifiers": []}, "full": true},
    });
    let client = Client::of(&connection.initialize(capabilities).map_err(|error| error.to_string())?);
    let (Connection { sender, receiver }, (finished, results)) = (connection, unbounded());
    let (documents, states, waiting) = Default::default();
    let mut server = Server { client, sender, finished, documents, states, waiting, started: 0, running: 0 };
    let mut shut_down = false;
    let watch = tick(WATCH);
    loop {
        select! {
            recv(receiver) -> message => match message {
                Ok(Message::Request(request)) if shut_down => {
                    server.refuse(request.id, ErrorCode::InvalidRequest, "the server was shut down");
                }
                Ok(Message::Request(request)) if request.method == "shutdown" => {
                    shut_down = true;
                    server.give_up(ErrorCode::RequestCanceled, |_, _| true);
                    server.states.clear();
                    server.send(Response::new_ok(request.id, Value::Null));
                }
                Ok(Message::Request(request)) => server.request(request),
                Ok(Message::Notification(note)) if note.method != Exit::METHOD => {
                    if !shut_down {
                        server.notification(note);
                    }
                }
                Ok(Message::Response(_)) => {}
                _ => break,
            },
            recv(watch) -> _ => server.look_at_imports(),
            recv(results) -> result => {
                if let Ok((uri, number, analysis)) = result {
                    server.collect(uri, number, analysis);
                }
            }
        }
        server.start_analyses();
    }
    drop(server);
    threads.join().map_err(|error| error.to_string())?;
    if shut_down { Ok(()) } else { Err("the editor left without asking for a shutdown".to_owned()) }
}

impl Server {
    /// If the editor has gone, the loop ends by itself.
    fn send(&self, message: impl Into<Message>) {
        self.sender.send(message.into()).ok();
    }

    fn refuse(&self, id: RequestId, code: ErrorCode, reason: &str) {
        self.send(Response::new_err(id, code as i32, reason.to_owned()));
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let is_slow = SLOW.contains(&method.as_str());
        match from_value::<Query>(params) {
            _ if !is_slow && !QUICK.contains(&method.as_str()) => {
                self.refuse(id, ErrorCode::MethodNotFound, "ttac does not offer this")
            }
            Err(error) => self.refuse(id, ErrorCode::InvalidParams, &error.to_string()),
            Ok(query) => match self.states.get(&query.text_document.uri) {
                Some(State::Due | State::Running(_)) if is_slow => self.waiting.push((id, method, query)),
                Some(State::Done(analysis)) => self.reply(id, &method, &query, Some(analysis)),
                _ => self.reply(id, &method, &query, None),
            },
        }
    }

    fn reply(&self, id: RequestId, method: &str, query: &Query, analysis: Option<&Analysis>) {
        match answer(method, query, &self.documents, analysis, self.client) {
            Ok(result) => self.send(Response::new_ok(id, result)),
            Err(reason) => self.refuse(id, ErrorCode::RequestFailed, &reason),
        }
    }

    fn look_at_imports(&mut self) {
        for state in self.states.values_mut() {
            if matches!(state, State::Done(analysis) if analysis.imports.have_changed()) {
                *state = State::Due;
            }
        }
    }

    /// Answers the waiting requests that `is_void` picks with an error.
    fn give_up(&mut self, code: ErrorCode, is_void: impl Fn(&RequestId, &Query) -> bool) {
        let void: Vec<_> = self.waiting.extract_if(.., |(id, _, query)| is_void(id, query)).collect();
        for (id, ..) in void {
            self.refuse(id, code, "no longer wanted");
        }
    }

    /// A malformed notification is dropped, as it cannot be answered.
    fn notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        if method == Cancel::METHOD {
            let cancelled: RequestId = from_value(params.get("id")?.clone()).ok()?;
            self.give_up(ErrorCode::RequestCanceled, |id, _| *id == cancelled);
            return None;
        }
        let uri: Url = from_value(params.pointer("/textDocument/uri")?.clone()).ok()?;
        match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let opened = from_value::<DidOpenTextDocumentParams>(params).ok()?.text_document;
                self.documents.0.insert(
                    uri.clone(),
                    Document { text: with_plain_line_ends(&opened.text).into(), version: opened.version },
                );
            }
            DidChangeTextDocument::METHOD => {
                let changed = from_value::<DidChangeTextDocumentParams>(params).ok()?;
                let document = self.documents.0.get_mut(&uri)?;
                for change in &changed.content_changes {
                    document.edit(change);
                }
                document.version = changed.text_document.version;
            }
            DidCloseTextDocument::METHOD => {
                self.documents.0.remove(&uri);
                self.states.remove(&uri);
                self.publish(uri.clone(), Vec::new());
            }
            DidSaveTextDocument::METHOD => {}
            _ => return None,
        }
        self.give_up(ErrorCode::ContentModified, |_, query| query.text_document.uri == uri);
        // Only a document with a quoted path can import another.
        let affected = self.documents.0.iter().filter(|(open, document)| **open == uri || document.text.contains('"'));
        self.states.extend(affected.map(|(open, _)| (open.clone(), State::Due)));
        Some(())
    }

    fn publish(&self, uri: Url, diagnostics: Vec<lsp_types::Diagnostic>) {
        let version = self.documents.0.get(&uri).map(|document| document.version);
        self.send(Notification::new(
            PublishDiagnostics::METHOD.to_owned(),
            PublishDiagnosticsParams { uri, diagnostics, version },
        ));
    }

    fn start_analyses(&mut self) {
        for (uri, state) in
            self.states.iter_mut().filter(|(_, state)| matches!(state, State::Due)).take(MOST_ANALYSES - self.running)
        {
            self.started += 1;
            let uri = uri.clone();
            let number = self.started;
            let documents = self.documents.clone();
            let finished = self.finished.clone();
            let work = move || {
                let analysis = analyse(&uri, &documents).unwrap_or_default();
                finished.send((uri, number, analysis)).ok();
            };
            if std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).is_ok() {
                (*state, self.running) = (State::Running(number), self.running + 1);
            }
        }
    }

    fn collect(&mut self, uri: Url, number: u64, mut analysis: Analysis) {
        self.running -= 1;
        if !matches!(self.states.get(&uri), Some(State::Running(current)) if *current == number) {
            return;
        }
        for diagnostic in analysis.diagnostics.iter_mut().filter(|_| !self.client.has_related_information) {
            diagnostic.related_information = None;
        }
        self.publish(uri.clone(), analysis.diagnostics.clone());
        for (id, method, query) in
            self.waiting.extract_if(.., |(.., query)| query.text_document.uri == uri).collect::<Vec<_>>()
        {
            self.reply(id, &method, &query, Some(&analysis));
        }
        self.states.insert(uri, State::Done(analysis));
    }
}
