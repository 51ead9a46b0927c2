import type { Plot, Point } from "deboor";
import { find, messageOf, say, tell } from "./dom.js";

/** More control points in view than this could not be told apart. */
const MOST_HANDLES = 400;
/** How far outside the canvas a leg of the polygon may end, since SVG draws in f32. */
const REACH = 1e5;

/** The control polygon of the selected curve, whose points can be dragged. */
export class Handles {
  readonly #svg = find("#handles", SVGSVGElement);
  #curve: number | undefined;
  /** The point that is held, and the way from the pointer to it. */
  #drag: { index: number; from: Point; x: number; y: number } | undefined;

  constructor(private readonly plot: Plot) {
    plot.on("draw", () => {
      this.#redraw();
    });
    this.#svg.addEventListener("pointerdown", (event) => {
      this.#press(event);
    });
    this.#svg.addEventListener("pointermove", (event) => {
      this.#move(event);
    });
    this.#svg.addEventListener("lostpointercapture", () => (this.#drag = undefined));
    this.#svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      plot.canvas.dispatchEvent(new WheelEvent("wheel", event));
    });
    this.select(undefined);
  }

  select(curve: number | undefined): void {
    [this.#curve, this.#drag] = [curve, undefined];
    if (curve === undefined) {
      say("#hint", "Click a curve to edit it, or drop a file. Files stay in your browser.");
    } else {
      const { name = `curve ${curve}`, type, points } = this.plot.scene.get(curve);
      say("#hint", `${name} (${type}): drag any of its ${points.length / 3} points.`);
    }
    this.#redraw();
  }

  #redraw(): void {
    const { scene, camera, canvas } = this.plot;
    const curve = this.#curve === undefined ? undefined : scene.get(this.#curve);
    const [points, width, height] = [
      curve?.points ?? new Float64Array(),
      canvas.clientWidth,
      canvas.clientHeight,
    ];
    const places = Array.from({ length: points.length / 3 }, (_, index) =>
      camera.project(pointAt(points, index)),
    );
    const isWithin = (margin: number, [x, y]: [number, number]) =>
      Math.min(x, y, width - x, height - y) > -margin;

    const corners = [...places, ...(curve?.closed ? places.slice(0, 1) : [])].map((place) =>
      place && isWithin(REACH, place) ? place.join(" ") : undefined,
    );
    const legs = corners.map((corner, index) =>
      corner ? (corners[index - 1] ? "L" : "M") + corner : "",
    );
    let handles = places.flatMap((place, index) =>
      place && isWithin(0, place) ? [{ place, index }] : [],
    );
    if (handles.length > MOST_HANDLES) handles = [];
    this.#svg.replaceChildren(
      shape("path", { d: legs.join("") }),
      shape("path", {
        class: "dots",
        d: handles.map(({ place }) => `M${place.join(" ")}h0`).join(""),
      }),
      ...handles.map(({ place: [cx, cy], index }) =>
        shape("circle", { cx, cy, "data-index": index }),
      ),
    );
  }

  #press(event: PointerEvent): void {
    if (this.#curve === undefined || !(event.target instanceof SVGCircleElement)) return;
    const index = Number(event.target.dataset.index);
    const from = pointAt(this.plot.scene.get(this.#curve).points, index);
    const [x, y] = [event.target.cx.baseVal.value, event.target.cy.baseVal.value];
    this.#drag = { index, from, x: x - event.clientX, y: y - event.clientY };
    // The circles are replaced at each frame.
    this.#svg.setPointerCapture(event.pointerId);
  }

  #move(event: PointerEvent): void {
    if (this.#curve === undefined || !this.#drag) return;
    const { index, from, x, y } = this.#drag;
    const point = this.plot.camera.unproject(event.clientX + x, event.clientY + y, from);
    try {
      if (point) this.plot.scene.setPoint(this.#curve, index, point);
    } catch (error) {
      tell(messageOf(error), "error");
    }
  }
}

function pointAt(points: Float64Array, index: number): Point {
  return [...points.subarray(3 * index, 3 * index + 3)];
}

function shape(tag: "path" | "circle", attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}
