export { benchmark, type BenchmarkOptions, type BenchmarkRow } from "./benchmark.js";
export type { Camera, FixedCamera } from "./camera.js";
export { Plot, type Hit, type PlotEvents, type PlotOptions, type Stats } from "./plot.js";
export type { Look } from "./look.js";
export type { ReadOptions } from "./read.js";
export { Scene } from "./scene.js";
export type * from "./types.js";
