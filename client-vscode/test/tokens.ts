/** Runs the TextMate grammar in the engine that VS Code uses. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { type IGrammar, INITIAL, Registry } from "vscode-textmate";
import { PROJECT } from "./files";

export interface Token {
  text: string;
  /** Outermost first, without the grammar's own. */
  scopes: string[];
}

export async function loadGrammar(): Promise<IGrammar> {
  await loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new Registry({
    onigLib: Promise.resolve({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (text) => new OnigString(text),
    }),
    loadGrammar: async () => null,
  });
  const source = readFileSync(join(PROJECT, "grammars/xquery.tmLanguage.json"), "utf8");
  return registry.addGrammar(JSON.parse(source));
}

/** The tokens' texts add up to the code. */
export function tokenize(grammar: IGrammar, code: string): Token[] {
  let state = INITIAL;
  return code.split("\n").flatMap((line, index) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const found = tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scopes: scopes.slice(1),
    }));
    return index === 0 ? found : [{ text: "\n", scopes: [] }, ...found];
  });
}
