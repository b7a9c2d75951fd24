//! What the client can do, and what the server says that it can.

use crate::requests::{actions, commands, tokens};
use serde_json::{Value, json};
use std::path::PathBuf;
use tower_lsp::lsp_types::{InitializeParams, ServerCapabilities};

#[derive(Clone, Debug, Default)]
pub(crate) struct Abilities {
    pub(crate) utf8: bool,
    pub(crate) action_literals: bool,
    pub(crate) resolves_edits: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) creates_files: bool,
    pub(crate) snippets: bool,
    pub(crate) markdown: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) progress: bool,
    pub(crate) configuration: bool,
    pub(crate) registers_configuration: bool,
    pub(crate) watches_files: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) refreshes_tokens: bool,
    /// Whether it has a command `tac.preview` of its own.
    pub(crate) previews: bool,
}

impl Abilities {
    pub(crate) fn of(params: &InitializeParams) -> Self {
        let client = json!(params.capabilities);
        let has = |path: &str| {
            client
                .pointer(path)
                .is_some_and(|value| !matches!(value, Value::Null | Value::Bool(false)))
        };
        let lists = |value: Option<&Value>, item: &str| {
            value.and_then(Value::as_array).is_some_and(|all| all.iter().any(|one| one == item))
        };
        let versioned_edits = has("/workspace/workspaceEdit/documentChanges");
        Self {
            utf8: lists(client.pointer("/general/positionEncodings"), "utf-8"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            resolves_edits: lists(
                client.pointer("/textDocument/codeAction/resolveSupport/properties"),
                "edit",
            ),
            versioned_edits,
            creates_files: versioned_edits
                && lists(client.pointer("/workspace/workspaceEdit/resourceOperations"), "create"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            markdown: lists(client.pointer("/textDocument/hover/contentFormat"), "markdown"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            previews: lists(
                params
                    .initialization_options
                    .as_ref()
                    .and_then(|options| options.get("clientCommands")),
                "tac.preview",
            ),
        }
    }

    pub(crate) fn server_capabilities(&self) -> serde_json::Result<ServerCapabilities> {
        serde_json::from_value(json!({
            "positionEncoding": if self.utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "completionProvider": { "triggerCharacters": ["\"", "/"] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "documentLinkProvider": {},
            "foldingRangeProvider": true,
            "documentFormattingProvider": true,
            "inlayHintProvider": true,
            "codeLensProvider": {},
            "codeActionProvider": { "codeActionKinds": actions::KINDS, "resolveProvider": true },
            "executeCommandProvider": { "commands": commands::ALL },
            "semanticTokensProvider": {
                "legend": { "tokenTypes": tokens::TYPES, "tokenModifiers": ["declaration"] },
                "full": true,
                "range": true,
            },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        }))
    }
}

pub(crate) fn roots(params: &InitializeParams) -> Vec<PathBuf> {
    let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
    let mut roots: Vec<PathBuf> =
        folders.chain(&params.root_uri).filter_map(|uri| uri.to_file_path().ok()).collect();
    roots.dedup();
    roots
}
