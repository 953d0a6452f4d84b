/** Shows an expression's complete types, which a hover shortens, in a diff editor. */

import * as vscode from "vscode";
import type { Pages } from "../pages";
import type { Connection } from "../server/connection";
import { layOut } from "./type-layout";

/** The server's answer to `xqtype.expressionTypes`. */
interface ExpressionTypes {
  expression: string;
  muxq: string;
  w3c: string;
  widened: boolean;
}

const LONGEST_TITLE = 30;

export async function showFullTypes(
  editor: vscode.TextEditor,
  connection: Connection,
  pages: Pages,
): Promise<void> {
  const { start, end } = editor.selection;
  const types = await connection.execute<ExpressionTypes | null>("xqtype.expressionTypes", {
    uri: editor.document.uri.toString(),
    range: { start, end },
  });
  if (!types) {
    void vscode.window.showInformationMessage("There is no expression at the cursor.");
    return;
  }
  const page = (system: string, type: string) => {
    const heading = `(: ${system}${types.widened ? ", widened" : ""} :)`;
    return pages.add(`${system}.xq`, `${heading}\n${layOut(type)}\n`);
  };
  const title = `μXQ+ ↔ W3C: ${shortened(types.expression)}`;
  await vscode.commands.executeCommand(
    "vscode.diff",
    page("μXQ+", types.muxq),
    page("W3C", types.w3c),
    title,
  );
}

function shortened(code: string): string {
  const characters = [...code.replace(/\s+/g, " ")];
  return (
    characters.slice(0, LONGEST_TITLE).join("") + (characters.length > LONGEST_TITLE ? "…" : "")
  );
}
