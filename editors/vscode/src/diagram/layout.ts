import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { CancellationToken } from "vscode";

const TIME_LIMIT_SECONDS = 20;

/** Turns DOT into SVG. Graphviz cannot be interrupted, so it gets a thread that can be ended. */
export function layOut(dot: string, token: CancellationToken): Promise<string> {
  const worker = new Worker(join(__dirname, "layout-worker.js"), { workerData: dot });
  const cancellation = token.onCancellationRequested(() => void worker.terminate());
  const timer = setTimeout(() => void worker.terminate(), TIME_LIMIT_SECONDS * 1000);
  return new Promise<string>((resolve, reject) => {
    worker.once("message", resolve);
    worker.once("error", reject);
    worker.once("exit", () =>
      reject(new Error(`This automaton is too tangled to draw in ${TIME_LIMIT_SECONDS} seconds.`)),
    );
  }).finally(() => {
    clearTimeout(timer);
    cancellation.dispose();
    void worker.terminate();
  });
}
