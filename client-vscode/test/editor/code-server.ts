/** Real VS Code, served by code-server on the loopback address, with the built .vsix installed. */

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const PATIENCE = 120_000;

export interface Options {
  /** The user's settings. */
  settings: object;
  /** The value of PATH. */
  path: string;
  asksForTrust: boolean;
}

/** The Makefile says where things are. */
export function given(name: "CODE_SERVER" | "VSIX" | "BIN"): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: run this through make.`);
  return value;
}

export class CodeServer {
  output = "";
  private readonly child: ChildProcess;

  /** Everything that it stores goes into `home`. */
  constructor(home: string, { settings, path, asksForTrust }: Options) {
    mkdirSync(join(home, "User"), { recursive: true });
    writeFileSync(join(home, "User/settings.json"), JSON.stringify(settings));
    const command = [
      join(given("CODE_SERVER"), "node_modules/code-server/out/node/entry.js"),
      `--config=${join(home, "config.yaml")}`,
      `--user-data-dir=${home}`,
      `--extensions-dir=${join(home, "extensions")}`,
      "--disable-telemetry",
      "--disable-update-check",
    ];
    const env = {
      ...process.env,
      PATH: path,
      XDG_DATA_HOME: home,
      EXTENSIONS_GALLERY: "{}",
      VSCODE_CLI: "1", // Without it, VS Code takes PATH from a login shell.
      VSCODE_IPC_HOOK_CLI: undefined, // In VS Code's own terminal, this would reach that window.
    };
    const install = [...command, `--install-extension=${given("VSIX")}`];
    execFileSync(process.execPath, install, { env, timeout: PATIENCE });
    const serve = [...command, "--bind-addr=127.0.0.1:0", "--auth=none", "--disable-proxy"];
    if (!asksForTrust) serve.push("--disable-workspace-trust");
    this.child = spawn(process.execPath, serve, { env, detached: true });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on("data", (data) => {
        this.output += data;
      });
    }
    process.on("exit", this.kill);
  }

  /** Undefined until it listens. The system chooses the port. */
  get url(): string | undefined {
    return /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(this.output)?.[1];
  }

  async stop(): Promise<void> {
    const isAlive = this.child.exitCode === null && this.child.signalCode === null;
    const exited = isAlive && once(this.child, "exit");
    process.off("exit", this.kill);
    this.kill();
    await exited;
  }

  /** It leads a process group, which also holds the extension host and the language server. */
  private readonly kill = (): void => {
    try {
      if (this.child.pid) process.kill(-this.child.pid, "SIGKILL");
    } catch {
      // They have all ended.
    }
  };
}

// An interrupt does not reach another process group, so go through the exit handlers.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
