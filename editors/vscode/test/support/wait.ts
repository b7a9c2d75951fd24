import { setTimeout } from "node:timers/promises";

/** Far more than any step takes, so that a busy machine fails no test. */
export const PATIENCE_MS = 60_000;

/** Repeats a check until it stops throwing, and returns its result. */
export async function eventually<Result>(check: () => Promise<Result> | Result): Promise<Result> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(100);
    }
  }
}
