// The thread that turns DOT into SVG. See layout.ts.

import { instance } from "@viz-js/viz";
import { parentPort, workerData } from "node:worker_threads";

// Wider than Graphviz's own spacing, which runs a rule's edges together.
const OPTIONS = { format: "svg", graphAttributes: { nodesep: 0.5, ranksep: 0.4 } };

void instance().then((graphviz) => parentPort?.postMessage(graphviz.renderString(workerData as string, OPTIONS)));
