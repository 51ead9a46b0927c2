import { Canvas } from "../wasm/draw.js";
import { load } from "./module.js";

/** The module's canvas, with the browser's device behind it. */
export interface Device {
  native: Canvas;
  gpu: GPUDevice;
}

export async function openDevice(canvas: HTMLCanvasElement): Promise<Device> {
  const gpu = navigator.gpu as GPU | undefined;
  if (!gpu) {
    const cause = isSecureContext ? "this browser has none" : "the page is not served over HTTPS";
    throw new Error(`WebGPU is not available: ${cause}`);
  }
  const [adapter] = await Promise.all([gpu.requestAdapter(), load()]);
  if (!adapter) throw new Error("WebGPU is not available: the browser offers no adapter");
  const context = canvas.getContext("webgpu") as GPUCanvasContext | null;
  if (!context) throw new Error("the canvas is already in use for another kind of context");
  const native = await Canvas.open(canvas);
  const device = context.getConfiguration()?.device;
  if (!device) throw new Error("the canvas did not take the device");
  return { native, gpu: device };
}

export function closeDevice({ native, gpu }: Device): void {
  native.free();
  gpu.destroy();
}

export function describe({ gpu }: Device): string {
  const { vendor, architecture, description, isFallbackAdapter } = gpu.adapterInfo;
  const name = [vendor, architecture, description].filter(Boolean).join(" ") || "unnamed adapter";
  return isFallbackAdapter ? `${name}, software` : name;
}
