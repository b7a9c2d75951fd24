import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";

const EXECUTABLE = process.platform === "win32" ? "tac-lsp.exe" : "tac-lsp";

export interface Search {
  /** The setting `tac.server.path`. */
  configured: string;
  /** What a relative setting starts from. An untrusted workspace has none, so nothing in it is ever run. */
  trustedFolder: string | undefined;
  environment: NodeJS.ProcessEnv;
}

/** Returns the absolute path of the language server, if it is where the search leads. */
export function locateServer(search: Search): string | undefined {
  return candidates(search).find((path) => isAbsolute(path) && isExecutableFile(path));
}

function candidates({ configured, trustedFolder, environment }: Search): string[] {
  if (configured === "" || configured === "tac-lsp") {
    // An editor started from a desktop launcher often lacks Cargo's folder on its PATH.
    const cargoFolder = join(environment.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");
    return [...(environment.PATH ?? "").split(delimiter), cargoFolder].map((folder) => join(folder, EXECUTABLE));
  }
  if (/^~[/\\]/.test(configured)) return [join(homedir(), configured.slice(2))];
  if (isAbsolute(configured)) return [configured];
  return trustedFolder === undefined ? [] : [join(trustedFolder, configured)];
}

function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
