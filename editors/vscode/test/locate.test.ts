import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { after, it } from "node:test";
import { locateServer, type Search } from "../src/locate";

const root = mkdtempSync(join(tmpdir(), "tac-"));
after(() => rmSync(root, { recursive: true }));

function create(path: string, mode = 0o755): string {
  const file = join(root, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, "", { mode });
  return file;
}

function locate(search: Partial<Search>): string | undefined {
  return locateServer({ configured: "", trustedFolder: undefined, environment: { CARGO_HOME: root }, ...search });
}

const onPath = create("path/tac-lsp");
const inCargo = create("cargo/bin/tac-lsp");
const CARGO_HOME = join(root, "cargo");

it("prefers PATH to Cargo's folder", () => {
  assert.equal(locate({ environment: { PATH: dirname(onPath), CARGO_HOME } }), onPath);
});

it("passes over relative folders on PATH, and files that cannot run", () => {
  const PATH = [relative(".", dirname(onPath)), dirname(create("text/tac-lsp", 0o644))].join(":");
  assert.equal(locate({ environment: { PATH, CARGO_HOME } }), inCargo);
});

it("never runs another server in place of the configured one", () => {
  assert.equal(locate({ configured: onPath, environment: { CARGO_HOME } }), onPath);
  assert.equal(locate({ configured: join(root, "missing"), environment: { CARGO_HOME } }), undefined);
});

it("takes a relative setting only in a trusted folder", () => {
  assert.equal(locate({ configured: "path/tac-lsp", trustedFolder: root }), onPath);
  assert.equal(locate({ configured: "path/tac-lsp" }), undefined);
});
