import * as vscode from "vscode";
import { targetAt } from "./documents";
import { NO_AUTOMATON } from "./messages";
import type { Format, Target } from "./protocol";
import type { Server } from "./server";

/** A Timbuk file holds one automaton: the only one, the one at the cursor, or the one that the user picks. */
export async function buildTimbuk(server: Server, { document, selection }: vscode.TextEditor): Promise<void> {
  const automata = await server.automataIn(document);
  if (automata.length === 0) throw new Error(NO_AUTOMATON);
  const obvious = automata.length === 1 ? automata[0] : automata.find(({ range }) => range.contains(selection.active));
  const chosen = obvious ?? (await pick(automata));
  if (chosen) await openConverted(server, targetAt(document, chosen.selectionRange.start), "timbuk");
}

export async function convertToTa(server: Server, { document }: vscode.TextEditor): Promise<void> {
  await openConverted(server, { uri: document.uri.toString() }, "ta");
}

async function pick(automata: vscode.DocumentSymbol[]): Promise<vscode.DocumentSymbol | undefined> {
  const items = automata.map((automaton) => ({ label: automaton.name, automaton }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "The automaton to build" }))?.automaton;
}

/** The result is an untitled document, so no file is overwritten. */
async function openConverted(server: Server, target: Target, format: Format): Promise<void> {
  const content = await server.convert(target, format);
  const document = await vscode.workspace.openTextDocument({ language: format, content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}
