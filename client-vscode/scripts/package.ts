/** Builds the .vsix. `make vsix` runs this as: package.ts WHEEL OUTPUT */

import { cpSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { version } from "../package.json";

async function main(wheel: string, output: string): Promise<void> {
  if (!basename(wheel).startsWith(`xqtype-${version}-`)) {
    throw new Error(`package.json has the version ${version}, but the wheel is ${wheel}`);
  }
  rmSync("dist", { recursive: true, force: true });
  await build({
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.js",
    bundle: true,
    minify: true,
    keepNames: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  cpSync("../grammars/xquery.tmLanguage.json", "dist/xquery.tmLanguage.json");
  cpSync(wheel, `dist/${basename(wheel)}`);
  await createVSIX({
    packagePath: output,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
}

const [wheel = "", output = ""] = process.argv.slice(2);
main(wheel, output).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
