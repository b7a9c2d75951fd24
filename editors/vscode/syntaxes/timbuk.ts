import { type Grammar, groups, type Rule } from "./textmate";

const re = String.raw;

/** Brackets and quotes bind first, so `[(* a b)]` is one name and holds no comment. */
const NAME = re`(?:\[[^\]]*\]|<[^>\s]*>|"[^"]*"|(?!->)[^\s(),:%#])++`;
const OTHER_SECTIONS = "Vars|TRS|Set|Description|Patterns|Equations|Approximation|Const";
const SECTIONS = re`Ops|Automaton|States|Final\s+States|Transitions|Prior|${OTHER_SECTIONS}`;

const KEYWORD = "keyword.control.timbuk";
const SYMBOL = "entity.name.function.timbuk";
const CONSTANT = "variable.other.enummember.timbuk";
const STATE = "variable.other.readwrite.timbuk";

const comments: Rule = { include: "#comments" };
const rank: Rule = { match: re`:\s*(\d+)`, captures: groups("constant.numeric.timbuk") };
const arrow: Rule = { match: re`(->|→)\s*(${NAME})?`, captures: groups("keyword.operator.timbuk", STATE) };
const application: Rule = { name: SYMBOL, match: re`${NAME}(?=\((?!\*))` };

/** Matches a section's keyword: anywhere as it is usually spelt, and in any letter case at the start of a line. */
function heading(keywords: string): string {
  return re`(?<!\S)(?:${keywords}|^(?i:${keywords}))(?!\S)(?!\s*(?:->|→|[(:](?!\*)))`;
}

function section(keywords: string, patterns: Rule[]): Rule {
  return {
    begin: `(${heading(keywords)})`,
    beginCaptures: groups(KEYWORD),
    end: `(?=${heading(SECTIONS)})`,
    patterns: [comments, ...patterns],
  };
}

const rules: Rule[] = [arrow, application, { include: "#children" }, { name: CONSTANT, match: NAME }];

export const timbukGrammar: Grammar = {
  scopeName: "source.timbuk",
  patterns: [
    comments,
    section("Ops", [rank, { name: CONSTANT, match: re`${NAME}(?=\s*:\s*0(?!\d))` }, { name: SYMBOL, match: NAME }]),
    section("Automaton", [{ name: "entity.name.type.timbuk", match: NAME }]),
    section(re`States|Final\s+States`, [rank, { name: STATE, match: NAME }]),
    section("Transitions|Prior", rules),
    section(OTHER_SECTIONS, [{ name: "string.quoted.double.timbuk", match: '"[^"]*"' }, application]),
    // Some files have rules and no headings.
    ...rules,
  ],
  repository: {
    comments: {
      patterns: [
        { name: "comment.block.timbuk", begin: re`\(\*`, end: re`\*\)` },
        { name: "comment.block.timbuk", begin: re`/\*`, end: re`\*/` },
        { name: "comment.line.timbuk", match: "[%#].*" },
      ],
    },
    children: {
      begin: re`\(`,
      end: re`\)|(?=->|→)`,
      patterns: [comments, application, { include: "#children" }, { name: STATE, match: NAME }],
    },
  },
};
