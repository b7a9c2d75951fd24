import * as vscode from "vscode";
import { fileName, isSource, targetAt } from "../documents";
import { describeError, describeSizes, NO_AUTOMATON } from "../messages";
import { Refresher } from "../refresher";
import type { Server } from "../server";
import type { FromPage, Heading, ToPage } from "./exchange";
import { layOut } from "./layout";
import { diagramPage } from "./page";

/** The one diagram, which follows the active file, its edits, and the cursor from automaton to automaton. */
export class DiagramPanel {
  private static current: DiagramPanel | undefined;

  static show(server: Server, extension: vscode.Uri, editor: vscode.TextEditor): void {
    DiagramPanel.current ??= new DiagramPanel(server, vscode.Uri.joinPath(extension, "dist"), editor.document);
    DiagramPanel.current.follow(editor);
    DiagramPanel.current.panel.reveal(undefined, true);
  }

  private readonly panel: vscode.WebviewPanel;
  private readonly refresher = new Refresher((token) => this.refresh(token));
  private automata: vscode.DocumentSymbol[] = [];
  /** The name of the automaton to draw, unless `cursor` is in another. */
  private chosen: string | undefined;
  /** Where the cursor has moved since the last drawing. */
  private cursor: vscode.Position | undefined;
  private lastLayout: { dot: string; svg: string } | undefined;

  private constructor(
    private readonly server: Server,
    assets: vscode.Uri,
    private document: vscode.TextDocument,
  ) {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [assets] };
    this.panel = vscode.window.createWebviewPanel("tac.diagram", "Diagram", place, options);
    const subscriptions = vscode.Disposable.from(
      this.refresher,
      this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      // An edit to another file matters when that file is imported.
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isSource(document)) this.refresher.afterPause();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("tac")) this.refresher.afterPause();
      }),
      server.onDidStart(() => this.refresher.afterPause()),
    );
    this.panel.onDidDispose(() => {
      subscriptions.dispose();
      DiagramPanel.current = undefined;
    });
    this.panel.webview.html = diagramPage(this.panel.webview, assets);
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (!editor || !isSource(editor.document)) return;
    if (editor.document !== this.document) {
      this.document = editor.document;
      this.automata = [];
    }
    const entered = this.automatonAt(editor.selection.active);
    if (this.automata.length > 0 && !this.cursor && (!entered || entered.name === this.chosen)) return;
    this.cursor = editor.selection.active;
    this.refresher.afterPause();
  }

  /** The page says it is ready each time that it comes back into view. */
  private receive(message: FromPage): void {
    if (message.kind === "choose") {
      this.chosen = message.automaton;
      this.cursor = undefined;
    }
    this.refresher.now();
  }

  private async refresh(token: vscode.CancellationToken): Promise<void> {
    if (!this.panel.visible || this.document.isClosed) return;
    const message = await this.draw(token).catch((error: unknown): ToPage => ({
      ...this.heading(),
      kind: "problem",
      reason: describeError(error),
    }));
    if (token.isCancellationRequested) return;
    this.panel.title = `Diagram of ${message.shown ?? fileName(this.document.uri)}`;
    await this.panel.webview.postMessage(message);
  }

  private async draw(token: vscode.CancellationToken): Promise<ToPage> {
    const automata = await this.server.automataIn(this.document);
    if (token.isCancellationRequested) throw new vscode.CancellationError();
    const automaton = this.choose(automata);
    const preview =
      automaton && (await this.server.preview(targetAt(this.document, automaton.selectionRange.start), token));
    if (!preview) throw new Error(NO_AUTOMATON);

    const summary = { ...this.heading(), sizes: describeSizes(preview) };
    const { dot, refusal } = preview.diagram;
    if (dot === null) return { ...summary, kind: "refusal", reason: refusal ?? "This automaton is too large to draw." };
    try {
      if (this.lastLayout?.dot !== dot) this.lastLayout = { dot, svg: await layOut(dot, token) };
      return { ...summary, kind: "drawing", svg: this.lastLayout.svg };
    } catch (error) {
      return { ...summary, kind: "refusal", reason: describeError(error) };
    }
  }

  private choose(automata: vscode.DocumentSymbol[]): vscode.DocumentSymbol | undefined {
    this.automata = automata;
    const automaton =
      (this.cursor && this.automatonAt(this.cursor)) ??
      automata.find(({ name }) => name === this.chosen) ??
      automata[0];
    this.chosen = automaton?.name;
    this.cursor = undefined;
    return automaton;
  }

  private automatonAt(position: vscode.Position): vscode.DocumentSymbol | undefined {
    return this.automata.find(({ range }) => range.contains(position));
  }

  private heading(): Heading {
    return { automata: this.automata.map(({ name }) => name), shown: this.chosen };
  }
}
