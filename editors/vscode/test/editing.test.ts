import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { writeJson } from "./support/code-server";
import { fixture } from "./support/environment";
import { Workbench } from "./support/workbench";

const LISTS_HINT = /automaton Lists.*5 → 2 states, 11 → 4 rules/;

describe("editing in VS Code", () => {
  const code = new Workbench();
  before(async () => {
    writeFileSync(join(code.folder, "blank.ta"), "");
    await code.start();
  });
  afterEach(() => code.reset());
  after(() => code.stop());

  it("shows the hint, fixes a mistake, previews, reduces, and undoes in one step", async () => {
    const { keyboard } = code.page;
    const original = fixture("lists.ta");
    await code.open("lists.ta");
    await code.sees(LISTS_HINT);
    await code.sees(/merges into `?list/);
    await code.editor
      .locator(".view-line", { hasText: "cons(even" })
      .locator(".squiggly-inline-unnecessary")
      .first()
      .waitFor();

    await code.goPast("cons(even, list");
    await keyboard.insertText("t");
    await code.sees(/cons\(even, listt\)/);
    await code.editor.locator(".squiggly-error").waitFor();
    await code.quickFix(/Change to `?list/);
    await code.hasText(original);
    await code.sees(LISTS_HINT);

    await code.run("tac: Preview Reduction");
    await code.tab("Lists: 5 → 2 states, 11 → 4 rules").waitFor();
    await code.diff.locator(".line-delete").first().waitFor();
    const previewed = await code.text(code.diff.locator(".editor.modified"));
    assert.match(previewed, /\/\/ Numbers again, by parity/);
    assert.doesNotMatch(previewed, /cons\(even/);

    await code.page.getByRole("button", { name: "Apply Previewed Reduction" }).click();
    await code.diff.waitFor({ state: "hidden" });
    await code.hasText(previewed);
    await keyboard.press("Control+z");
    await code.hasText(original);

    await keyboard.press("Shift+Alt+r");
    await code.hasText(previewed);
    await code.run("tac: Preview Reduction");
    await code.notification("Nothing to reduce").waitFor();
    await keyboard.press("Control+z");
    await code.hasText(original);
  });

  it("previews and reduces from the code lenses, and closes a diff that an edit outdates", async () => {
    await code.open("pair.ta");
    await code.editor.locator(".codelens-decoration a", { hasText: "Preview" }).click();
    await code.tab("All: 2 → 1 states").waitFor();
    await code.diff.locator(".editor.original .view-line", { hasText: "alphabet" }).click();
    await code.page.keyboard.press("End");
    await code.page.keyboard.insertText(" // numerals");
    await code.diff.waitFor({ state: "hidden" });

    await code.sees(/numerals/);
    await code.editor.locator(".codelens-decoration a", { hasText: "Reduce" }).click();
    await code.stopsSeeing(/other/);
    await code.sees(/succ\(one\) -> one/);
  });

  it("builds the automaton at the cursor to Timbuk, or asks which", async () => {
    await code.open("pair.ta");
    await code.run("tac: Build to Timbuk");
    await code.choice("All").click();
    await code.sees(/^Automaton All/m);

    await code.tab("pair.ta").click();
    await code.goPast("final even");
    await code.run("tac: Build to Timbuk");
    await code.sees(/^Automaton Even/m);
  });

  it("converts Timbuk to an untitled .ta, which gets hints too", async () => {
    await code.open("twins.timbuk");
    await code.sees(/3 → 2 states/);
    await code.run("tac: Convert Timbuk to .ta");
    await code.sees(/automaton Twins over.*3 → 2 states/);
  });

  it("inserts a snippet, and says when there is no automaton", async () => {
    await code.open("blank.ta");
    await code.run("tac: Preview Reduction");
    await code.notification("This file has no automaton").waitFor();
    await code.run("Snippets: Insert Snippet");
    await code.choice("topdown").click();
    await code.sees(/automaton Name over Alphabet \{.*\n {2}initial q/);
  });

  it("applies a setting at once, and keeps it over a restart of the server", async () => {
    await code.open("lists.ta");
    await code.sees(LISTS_HINT);
    writeJson(join(code.folder, ".vscode/settings.json"), { "tac.hints.sizes": false });
    await code.stopsSeeing(LISTS_HINT);

    await code.run("tac: Restart Server");
    await code.goPast("cons(nat, tail) -> tail");
    await code.page.keyboard.insertText("; nil -> extra; cons(nat, extra) -> extra; final extra");
    await code.sees(/extra.*merges into/);
    await code.stopsSeeing(/\d states/);
  });
});
