import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { required } from "./environment";
import { eventually } from "./wait";

export type Settings = Record<string, unknown>;

export interface Setup {
  /** The user's settings. */
  settings?: Settings;
  /** Whether VS Code's PATH leads to tac-lsp. It does by default. */
  serverOnPath?: boolean;
  /** Whether the workspace starts out trusted. It does by default. */
  trusted?: boolean;
}

const QUIET_SETTINGS: Settings = {
  "chat.commandCenter.enabled": false,
  "editor.minimap.enabled": false,
  // The tests read the text off the screen, so a short file must not scroll.
  "editor.scrollBeyondLastLine": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "security.workspace.trust.banner": "never",
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.editor.restoreViewState": false,
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
};

// A signal alone would skip the "exit" listeners, and leave code-server running.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(1));

export function writeJson(path: string, value: unknown): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(value));
}

/** VS Code with the packaged extension, served on a free local port. All that it writes goes under `home`. */
export class CodeServer {
  private constructor(
    private readonly child: ChildProcess,
    readonly url: string,
  ) {}

  static async start(home: string, { settings, serverOnPath = true, trusted = true }: Setup): Promise<CodeServer> {
    writeJson(join(home, "data/User/settings.json"), { ...QUIET_SETTINGS, ...settings });
    const path = [...(serverOnPath ? [required("TAC_BIN")] : []), "/usr/bin", "/bin"];
    // Without VSCODE_CLI, the PATH of a login shell would replace this one.
    const env = { HOME: home, PATH: path.join(":"), VSCODE_CLI: "1", EXTENSIONS_GALLERY: "{}", LANG: "C.UTF-8" };
    const command = [required("CODE_SERVER"), "--user-data-dir", join(home, "data")];
    execFileSync(process.execPath, [...command, "--install-extension", required("TAC_VSIX")], { env });

    const disabled = ["telemetry", "update-check", "proxy", ...(trusted ? ["workspace-trust"] : [])];
    command.push("--bind-addr", "127.0.0.1:0", "--auth", "none", ...disabled.map((each) => `--disable-${each}`));
    const child = spawn(process.execPath, command, { env, detached: true });
    process.once("exit", () => endGroup(child));
    let log = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += String(text)));
    const url = await eventually(() => /http:\/\/127\.0\.0\.1:[1-9]\d*/.exec(log)?.[0] ?? assert.fail(log));
    return new CodeServer(child, url);
  }

  async stop(): Promise<void> {
    if (endGroup(this.child)) await once(this.child, "exit");
  }
}

/** Ends code-server with its extension host and tac-lsp. Returns whether it was running. */
function endGroup({ pid, exitCode, signalCode }: ChildProcess): boolean {
  return pid !== undefined && exitCode === null && signalCode === null && process.kill(-pid, "SIGKILL");
}
