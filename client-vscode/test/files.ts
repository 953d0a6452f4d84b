import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const PROJECT = join(__dirname, "../..");

/** A text that starts with `#!` becomes a program. */
export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}
