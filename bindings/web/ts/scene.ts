import * as native from "../wasm/draw.js";
import { consume, floats, load, polylines, whole } from "./module.js";
import { read, type ReadOptions } from "./read.js";
import type {
  BSplines,
  Coloring,
  Curve,
  CurveInfo,
  Numbers,
  Point,
  Polylines,
  Style,
} from "./types.js";

/**
 * Curves with their styles. It needs no WebGPU. Each curve has a number, counted from 0 as they are
 * added, which it keeps. An edit that is refused throws an `Error` with the cause; any other fires
 * `change`, and the plots that show the scene draw again.
 */
export class Scene extends EventTarget {
  private constructor(
    /** @internal */
    readonly native: native.Scene,
    /** What was wrong with its file, or left out of it. */
    readonly notices: readonly string[] = [],
  ) {
    super();
  }

  /** An empty scene. */
  static async create(): Promise<Scene> {
    await load();
    return new Scene(new native.Scene());
  }

  /** A scene that shows the five types of curve. */
  static async sample(): Promise<Scene> {
    await load();
    return new Scene(native.Scene.sample());
  }

  /** Reads a file of any format that the command reads, off the page's thread. */
  static async read(file: Blob | BufferSource, options: ReadOptions = {}): Promise<Scene> {
    const { json, notices } = await read(file, options);
    return new Scene(new native.Scene(json), notices);
  }

  /** The count of curves. */
  get size(): number {
    return this.native.size();
  }

  /** The numbers of the curves, in drawing order. */
  curves(): Uint32Array {
    return this.native.numbers();
  }

  /** The lowest and the highest corner of a box around the visible curves. */
  bounds(): [Point, Point] | undefined {
    const corners = this.native.bounds();
    return corners && [[...corners.subarray(0, 3)], [...corners.subarray(3)]];
  }

  /** Adds a curve of any type, and returns its number. */
  add(curve: Curve): number {
    return this.changed(this.native.add(stringify(curve)));
  }

  /** Adds many B-splines from one array of coordinates, and returns the number of the first. */
  addBSplines(coordinates: Numbers, options: BSplines = {}): number {
    const { dimensions = 2, degree = 3, closed = false, knots = [], ...rest } = options;
    const { offsets, pointsPerCurve, weights, ...style } = rest;
    const starts = offsets
      ? Uint32Array.from(offsets, (offset) => whole("offsets", offset))
      : evenOffsets(Math.floor(coordinates.length / dimensions), pointsPerCurve);
    const like = new native.Template(styled(style), whole("degree", degree), closed, floats(knots));
    const add = () =>
      this.native.addBSplines(
        like,
        floats(coordinates),
        dimensions,
        starts,
        weights && floats(weights),
      );
    return this.changed(consume(like, add));
  }

  remove(curve: number): void {
    this.native.remove(whole("curve", curve));
    this.changed(curve);
  }

  get(curve: number): CurveInfo {
    return consume(this.native.describe(whole("curve", curve)), (it) => ({
      type: it.kind as Curve["type"],
      name: it.name,
      closed: it.closed,
      domain: [...it.domain] as [number, number],
      points: it.points,
    }));
  }

  /** The point at a parameter, or the derivative of that `order`. */
  evaluate(curve: number, parameter: number, order = 0): Point {
    return [...this.native.evaluate(whole("curve", curve), parameter, whole("order", order))];
  }

  setPoint(curve: number, index: number, point: Point): void {
    this.native.setPoint(whole("curve", curve), whole("index", index), floats(point));
    this.changed(curve);
  }

  /** Moves all control points of `first`, and of as many of the next curves as the array covers. */
  setPoints(first: number, coordinates: Numbers, dimensions: 2 | 3 = 2): void {
    try {
      this.native.setPoints(whole("curve", first), floats(coordinates), dimensions);
    } finally {
      // The curves before one that is refused have moved.
      this.changed(first);
    }
  }

  /** Sets μ and ν at a joint of a tensioned or interpolated curve. */
  setTension(curve: number, joint: number, mu: number, nu: number): void {
    this.native.setTension(whole("curve", curve), whole("joint", joint), mu, nu);
    this.changed(curve);
  }

  /** Replaces the whole style: a field that is left out goes back to its default. */
  setStyle(curve: number, style: Style): void {
    consume(new native.Template(styled(style), 1, false, floats([])), (like) => {
      this.native.setStyle(whole("curve", curve), like);
    });
    this.changed(curve);
  }

  setVisible(curve: number, visible: boolean): void {
    this.native.setVisible(whole("curve", curve), visible);
    this.changed(curve);
  }

  /** Colours the curves by a number, or with `null` each by its own style. */
  setColoring(coloring: Coloring | null): void {
    this.native.colorBy(
      coloring?.by,
      coloring?.colormap,
      coloring?.range && floats(coloring.range),
    );
    this.changed(coloring);
  }

  /** The visible curves as polylines, in f64 on the CPU, to a `tolerance` in the scene's units. */
  tessellate(tolerance?: number): Polylines {
    return polylines(this.native.tessellate(tolerance));
  }

  /** The scene file, which every other form of deboor reads. */
  toBlob(): Blob {
    return new Blob([this.native.json() as BlobPart], { type: "application/json" });
  }

  /** Gives its memory back now. Nothing may use it afterwards. */
  free(): void {
    this.native.free();
  }

  private changed<T>(result: T): T {
    this.dispatchEvent(new Event("change"));
    return result;
  }
}

function stringify(curve: Curve): string {
  return JSON.stringify(curve, (field, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new Error(`the curve has ${value} where a finite number must be, at "${field}"`);
    }
    return ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value;
  });
}

/** Any curve in that style, since styles are read as parts of curves. */
function styled(style: Style): string {
  return stringify({
    ...style,
    type: "bspline",
    degree: 1,
    points: [
      [0, 0],
      [1, 0],
    ],
  });
}

function evenOffsets(points: number, perCurve = points): Uint32Array {
  if (points === 0) return new Uint32Array(1);
  if (points % whole("pointsPerCurve", perCurve) !== 0) {
    throw new Error(`pointsPerCurve: ${perCurve} does not divide the ${points} points`);
  }
  return Uint32Array.from({ length: points / perCurve + 1 }, (_, curve) => curve * perCurve);
}
