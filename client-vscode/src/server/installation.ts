/** Installs the wheel that the extension carries into a Python environment of its own. */

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { inEnvironment, namedBy, onPath, ServerError, type Surroundings } from "./programs";

const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];
const IS_NEW_ENOUGH = "import sys; sys.exit(sys.version_info < (3, 11))";
const PREFIX = "server-";

export class Installation {
  /** Named after the wheel's content, so that a new extension never runs an old server. */
  readonly environment: string;
  private readonly wheel: string;

  constructor(
    wheelFolder: string,
    private readonly storage: string,
  ) {
    const name = readdirSync(wheelFolder).find((each) => each.endsWith(".whl"));
    if (!name) throw new ServerError(`There is no wheel in ${wheelFolder}.`);
    this.wheel = join(wheelFolder, name);
    const digest = createHash("sha256").update(readFileSync(this.wheel)).digest("hex");
    this.environment = join(storage, PREFIX + digest.slice(0, 12));
  }

  /** Returns the server. A failure leaves nothing behind, and its cause has the tool's output. */
  async install(setting: string, surroundings: Surroundings, signal: AbortSignal): Promise<string> {
    await mkdir(this.storage, { recursive: true });
    const python = await this.findPython(setting, surroundings, signal);
    try {
      await this.run(python, ["-m", "venv", "--clear", this.environment], signal);
      const pip = ["-m", "pip", "install", "--no-input", "--disable-pip-version-check", this.wheel];
      await this.run(inEnvironment(this.environment, "python"), pip, signal);
    } catch (cause) {
      await remove(this.environment);
      throw new ServerError(`Installing the server with ${python} failed.`, { cause });
    }
    await this.removeEarlierOnes();
    return inEnvironment(this.environment, "xqtype");
  }

  private async findPython(setting: string, surroundings: Surroundings, signal: AbortSignal) {
    const candidates = setting
      ? [namedBy("xqtype.server.python", setting, surroundings)]
      : PYTHONS.flatMap((name) => onPath(name, surroundings));
    for (const python of candidates) {
      const fits = await this.run(python, ["-c", IS_NEW_ENOUGH], signal).then(
        () => true,
        () => false,
      );
      if (fits) return python;
    }
    const problem = setting ? `${setting} is not` : "On PATH there is no";
    throw new ServerError(`${problem} Python 3.11 or newer. Name one in xqtype.server.python.`);
  }

  /** Python imports from the current folder, so that must not be the workspace. */
  private async run(python: string, args: string[], signal: AbortSignal): Promise<void> {
    try {
      await promisify(execFile)(python, args, { cwd: this.storage, signal, maxBuffer: 2 ** 26 });
    } catch (error) {
      // The message has standard error, but venv says what is missing on standard output.
      const { message, stdout = "" } = error as Error & { stdout?: string };
      throw new Error(`${message}\n${stdout}`);
    }
  }

  private async removeEarlierOnes(): Promise<void> {
    const earlier = readdirSync(this.storage)
      .filter((name) => name.startsWith(PREFIX))
      .map((name) => join(this.storage, name))
      .filter((folder) => folder !== this.environment);
    // On Windows, one that another window still runs cannot be removed.
    await Promise.allSettled(earlier.map(remove));
  }
}

function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 3 });
}
