// What the diagram's panel and its page tell each other.

export interface Heading {
  /** The names of the automata in the file. */
  automata: string[];
  shown: string | undefined;
}

export type ToPage =
  | (Heading & { kind: "drawing"; sizes: string; svg: string })
  | (Heading & { kind: "refusal"; sizes: string; reason: string })
  /** The text has errors, as it mostly does during typing, so the page keeps the last drawing of that automaton. */
  | (Heading & { kind: "problem"; reason: string });

export type FromPage = { kind: "ready" } | { kind: "choose"; automaton: string };
