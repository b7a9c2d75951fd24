/** The part of the TextMate grammar format that ours use. Expressions are in Oniguruma's syntax. */
export interface Rule {
  name?: string;
  match?: string;
  captures?: Captures;
  begin?: string;
  beginCaptures?: Captures;
  end?: string;
  include?: string;
  patterns?: Rule[];
}

export interface Grammar {
  scopeName: string;
  patterns: Rule[];
  repository: Record<string, Rule>;
}

type Captures = Record<number, Rule>;

/** Gives each group of an expression, in order, a scope or a rule. */
export function groups(...scopes: (string | Rule)[]): Captures {
  return Object.fromEntries(scopes.map((scope, i) => [i + 1, typeof scope === "string" ? { name: scope } : scope]));
}
