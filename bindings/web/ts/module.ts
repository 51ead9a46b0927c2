import init, { type Lines } from "../wasm/draw.js";
import type { Numbers, Polylines } from "./types.js";

let loading: Promise<unknown> | undefined;

/** Loads the module that draws, once. A load that failed is tried again. */
export function load(): Promise<unknown> {
  loading ??= compile(new URL("../wasm/draw_bg.wasm", import.meta.url))
    .then((module) => init({ module_or_path: module }))
    .catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
  return loading;
}

/** Works whatever content type the host gives the file. */
export async function compile(url: URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url.href} could not be loaded: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** Frees an object of the module now, and not when the garbage collector finds it. */
export function consume<T extends { free(): void }, R>(owned: T, use: (owned: T) => R): R {
  try {
    return use(owned);
  } finally {
    owned.free();
  }
}

export function floats(numbers: Numbers): Float64Array {
  return numbers instanceof Float64Array ? numbers : new Float64Array(numbers);
}

/** The module would take 1.5 for 1, and `undefined` for 0. */
export function whole(name: string, number: number): number {
  if (number >>> 0 === number) return number;
  throw new Error(`${name}: ${String(number)} is not a whole number from 0 to 2³² − 1`);
}

export function polylines(lines: Lines): Polylines {
  return consume(lines, () => ({
    points: lines.points(),
    offsets: lines.offsets(),
    curves: lines.curves(),
    tolerance: lines.tolerance,
  }));
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
