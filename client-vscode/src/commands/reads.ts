/** What a query reads, and which queries an update may change: the code lenses' commands. */

import { basename } from "node:path";
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import type { Pages } from "../pages";
import type { Connection } from "../server/connection";

const SHOW_READS = "xqtype.showReads";
const SHOW_AFFECTED = "xqtype.showAffectedQueries";

interface Position {
  line: number;
  character: number;
}
interface Affected {
  uri: string;
  range: { start: Position; end: Position };
}

export async function showReads(uri: string, connection: Connection, pages: Pages): Promise<void> {
  const tree = await connection.execute<string>(SHOW_READS, uri);
  const page = pages.add(`What ${basename(vscode.Uri.parse(uri).path)} reads`, tree);
  await vscode.window.showTextDocument(page, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
}

/** Left to the server, a lens would show its answer in a notification. */
export function lensCommands(read: (uri: string) => Promise<void>): Middleware["executeCommand"] {
  return (command, args, next) => {
    if (command === SHOW_READS) return read(args[0]);
    if (command === SHOW_AFFECTED && args[2].length > 0) return peek(args[0], args[1], args[2]);
    return next(command, args);
  };
}

function peek(uri: string, at: Position, queries: Affected[]): Thenable<unknown> {
  const position = ({ line, character }: Position) => new vscode.Position(line, character);
  const locations = queries.map(
    ({ uri, range }) =>
      new vscode.Location(
        vscode.Uri.parse(uri),
        new vscode.Range(position(range.start), position(range.end)),
      ),
  );
  return vscode.commands.executeCommand(
    "editor.action.showReferences",
    vscode.Uri.parse(uri),
    position(at),
    locations,
  );
}
