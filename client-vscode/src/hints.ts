/** VS Code shows a hint only in the hover, right above the types that `imprecise-for` repeats. */

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

const FIRST_SENTENCE = /^(?:`[^`]*`|[^`.])*\./;

function shorten(diagnostics: vscode.Diagnostic[]): vscode.Diagnostic[] {
  for (const each of diagnostics) {
    if (each.code === "imprecise-for" && each.severity === vscode.DiagnosticSeverity.Hint) {
      each.message = FIRST_SENTENCE.exec(each.message)?.[0] ?? each.message;
    }
  }
  return diagnostics;
}

/** For diagnostics that are pushed, and for those that are pulled. */
export const shortHints: Middleware = {
  handleDiagnostics: (uri, diagnostics, next) => next(uri, shorten(diagnostics)),
  async provideDiagnostics(document, previous, token, next) {
    const report = await next(document, previous, token);
    if (report && "items" in report) shorten(report.items);
    return report;
  },
};
