/** Lets the user pick a schema, and names it in a directive of the query. */

import { dirname, relative, sep } from "node:path";
import * as vscode from "vscode";
import { attachment } from "./schema-directive";

const SCHEMAS = ["dtd", "xsd", "rng", "rnc"];
const MOST_LISTED = 500;

interface Choice extends vscode.QuickPickItem {
  uri?: vscode.Uri;
}

export async function attachSchema({ document }: vscode.TextEditor): Promise<void> {
  const schema = await pickSchema();
  if (!schema) return;
  // A buffer that is no file yet could be saved anywhere.
  const path = document.isUntitled
    ? schema.fsPath
    : relative(dirname(document.uri.fsPath), schema.fsPath);
  const { start, end, text } = attachment(document.getText(), path.replaceAll(sep, "/"));
  const edit = new vscode.WorkspaceEdit();
  edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(end)),
    text,
  );
  await vscode.workspace.applyEdit(edit);
}

async function pickSchema(): Promise<vscode.Uri | undefined> {
  const choice = await vscode.window.showQuickPick(choices(), {
    placeHolder: "The schema of this query's data, or a sample document",
  });
  if (!choice || choice.uri) return choice?.uri;
  const filters = { "Schemas and sample documents": [...SCHEMAS, "xml"] };
  return (await vscode.window.showOpenDialog({ filters, openLabel: "Attach" }))?.[0];
}

async function choices(): Promise<Choice[]> {
  const [schemas, samples] = await Promise.all([filesEndingIn(SCHEMAS), filesEndingIn(["xml"])]);
  return [
    ...schemas,
    { label: "sample documents", kind: vscode.QuickPickItemKind.Separator },
    ...samples,
    { label: "", kind: vscode.QuickPickItemKind.Separator },
    { label: "Browse…", alwaysShow: true },
  ];
}

async function filesEndingIn(extensions: string[]): Promise<Choice[]> {
  const pattern = `**/*.{${extensions.join(",")}}`;
  const found = await vscode.workspace.findFiles(
    pattern,
    "**/{node_modules,site-packages,.git}/**",
    MOST_LISTED,
  );
  return found
    .map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }))
    .sort((one, other) => one.label.localeCompare(other.label));
}
