import { Lap, Progress, Workload } from "../wasm/draw.js";
import { closeDevice, describe, openDevice, type Device } from "./device.js";
import { delay } from "./frames.js";
import { whole } from "./module.js";

export interface BenchmarkOptions {
  /** The curves of each workload. The default is 10,000, or 200 on a software adapter. */
  curves?: number;
  /** Called before each workload. */
  onProgress?: (done: number, total: number) => void;
}

/** Median milliseconds at 1920x1080, to a quarter of a pixel. */
export interface BenchmarkRow {
  workload: string;
  curves: number;
  segments: number;
  /** A whole frame in which every control point has moved. */
  movedFrameMs: number;
  /** A whole frame that is tessellated again, as in a zoom. */
  frameMs: number;
  /** The compute stages alone. */
  tessellateMs: number;
  /** From control points to polylines with our CPU tessellator, on one thread. */
  cpuMs: number;
}

/** Random walks of 32 spans: a name, a degree, the pixels of a step, and whether they have weights. */
const WORKLOADS = [
  ["cubics, 15 px a span", 3, 15, false],
  ["cubics, 60 px a span", 3, 60, false],
  ["NURBS of degree 5, in 3D", 5, 60, true],
] as const;

/** Laps are repeated for this long, so that the wait for the browser's answer does not count. */
const SAMPLE_MS = 100;
const SAMPLES = 3;

/** Measures throughput on a device of its own. It takes some seconds. */
export async function benchmark(
  options: BenchmarkOptions = {},
): Promise<{ adapter: string; rows: BenchmarkRow[] }> {
  const device = await openDevice(document.createElement("canvas"));
  try {
    const curves = whole(
      "curves",
      options.curves ?? (device.gpu.adapterInfo.isFallbackAdapter ? 200 : 10_000),
    );
    const rows = [];
    for (const [name, degree, step, rational] of WORKLOADS) {
      options.onProgress?.(rows.length, WORKLOADS.length);
      await delay(0);
      const workload = new Workload(device.native, curves, degree, step, rational);
      try {
        rows.push({ workload: name, curves, ...(await measure(device, workload)) });
      } finally {
        workload.free();
      }
    }
    return { adapter: describe(device), rows };
  } finally {
    closeDevice(device);
  }
}

async function measure(
  { gpu }: Device,
  workload: Workload,
): Promise<Omit<BenchmarkRow, "workload" | "curves">> {
  const onGpu = async (lap: Lap) => {
    // The first laps compile shaders and grow buffers.
    for (let progress = Progress.Redraw; progress !== Progress.Done; progress = workload.poll()) {
      if (progress === Progress.Redraw) workload.submit(lap);
      await delay(1);
    }
    return median(
      () => {
        workload.submit(lap);
      },
      () => gpu.queue.onSubmittedWorkDone(),
    );
  };
  const [movedFrameMs, frameMs] = [await onGpu(Lap.MovedFrame), await onGpu(Lap.Frame)];
  const [tessellateMs, segments] = [await onGpu(Lap.Stages), workload.segments()];
  const cpuMs = await median(
    () => {
      workload.runOnCpu();
    },
    () => Promise.resolve(),
  );
  return { segments, movedFrameMs, frameMs, tessellateMs, cpuMs };
}

async function median(lap: () => void, finish: () => Promise<unknown>): Promise<number> {
  const samples = [];
  for (let laps = 1; samples.length < SAMPLES;) {
    await delay(0);
    const start = performance.now();
    for (let done = 0; done < laps; done++) lap();
    await finish();
    const ms = performance.now() - start;
    if (ms < SAMPLE_MS) laps *= 2;
    else samples.push(ms / laps);
  }
  return samples.sort((a, b) => a - b)[SAMPLES >> 1] ?? NaN;
}
