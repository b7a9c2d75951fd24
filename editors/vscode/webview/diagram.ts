// The script of the diagram's page. See src/diagram/page.ts for its elements.

import type { FromPage, ToPage } from "../src/diagram/exchange";
import { Viewport } from "./viewport";

const ZOOM_STEP = 1.25;

const panel: { postMessage(message: FromPage): void } = acquireVsCodeApi();
const automata = element("automata") as HTMLSelectElement;
const viewport = new Viewport(element("canvas"));

function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

function show(message: ToPage): void {
  if (message.shown !== document.body.dataset.automaton || message.kind === "refusal") {
    viewport.clear();
    element("sizes").textContent = "";
  }
  document.body.dataset.automaton = message.shown ?? "";
  document.body.dataset.kind = message.kind;

  automata.replaceChildren(...message.automata.map((name) => new Option(name, name, false, name === message.shown)));
  automata.hidden = message.automata.length === 0;
  element("notice").textContent = message.kind === "drawing" ? "" : message.reason;
  if (message.kind !== "problem") element("sizes").textContent = message.sizes;
  if (message.kind === "drawing") viewport.show(parseDrawing(message.svg));
}

/** Graphviz has escaped the names. Parsed as XML, and under the page's policy, nothing in the result can run. */
function parseDrawing(svg: string): Element {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  // These would show Graphviz's own names for the nodes as tooltips.
  for (const title of drawing.querySelectorAll("title")) title.remove();
  return drawing;
}

window.addEventListener("message", (event: MessageEvent<ToPage>) => show(event.data));
automata.addEventListener("change", () => panel.postMessage({ kind: "choose", automaton: automata.value }));
element("zoom-in").addEventListener("click", () => viewport.zoom(ZOOM_STEP));
element("zoom-out").addEventListener("click", () => viewport.zoom(1 / ZOOM_STEP));
element("fit").addEventListener("click", () => viewport.fit());
panel.postMessage({ kind: "ready" });
