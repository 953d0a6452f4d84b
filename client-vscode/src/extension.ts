/** Wires the parts together. */

import * as vscode from "vscode";
import { attachSchema } from "./commands/attach-schema";
import { showFullTypes } from "./commands/full-types";
import { lensCommands, showReads } from "./commands/reads";
import { shortHints } from "./hints";
import { PAGE_SCHEME, Pages } from "./pages";
import { Connection, SERVED } from "./server/connection";
import { ServerProvider } from "./server/provider";
import { StatusItem } from "./status";

let running: Connection | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("xqtype", { log: true });
  const pages = new Pages();
  const read = (uri: string): Promise<void> => showReads(uri, connection, pages);
  const middleware = { ...shortHints, executeCommand: lensCommands(read) };
  const connection = new Connection(new ServerProvider(context), log, middleware);
  const restart = () => connection.restart();
  context.subscriptions.push(
    log,
    new StatusItem(connection),
    vscode.workspace.registerTextDocumentContentProvider(PAGE_SCHEME, pages),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => pages.forget(uri)),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("xqtype.server")) restart();
      else if (change.affectsConfiguration("xqtype")) connection.sendSettings();
    }),
    vscode.commands.registerCommand("xqtype.editor.restart", restart),
    queryCommand("attachSchema", attachSchema),
    queryCommand("showFullTypes", (editor) => showFullTypes(editor, connection, pages)),
    queryCommand("showReads", (editor) => read(editor.document.uri.toString())),
  );
  running = connection;
  restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}

/** A command on the query in the active editor. */
function queryCommand(name: string, run: (editor: vscode.TextEditor) => Promise<void>) {
  return vscode.commands.registerCommand(`xqtype.editor.${name}`, async () => {
    const editor = vscode.window.activeTextEditor;
    try {
      if (!editor || !vscode.languages.match(SERVED, editor.document)) {
        throw new Error("This command needs an XQuery file in the active editor.");
      }
      await run(editor);
    } catch (error) {
      void vscode.window.showErrorMessage((error as Error).message);
    }
  });
}
