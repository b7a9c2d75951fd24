import type { Preview } from "./protocol";

export const NO_AUTOMATON = "This file has no automaton.";

/** As in "9 → 5 states, 21 → 8 rules". */
export function describeSizes(preview: Preview): string {
  const states = describeCount(preview.statesBefore, preview.states, "state");
  const rules = describeCount(preview.rulesBefore, preview.rules, "rule");
  return `${states}, ${rules}${preview.complete ? "" : " (stopped at the time limit)"}`;
}

/** The server words its errors as a compiler does, and VS Code shows sentences. */
export function describeError(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/[^.?]$/, "$&.");
}

function describeCount(before: number, after: number, noun: string): string {
  if (before !== after) return `${before} → ${after} ${noun}s`;
  return `${before} ${noun}${before === 1 ? "" : "s"}`;
}
