/** Compares the TextMate grammar's scopes with the parser's tokens. */

import type { IGrammar } from "vscode-textmate";
import { tokenize } from "./tokens";

/** A line from tests/editors/parser_tokens.py. Offsets count code points. */
export interface Parsed {
  query: string;
  tokens: [offset: number, kind: string, parent: string][];
}

const SCOPES: Record<string, RegExp> = {
  COMMENT: /^comment/,
  STRING: /^(string|constant\.character)/,
  STRING_CONSTRUCTOR_TEXT: /^string/,
  ELEMENT_TEXT: /^(meta\.text|constant\.character)/,
  QUOT_TEXT: /^(string|constant\.character)/,
  APOS_TEXT: /^(string|constant\.character)/,
  TAG_NAME: /^entity\.name\.tag/,
  ATTRIBUTE_NAME: /^entity\.other\.attribute-name/,
  INTEGER: /^constant\.numeric/,
  DECIMAL: /^constant\.numeric/,
  DOUBLE: /^constant\.numeric/,
  $: /^variable/,
};

function expectedScope(kind: string, parent: string): RegExp | undefined {
  if (parent === "name_test") return /^(meta\.name-test|entity|support\.type|$)/;
  if (parent === "function_call") return /^entity\.name\.function/;
  if (parent === "atomic_type") return /^(support\.type|entity\.name\.tag)/;
  if (parent === "general_comparison" || parent === "multiplicative_expr") return /^keyword/;
  if (/^[a-z]/.test(kind)) return /^(keyword|storage|support\.type|entity\.name\.namespace)/;
  return SCOPES[kind];
}

/** The first token on which the two differ, in words. */
export function disagreement(grammar: IGrammar, { query, tokens }: Parsed): string | undefined {
  const scopeAt = tokenize(grammar, query).flatMap(({ text, scopes }) =>
    Array.from(text, () => scopes.at(-1) ?? ""),
  );
  for (const [offset, kind, parent] of tokens) {
    const scope = scopeAt[offset] ?? "";
    if (expectedScope(kind, parent)?.test(scope) === false) {
      const around = [...query].slice(Math.max(0, offset - 30), offset + 30).join("");
      return `${kind} in ${parent} has the scope "${scope}": ${JSON.stringify(around)}`;
    }
  }
  return undefined;
}
