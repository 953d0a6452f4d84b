/** Read-only documents that hold the server's answers. */

import * as vscode from "vscode";

export const PAGE_SCHEME = "xqtype";

export class Pages implements vscode.TextDocumentContentProvider {
  private readonly texts = new Map<string, string>();
  private count = 0;

  /** The name's extension gives the page its colours. */
  add(name: string, text: string): vscode.Uri {
    this.count += 1;
    const uri = vscode.Uri.from({ scheme: PAGE_SCHEME, path: `/${name}`, query: `${this.count}` });
    this.texts.set(uri.toString(), text);
    return uri;
  }

  forget(uri: vscode.Uri): void {
    this.texts.delete(uri.toString());
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "This page has expired. Run its command again.";
  }
}
