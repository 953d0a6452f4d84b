/** Finds programs on the disk. None that belongs to an untrusted workspace is ever returned. */

import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, relative, resolve, sep } from "node:path";

export const IS_WINDOWS = process.platform === "win32";

export interface Surroundings {
  /** The workspace's folders. */
  folders: string[];
  isTrusted: boolean;
  /** The value of PATH. */
  path: string;
}

/** A failure whose message is for the user. */
export class ServerError extends Error {}

/** Where a Python environment keeps a program. */
export function inEnvironment(environment: string, name: string): string {
  return join(environment, IS_WINDOWS ? "Scripts" : "bin", executable(name));
}

export function executable(name: string): string {
  return IS_WINDOWS && !name.endsWith(".exe") ? `${name}.exe` : name;
}

export function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Every program of a name on PATH, in order. A relative entry would depend on where we stand. */
export function onPath(name: string, surroundings: Surroundings): string[] {
  return surroundings.path
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, executable(name)))
    .filter((file) => isProgram(file) && mayRun(file, surroundings));
}

/** The program that a setting names, by a path or as a command. A wrong one is an error. */
export function namedBy(setting: string, value: string, surroundings: Surroundings): string {
  const [folder = homedir()] = surroundings.folders;
  const expanded = value
    .replace(/^(~(?=[\\/])|\$\{userHome\})/, () => homedir())
    .replace(/^\$\{workspaceFolder\}/, () => folder);
  const file = /[\\/]/.test(expanded)
    ? executable(resolve(folder, expanded))
    : onPath(expanded, surroundings)[0];
  if (!file || !isProgram(file)) {
    throw new ServerError(`The setting ${setting} names ${file ?? value}, which is not a program.`);
  }
  if (!mayRun(file, surroundings)) {
    throw new ServerError(
      `The setting ${setting} names ${file}, in a workspace that is not trusted.`,
    );
  }
  return file;
}

/** A link that leads into the workspace belongs to it, and so does one that lies there. */
function mayRun(file: string, { folders, isTrusted }: Surroundings): boolean {
  const places = [file, realpathSync(file), real(join(file, ".."))];
  const roots = [...folders, ...folders.map(real)];
  return isTrusted || !roots.some((root) => places.some((place) => contains(root, place)));
}

function real(folder: string): string {
  try {
    return realpathSync(folder);
  } catch {
    return folder;
  }
}

function contains(folder: string, file: string): boolean {
  const way = relative(folder, file);
  return !isAbsolute(way) && way.split(sep)[0] !== "..";
}
