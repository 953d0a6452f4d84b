/** Where and how a `schema` directive is written. */

export interface Replacement {
  start: number;
  end: number;
  text: string;
}

const DIRECTIVE = /\(:\s*xqtype:\s*schema\b.*?:\)/s;
// An engine may look for the encoding only at the very start of a file.
const VERSION_LINE = /^\s*xquery\s+(?:version|encoding)[^;]*;[ \t]*\r?\n/;

/** Replaces the query's directive, or adds one at the top. */
export function attachment(query: string, path: string): Replacement {
  const quote = path.includes('"') ? "'" : '"';
  if (path.includes(quote) || /\(:|:\)/.test(path)) {
    throw new Error(`A directive cannot name ${path}. Rename it, or attach it in xqtype.toml.`);
  }
  const directive = `(: xqtype: schema ${quote}${path}${quote} :)`;
  const present = DIRECTIVE.exec(query);
  if (present) {
    return { start: present.index, end: present.index + present[0].length, text: directive };
  }
  const start = VERSION_LINE.exec(query)?.[0].length ?? 0;
  return { start, end: start, text: `${directive}\n` };
}
