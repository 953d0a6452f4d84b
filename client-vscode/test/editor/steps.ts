import { after, before, test } from "node:test";
import type { Workbench } from "./workbench";

/** Runs a window for a file's tests, and returns a `test` whose failures say what it showed. */
export function stepsIn(workbench: Workbench, options: Parameters<Workbench["start"]>[0] = {}) {
  before(() => workbench.start(options));
  after(() => workbench.stop());
  return (name: string, step: () => Promise<void>) =>
    test(name, async (context) => {
      try {
        await step();
      } catch (error) {
        context.diagnostic(await workbench.describe());
        throw error;
      }
    });
}
