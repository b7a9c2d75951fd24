// The thread that turns DOT into SVG. See layout.ts.

import { instance } from "@viz-js/viz";
import { parentPort, workerData } from "node:worker_threads";

void instance().then((graphviz) =>
  parentPort?.postMessage(graphviz.renderString(workerData as string, { format: "svg" })),
);
