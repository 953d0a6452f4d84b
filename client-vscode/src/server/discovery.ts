/** Chooses the server: the setting, the workspace's environment, PATH, the extension's own. */

import { dirname, isAbsolute, join } from "node:path";
import {
  executable,
  inEnvironment,
  isProgram,
  namedBy,
  onPath,
  type Surroundings,
} from "./programs";

const ENVIRONMENT_FOLDERS = [".venv", "venv", ".env", "env"];

export interface Places extends Surroundings {
  /** The value of `xqtype.server.path`. */
  setting: string;
  /** What the Python extension has selected for the folders: interpreters or environments. */
  selectedPythons: string[];
  /** The environment into which the extension installs. */
  ownEnvironment: string;
}

export function findServer(places: Places): string | undefined {
  if (places.setting) return namedBy("xqtype.server.path", places.setting, places);
  return [
    ...(places.isTrusted ? inWorkspace(places) : []),
    ...onPath("xqtype", places),
    inEnvironment(places.ownEnvironment, "xqtype"),
  ].find(isProgram);
}

function inWorkspace({ folders, selectedPythons }: Places): string[] {
  const selected = selectedPythons.flatMap((python) => [
    join(dirname(python), executable("xqtype")),
    inEnvironment(python, "xqtype"),
  ]);
  const usual = folders.flatMap((folder) =>
    ENVIRONMENT_FOLDERS.map((name) => inEnvironment(join(folder, name), "xqtype")),
  );
  return [...selected.filter(isAbsolute), ...usual];
}
