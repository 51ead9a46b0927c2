import * as native from "../wasm/draw.js";
import { floats } from "./module.js";

/** How a plot draws. */
export interface Look {
  /** A CSS colour, which may be transparent. The default is white. */
  background?: string;
  /** How far a polyline may be from its curve, in the screen's own pixels. The default is 0.25. */
  tolerance?: number;
  /** A budget, past which the tolerance gives way. */
  maxSegments?: number;
  /** With `false`, a scene in 3D is painted in its order. */
  depth?: boolean;
  /** The default is that of the scene's file: `"strand"` for hair and tracts, otherwise `"flat"`. */
  shading?: "flat" | "tube" | "strand";
  /** Up to six planes; only what has ax + by + cz + d ≥ 0 is drawn. */
  clip?: readonly (readonly [a: number, b: number, c: number, d: number])[];
}

/** @internal */
export function nativeLook(look: Look): native.Look {
  const { background = "white", tolerance = 0.25, depth = true, maxSegments, shading, clip } = look;
  return new native.Look(
    background,
    tolerance,
    depth,
    maxSegments,
    shading,
    clip && floats(clip.flat()),
  );
}
