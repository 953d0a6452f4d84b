/** The running server: starts it, stops it and asks it. */

import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  type Middleware,
  State,
} from "vscode-languageclient/node";
import { ServerError } from "./programs";
import { openServerSettings, type ServerProvider } from "./provider";

export const SERVED = [
  { language: "xquery", scheme: "file" },
  { language: "xquery", scheme: "untitled" },
];

export class Connection {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.changed.event;
  private client: LanguageClient | undefined;
  /** Starts and stops take turns, so that there is never a second server. */
  private turn = Promise.resolve();
  private pendingStarts = 0;
  private isStartQueued = false;

  constructor(
    private readonly provider: ServerProvider,
    private readonly log: vscode.LogOutputChannel,
    private readonly middleware: Middleware,
  ) {}

  get state(): "starting" | "running" | "stopped" {
    if (this.pendingStarts > 0 || this.client?.state === State.Starting) return "starting";
    return this.client?.isRunning() ? "running" : "stopped";
  }

  /** Looks for the server afresh. Never rejects: the user is told of a failure. */
  restart(): Promise<void> {
    if (this.isStartQueued) return this.turn;
    this.isStartQueued = true;
    this.pendingStarts += 1;
    this.changed.fire();
    this.turn = this.stop()
      .then(() => this.start())
      .catch((error) => this.report(error))
      .finally(() => {
        this.pendingStarts -= 1;
        this.changed.fire();
      });
    return this.turn;
  }

  stop(): Promise<void> {
    this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error) => this.log.warn(`Stopping the server: ${error}`));
    });
    return this.turn;
  }

  async sendSettings(): Promise<void> {
    await this.turn;
    if (!this.client?.isRunning()) return;
    await this.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: settings(),
    });
  }

  /** Runs one of the server's commands. */
  async execute<Result>(command: string, ...args: unknown[]): Promise<Result> {
    await this.turn;
    if (!this.client?.isRunning()) throw new ServerError("The xqtype server is not running.");
    return this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: args });
  }

  private async start(): Promise<void> {
    this.isStartQueued = false;
    const command = await this.provider.find();
    if (!command) {
      this.provider.offerToInstall().then(
        (isInstalled) => (isInstalled ? this.restart() : undefined),
        (error) => this.report(error),
      );
      return;
    }
    this.log.info(`Starting ${command}`);
    // Away from the workspace, where a version manager's shim or PYTHONPATH could pick up code.
    const server = { command, args: ["server"], options: { cwd: homedir() } };
    this.client = new LanguageClient("xqtype", "xqtype", server, {
      documentSelector: SERVED,
      outputChannel: this.log,
      middleware: this.middleware,
      initializationOptions: settings,
    });
    this.client.onDidChangeState(() => this.changed.fire());
    await this.client.start().catch((cause) => {
      throw new ServerError(`The xqtype server ${command} did not start.`, { cause });
    });
  }

  private report(error: Error): void {
    this.log.error(error.message, error.cause instanceof Error ? error.cause.message : "");
    const [showLog, openSettings] = ["Show Log", "Open Settings"];
    void vscode.window.showErrorMessage(error.message, showLog, openSettings).then((answer) => {
      if (answer === showLog) this.log.show();
      if (answer === openSettings) openServerSettings();
    });
  }
}

function settings(): object {
  return { xqtype: vscode.workspace.getConfiguration().get("xqtype") };
}
