import { after, before, test } from "node:test";
import type { Workbench } from "./workbench";

/**
 * Runs one window for a file's tests, and returns the function that declares them.
 * Each builds on those before it, so the first failure says what the window showed and ends the run.
 */
export function stepsIn(workbench: Workbench, options: Parameters<Workbench["start"]>[0] = {}) {
  let hasFailed = false;
  before(() => workbench.start(options));
  after(() => workbench.stop());
  return (name: string, step: () => Promise<void>) =>
    test(name, async (context) => {
      if (hasFailed) return context.skip("an earlier step failed");
      try {
        await step();
      } catch (error) {
        hasFailed = true;
        context.diagnostic(await workbench.describe());
        throw error;
      }
    });
}
