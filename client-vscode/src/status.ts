/** The status bar item, with the dialect and the schema of the query being edited. */

import * as vscode from "vscode";
import { type Connection, SERVED } from "./server/connection";

/** The server's answer to `xqtype.documentStatus`. */
interface DocumentStatus {
  dialect: string;
  strict: boolean;
  schemas: { title: string; guessed: boolean }[];
  loading: boolean;
}

const DIALECTS: Record<string, string> = {
  w3c: "W3C",
  basex: "BaseX",
  exist: "eXist-db",
  marklogic: "MarkLogic",
};
const QUIET_MILLISECONDS = 250;

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "status",
    vscode.StatusBarAlignment.Right,
    99,
  );
  private readonly listeners: vscode.Disposable[];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly connection: Connection) {
    this.item.name = "xqtype";
    this.listeners = [
      connection.onDidChangeState,
      vscode.window.onDidChangeActiveTextEditor,
      vscode.workspace.onDidOpenTextDocument, // also when a document's language changes
      vscode.workspace.onDidChangeTextDocument,
      vscode.workspace.onDidChangeConfiguration,
      vscode.languages.onDidChangeDiagnostics,
    ].map((event) => event(() => this.refreshSoon()));
    this.refreshSoon();
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), QUIET_MILLISECONDS);
  }

  private async refresh(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !vscode.languages.match(SERVED, document)) {
      this.item.hide();
    } else if (this.connection.state === "starting") {
      this.show("$(loading~spin) xqtype", "The server is starting.");
    } else if (this.connection.state === "stopped") {
      this.show("$(warning) xqtype: no server", "Click to start or install the server.", "restart");
    } else {
      const status = await this.connection
        .execute<DocumentStatus>("xqtype.documentStatus", { uri: document.uri.toString() })
        .catch(() => undefined); // The client logs it, and the next change asks again.
      if (status && document === vscode.window.activeTextEditor?.document) this.describe(status);
    }
  }

  private describe({ dialect, strict, schemas, loading }: DocumentStatus): void {
    const titles = schemas.map(({ title, guessed }) => (guessed ? `${title} (guessed)` : title));
    const [first = "no schema", ...others] = titles;
    const schema = others.length > 0 ? `${first} +${others.length}` : first;
    const parts = [
      DIALECTS[dialect] ?? dialect,
      ...(strict ? ["strict"] : []),
      loading ? "$(loading~spin) schema" : schema,
    ];
    const tooltip = [...titles.map((title) => `Schema: ${title}`), "Click to attach a schema."];
    this.show(parts.join(" · "), tooltip.join("\n"), "attachSchema");
    if (loading) this.refreshSoon();
  }

  private show(text: string, tooltip: string, command?: string): void {
    this.item.text = text;
    this.item.tooltip = tooltip;
    this.item.command = command && `xqtype.editor.${command}`;
    this.item.show();
  }
}
