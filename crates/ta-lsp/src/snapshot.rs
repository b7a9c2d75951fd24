//! The state of the server at one moment, for one thread to read.

use crate::abilities::Abilities;
use crate::documents::{Document, Documents};
use crate::lines::Lines;
use crate::settings::Settings;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use ta_compiler::internal::import_edges;
use ta_compiler::{Database, Db, File, Language};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier};
use tower_lsp::lsp_types::{
    TextDocumentEdit, TextDocumentPositionParams, TextEdit, Url, WorkspaceEdit,
};

/// The protocol's code for a valid request that cannot be met.
const REQUEST_FAILED: i64 = -32803;
/// A home folder can be a workspace, and a search of it must end.
const MOST_ENTRIES: usize = 200_000;

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) db: Database,
    pub(crate) documents: Documents,
    pub(crate) settings: Settings,
    pub(crate) abilities: Abilities,
    pub(crate) roots: Vec<PathBuf>,
}

pub(crate) fn failed(cause: impl ToString) -> Error {
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: cause.to_string().into(),
        data: None,
    }
}

pub(crate) fn outdated() -> Error {
    Error { message: "the document has changed since".into(), ..Error::content_modified() }
}

impl Snapshot {
    /// The document as it is open, or else as it is on disk.
    pub(crate) fn document(&self, uri: &Url) -> Result<Document> {
        let on_disk = || self.document_of(self.db.file(&uri.to_file_path().ok()?));
        self.documents
            .get(uri)
            .cloned()
            .or_else(on_disk)
            .ok_or_else(|| Error::invalid_params(format!("{uri} is not open")))
    }

    pub(crate) fn document_of(&self, file: File) -> Option<Document> {
        self.documents.of_file(file).cloned().or_else(|| {
            let uri = Url::from_file_path(file.identity(&self.db)).ok()?;
            let lines = Arc::new(Lines::new(file.text(&self.db).to_owned(), self.abilities.utf8));
            Some(Document { uri, version: None, file, lines })
        })
    }

    /// The document and the offset of a request about a position.
    pub(crate) fn place(&self, params: &TextDocumentPositionParams) -> Result<(Document, u32)> {
        let document = self.document(&params.text_document.uri)?;
        // A text that was refused for its size is empty to the compiler.
        let offset =
            document.lines.offset(params.position).min(document.file.text(&self.db).len() as u32);
        Ok((document, offset))
    }

    /// The open files, the `.ta` files of the workspace or beside an open file, and their imports.
    pub(crate) fn known_files(&self) -> Vec<File> {
        let open = self.documents.all();
        let paths = open.iter().filter_map(|document| document.uri.to_file_path().ok());
        let beside: Vec<PathBuf> =
            paths.filter_map(|path| Some(path.parent()?.to_owned())).collect();
        let folders = self
            .roots
            .iter()
            .map(|root| (root, usize::MAX))
            .chain(beside.iter().map(|folder| (folder, 1)));
        let found = folders
            .flat_map(|(folder, depth)| ta_files(folder, depth))
            .map(|path| self.db.file(&path));
        let mut pending: Vec<File> =
            open.iter().map(|document| document.file).chain(found).collect();
        let mut files = std::collections::BTreeMap::new();
        while let Some(file) = pending.pop() {
            if files.insert(file.identity(&self.db), file).is_none()
                && file.language(&self.db) == Language::Ta
            {
                pending.extend(import_edges(&self.db, file).iter().map(|edge| edge.target));
            }
        }
        files.into_values().collect()
    }

    /// With versions where the client takes them, so that it refuses edits to a changed text.
    pub(crate) fn workspace_edit(&self, changes: Vec<(&Document, Vec<TextEdit>)>) -> WorkspaceEdit {
        if !self.abilities.versioned_edits {
            return WorkspaceEdit::new(
                changes
                    .into_iter()
                    .map(|(document, edits)| (document.uri.clone(), edits))
                    .collect(),
            );
        }
        let versioned = |(document, edits): (&Document, Vec<TextEdit>)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                uri: document.uri.clone(),
                version: document.version,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let document_changes =
            Some(DocumentChanges::Edits(changes.into_iter().map(versioned).collect()));
        WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
    }
}

fn ta_files(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> {
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || !name.starts_with('.')
                && name != "node_modules"
                && !entry.path().join("CACHEDIR.TAG").exists()
    };
    let entries = walkdir::WalkDir::new(folder)
        .max_depth(depth)
        .into_iter()
        .filter_entry(is_searched)
        .flatten();
    entries
        .take(MOST_ENTRIES)
        .map(walkdir::DirEntry::into_path)
        .filter(|path| path.extension().is_some_and(|e| e == "ta"))
}
