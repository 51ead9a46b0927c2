/** Two or three coordinates. */
export type Point = readonly number[];

/** Numbers in a row: a typed array, or a plain one. */
export type Numbers = ArrayLike<number>;

/** A stroke, with the fields and the defaults of the scene file. */
export interface Style {
  /** A CSS colour, a list of them along the curve, or `"direction"`. */
  color?: string | readonly string[];
  opacity?: number;
  /** In CSS pixels, unless `unit` is `"world"`. */
  width?: number;
  unit?: "pixels" | "world";
  /** Factors of the width, spread along the curve. */
  taper?: readonly number[];
  cap?: "round" | "butt" | "square";
  join?: "round" | "miter" | "bevel";
  miter_limit?: number;
  dash?:
    readonly number[] | { lengths: readonly number[]; offset?: number; unit?: "pixels" | "world" };
}

/** The interval and the degree of a vertex or an edge of an MD-spline. */
export type Label = { interval: number; degree: number } | null;

interface Tensions {
  breaks?: Numbers;
  mu?: Numbers;
  nu?: Numbers;
}

/** A curve as the scene file has it. */
export type Curve = Style & {
  points: readonly Point[];
  name?: string;
  visible?: boolean;
  /** Named numbers to colour by: one for the curve, or several along it. */
  values?: Record<string, number | Numbers | { parameters: Numbers; numbers: Numbers }>;
} & (
    | {
        type: "bspline";
        degree: number;
        closed?: boolean;
        knots?: Numbers;
        intervals?: Numbers;
        weights?: Numbers;
      }
    | { type: "md"; vertices?: readonly Label[]; edges?: readonly Label[]; closed?: boolean }
    | {
        type: "multidegree";
        degrees: Numbers;
        continuity?: Numbers;
        breaks?: Numbers;
        closed?: boolean;
      }
    | ({ type: "tensioned"; ends?: "clamped" | "floating" | "closed" } & Tensions)
    | ({
        type: "interpolated";
        start_tangent?: Point;
        end_tangent?: Point;
        closed?: boolean;
      } & Tensions)
  );

/** What the B-splines of one call have in common. */
export interface BSplines extends Style {
  /** The coordinates of a point. The default is 2. */
  dimensions?: 2 | 3;
  /** The default is 3; with 1 they are polylines. */
  degree?: number;
  /** The point at which each curve starts, and then the count of all. The default is one curve. */
  offsets?: Numbers;
  /** In place of `offsets`, for curves of equal length. */
  pointsPerCurve?: number;
  /** The knots of every curve. The default is clamped, with breaks at 0, 1, 2, … */
  knots?: Numbers;
  /** One for each point, which makes them NURBS. */
  weights?: Numbers;
  closed?: boolean;
}

/** A copy of what a scene holds of a curve. */
export interface CurveInfo {
  type: Curve["type"];
  name: string | undefined;
  closed: boolean;
  domain: [number, number];
  /** x, y and z of each control point. */
  points: Float64Array;
}

export interface Coloring {
  /** `"x"`, `"y"`, `"z"`, or the name of a value of the curves. */
  by: string;
  colormap?: "viridis" | "magma" | "turbo" | "coolwarm" | "gray";
  /** The numbers at the ends of the map. The default is their own range. */
  range?: readonly [number, number];
}

export interface Polylines {
  /** x, y and z of each vertex, in the scene's coordinates. */
  points: Float64Array;
  /** Polyline `i` has the vertices from `offsets[i]` up to `offsets[i + 1]`. */
  offsets: Uint32Array;
  /** The curve of each polyline. One with jumps, or partly out of view, has several. */
  curves: Uint32Array;
  /** The tolerance that was met. */
  tolerance: number;
}
