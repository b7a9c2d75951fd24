//! The protocol's methods. Each hands its message to the workspace before it awaits anything,
//! since tower-lsp runs handlers side by side and an await would let a later edit overtake.

use crate::abilities::{self, Abilities};
use crate::jobs;
use crate::outbox::Outbox;
use crate::requests::{actions, assistance, commands, navigation, outline, previews, tokens};
use crate::snapshot::{Snapshot, failed};
use crate::workspace::{self, Event};
use serde_json::{Value, json};
use std::sync::OnceLock;
use std::sync::mpsc::Sender;
use std::time::Duration;
use ta_compiler::Effort;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

/// How long hover waits for a derived automaton to be built.
const HOVER_PATIENCE: Duration = Duration::from_millis(250);

pub(crate) struct Backend {
    outbox: Outbox,
    events: Sender<Event>,
    abilities: OnceLock<Abilities>,
}

type Handler<P, T> = fn(&Snapshot, &P) -> Result<T>;

impl Backend {
    pub(crate) fn new(client: Client) -> Self {
        let outbox = Outbox::new(client);
        Self { events: workspace::start(outbox.clone()), outbox, abilities: OnceLock::new() }
    }

    fn send(&self, event: Event) {
        _ = self.events.send(event);
    }

    fn abilities(&self) -> &Abilities {
        self.abilities.get_or_init(Abilities::default)
    }

    async fn ask<P: Send + Sync + 'static, T: Send + 'static>(
        &self,
        uri: Url,
        params: P,
        handler: Handler<P, T>,
    ) -> Result<T> {
        jobs::run(&self.events, Some(uri), move |snapshot| handler(snapshot, &params)).await
    }

    async fn ask_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        handler: Handler<TextDocumentPositionParams, T>,
    ) -> Result<T> {
        self.ask(place.text_document.uri.clone(), place, handler).await
    }

    async fn ask_of<T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        handler: Handler<Url, T>,
    ) -> Result<T> {
        self.ask(document.uri.clone(), document.uri, handler).await
    }

    fn pull_configuration(&self) {
        let (events, section) = (
            self.events.clone(),
            ConfigurationItem { scope_uri: None, section: Some("tac".to_owned()) },
        );
        if self.abilities().configuration {
            self.outbox.spawn(|client| async move {
                let values = client.configuration(vec![section]).await.unwrap_or_default();
                values.into_iter().for_each(|value| _ = events.send(Event::Configure(value)));
            });
        }
    }

    fn register(&self, method: &str, options: Value) {
        let registration = Registration {
            id: method.to_owned(),
            method: method.to_owned(),
            register_options: Some(options),
        };
        self.outbox
            .spawn(|client| async move { client.register_capability(vec![registration]).await });
    }

    pub(crate) async fn preview(&self, target: previews::Target) -> Result<Value> {
        self.ask(target.uri.clone(), target, previews::preview).await
    }

    pub(crate) async fn convert(&self, params: previews::Conversion) -> Result<Value> {
        self.ask(params.target.uri.clone(), params, previews::convert).await
    }

    /// Lets the tests show that the server outlives a fault.
    #[cfg(debug_assertions)]
    pub(crate) async fn panic(&self, _: Value) -> Result<()> {
        jobs::run(&self.events, None, |_| panic!("as requested")).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = self.abilities.get_or_init(|| Abilities::of(&params));
        self.send(Event::Start(abilities.clone()));
        self.send(Event::Roots { added: abilities::roots(&params), removed: Vec::new() });
        self.send(Event::Configure(params.initialization_options.unwrap_or_default()));
        let server_info = ServerInfo {
            name: "tac-lsp".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(InitializeResult {
            capabilities: abilities.server_capabilities().map_err(failed)?,
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_configuration();
        if self.abilities().watches_files {
            self.register(
                "workspace/didChangeWatchedFiles",
                json!({ "watchers": [{ "globPattern": "**/*.{ta,timbuk,tmb}" }] }),
            );
        }
        if self.abilities().registers_configuration {
            self.register("workspace/didChangeConfiguration", json!({ "section": "tac" }));
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.send(Event::Disk);
        self.send(Event::Open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.send(Event::Change(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.send(Event::Disk);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.send(Event::Close(params.text_document.uri));
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.send(Event::Disk);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if params.settings.as_object().is_none_or(serde_json::Map::is_empty) {
            self.pull_configuration();
        }
        self.send(Event::Configure(params.settings));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: Vec<WorkspaceFolder>| {
            folders.iter().filter_map(|folder| folder.uri.to_file_path().ok()).collect()
        };
        self.send(Event::Roots {
            added: paths(params.event.added),
            removed: paths(params.event.removed),
        });
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask_at(params.text_document_position, assistance::completion).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask_at(params.text_document_position_params, assistance::signature_help).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let place = params.text_document_position_params;
        let in_full = self.ask_at(place.clone(), |snapshot, place| {
            assistance::hover(snapshot, place, Effort::Full)
        });
        match tokio::time::timeout(HOVER_PATIENCE, in_full).await {
            Ok(hover) => hover,
            Err(_) => {
                self.ask_at(place, |snapshot, place| {
                    assistance::hover(snapshot, place, Effort::Quick)
                })
                .await
            }
        }
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask_at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.send(Event::Disk);
        self.ask(
            params.text_document_position.text_document.uri.clone(),
            params,
            navigation::references,
        )
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask_at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.ask_at(place, navigation::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.send(Event::Disk);
        self.ask(
            params.text_document_position.text_document.uri.clone(),
            params,
            navigation::rename,
        )
        .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.ask_of(params.text_document, navigation::links).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.ask_of(params.text_document, outline::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        jobs::run(&self.events, None, move |snapshot| {
            Ok(Some(outline::workspace_symbols(snapshot, &params.query)))
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask_of(params.text_document, outline::folds).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask_of(params.text_document, assistance::formatting).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask_of(params.text_document, |snapshot, uri| {
            Ok(Some(tokens::tokens(snapshot, uri, None)?.into()))
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let uri = params.text_document.uri;
        self.ask(uri.clone(), (uri, params.range), |snapshot, (uri, range)| {
            Ok(Some(tokens::tokens(snapshot, uri, Some(*range))?.into()))
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(params.text_document.uri.clone(), params, previews::inlay_hints).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask_of(params.text_document, previews::lenses).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask(params.text_document.uri.clone(), params, actions::actions).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(data) = action.data.clone().filter(|_| action.edit.is_none()) else {
            return Ok(action);
        };
        let order = commands::Order::from_data(data)?;
        let _busy = self.outbox.busy(self.abilities(), "Reducing");
        let outcome = self.ask(order.uri().clone(), order, commands::carry_out).await?;
        let commands::Outcome::Edit(edit) = outcome else { return Ok(action) };
        Ok(CodeAction { edit: Some(edit), ..action })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let order = commands::Order::new(&params.command, params.arguments)?;
        let busy = self.outbox.busy(self.abilities(), "Reducing");
        let outcome = self.ask(order.uri().clone(), order, commands::carry_out).await?;
        drop(busy);
        match outcome {
            commands::Outcome::Message(message) => self.outbox.show(MessageType::INFO, message),
            commands::Outcome::Edit(edit) => {
                let applying =
                    self.outbox.spawn(|client| async move { client.apply_edit(edit).await });
                let response = applying.await.map_err(failed)??;
                if !response.applied {
                    return Err(failed(
                        response
                            .failure_reason
                            .as_deref()
                            .unwrap_or("the editor did not apply the edit"),
                    ));
                }
            }
        }
        Ok(None)
    }
}
