const MIN_SCALE = 0.05;
const MAX_SCALE = 6;
/** A small automaton is not blown up to fill the panel. */
const MAX_FITTED_SCALE = 1.4;
/** Fitted below this a drawing is a blur, so it opens at a readable scale instead. */
const MIN_OPENING_SCALE = 0.3;
const READABLE_SCALE = 0.7;
const MARGIN = 16;

/** Zooms and pans a drawing in a scrolling element. It keeps the drawing fitted until the user zooms. */
export class Viewport {
  private chosenScale: number | undefined;

  constructor(private readonly canvas: HTMLElement) {
    new ResizeObserver(() => this.resize()).observe(canvas, { box: "border-box" });
    canvas.addEventListener(
      "wheel",
      (event) => {
        // A pinch on a touchpad arrives as a wheel event with Ctrl.
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.zoom(Math.exp(-event.deltaY / 400));
      },
      { passive: false },
    );
    canvas.addEventListener("pointermove", (event) => {
      if (event.buttons === 1 && event.target !== canvas) canvas.scrollBy(-event.movementX, -event.movementY);
    });
  }

  show(drawing: Element): void {
    const { scrollLeft, scrollTop } = this.canvas;
    const isFirst = this.canvas.childElementCount === 0;
    this.canvas.replaceChildren(drawing);
    const isBlur = isFirst && drawing instanceof SVGSVGElement && this.scaleOf(drawing) < MIN_OPENING_SCALE;
    if (isBlur) this.chosenScale = READABLE_SCALE;
    this.resize();
    this.canvas.scrollTo(scrollLeft, scrollTop);
    if (isBlur) drawing.querySelector(".final")?.scrollIntoView({ block: "center", inline: "center" });
  }

  clear(): void {
    this.canvas.replaceChildren();
    this.chosenScale = undefined;
  }

  fit(): void {
    this.chosenScale = undefined;
    this.resize();
  }

  /** Keeps the middle of the view where it is. */
  zoom(factor: number): void {
    const drawing = this.canvas.querySelector("svg");
    if (!drawing) return;
    const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } = this.canvas;
    this.chosenScale = Math.min(MAX_SCALE, Math.max(MIN_SCALE, this.scaleOf(drawing) * factor));
    this.resize();
    this.canvas.scrollTo(
      ((scrollLeft + clientWidth / 2) / scrollWidth) * this.canvas.scrollWidth - clientWidth / 2,
      ((scrollTop + clientHeight / 2) / scrollHeight) * this.canvas.scrollHeight - clientHeight / 2,
    );
  }

  private resize(): void {
    const drawing = this.canvas.querySelector("svg");
    if (!drawing) return;
    const { width, height } = drawing.viewBox.baseVal;
    const scale = this.scaleOf(drawing);
    drawing.setAttribute("width", String(width * scale));
    drawing.setAttribute("height", String(height * scale));
  }

  private scaleOf(drawing: SVGSVGElement): number {
    const { width, height } = drawing.viewBox.baseVal;
    const fitted = Math.min(
      (this.canvas.offsetWidth - 2 * MARGIN) / width,
      (this.canvas.offsetHeight - 2 * MARGIN) / height,
    );
    return this.chosenScale ?? Math.max(MIN_SCALE, Math.min(MAX_FITTED_SCALE, fitted));
  }
}
