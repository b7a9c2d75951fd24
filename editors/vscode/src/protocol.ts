// What tac-lsp adds to the Language Server Protocol.

import { type Position, RequestType } from "vscode-languageclient/node";

/** The named automaton, or else the one at the position, or else the whole file. */
export interface Target {
  uri: string;
  automaton?: string;
  position?: Position;
  method?: string;
  version?: number;
}

export interface Preview {
  /** The automaton that was reduced, or null for all of them. */
  automaton: string | null;
  version: number;
  method: string;
  statesBefore: number;
  rulesBefore: number;
  states: number;
  rules: number;
  shrinks: boolean;
  /** False when the time limit stopped the reduction. */
  complete: boolean;
  /** The whole document after the reduction. */
  text: string;
  diagram: { automaton: string; dot: string | null; refusal: string | null };
}

export type Format = "ta" | "timbuk";

/** The result is null for a file with no automaton. */
export const PreviewRequest = new RequestType<Target, Preview | null, void>("tac/preview");

export const ConvertRequest = new RequestType<Target & { format: Format }, { text: string }, void>("tac/convert");

export const APPLY_REDUCTION = "tac.applyReduction";
