import type * as native from "../wasm/draw.js";
import { Camera } from "./camera.js";
import { addControls } from "./controls.js";
import { describe, openDevice, type Device } from "./device.js";
import { Frames } from "./frames.js";
import { nativeLook, type Look } from "./look.js";
import { polylines } from "./module.js";
import { Scene } from "./scene.js";
import { measure, pinNaturalSize, watchSize } from "./size.js";
import type { Point, Polylines } from "./types.js";

export interface PlotOptions extends Look {
  /** The default is a new, empty one. */
  scene?: Scene;
  /** With `false`, mouse and touch do not move the camera. */
  interactive?: boolean;
}

/** The figures of a frame. */
export interface Stats {
  segments: number;
  /** The tolerance that was met, in the screen's own pixels. */
  tolerance: number;
  /** The device's memory for curves and vertices. */
  bytes: number;
}

/** The curve that is seen at a place, or nearest to it. */
export interface Hit {
  curve: number;
  parameter: number;
  position: Point;
  /** From the place, in CSS pixels. */
  distance: number;
}

/** What each event's listener is given. */
export interface PlotEvents {
  /** A frame is about to be drawn: the time to move what lies over the canvas. */
  draw: undefined;
  /** A frame has finished. */
  frame: Stats;
  /** A click or a touch that did not move the camera. */
  tap: { x: number; y: number };
  /** A frame has failed. The next change tries again. */
  error: Error;
  /** The device was lost, and a new one has taken its place. */
  restored: undefined;
}

/** A scene on a canvas. It draws again by itself whenever the scene, the camera or its size changes. */
export class Plot {
  readonly camera: Camera;
  /** The name of the adapter. */
  readonly adapter: string;
  readonly #frames: Frames;
  readonly #events = new EventTarget();
  readonly #life = new AbortController();
  #scene: Scene;
  #look: Look;
  #nativeLook: native.Look;

  private constructor(
    readonly canvas: HTMLCanvasElement,
    device: Device,
    scene: Scene,
    look: Look,
  ) {
    [this.#scene, this.#look, this.#nativeLook] = [scene, look, nativeLook(look)];
    this.adapter = describe(device);
    this.camera = new Camera(() => this.#scene, this.#invalidate);
    this.#frames = new Frames(canvas, device, {
      draw: (current) => {
        this.#draw(current);
      },
      drawn: (current) => {
        this.#emit("frame", statsOf(current));
      },
      failed: (error) => {
        this.#emit("error", error);
      },
      restored: () => {
        this.#emit("restored", undefined);
      },
    });
    pinNaturalSize(canvas);
    watchSize(canvas, this.#invalidate, this.#life.signal);
    this.#resize(device);
    this.scene = scene;
  }

  /** Rejects if the browser has no WebGPU. */
  static async create(canvas: HTMLCanvasElement, options: PlotOptions = {}): Promise<Plot> {
    const { scene = await Scene.create(), interactive = true, ...look } = options;
    nativeLook(look).free();
    const plot = new Plot(canvas, await openDevice(canvas), scene, look);
    const tap = (place: PlotEvents["tap"]) => {
      plot.#emit("tap", place);
    };
    if (interactive) addControls(canvas, plot.camera, tap, plot.#life.signal);
    return plot;
  }

  get scene(): Scene {
    return this.#scene;
  }

  /** Shows another scene, and fits the camera to it. */
  set scene(scene: Scene) {
    this.#scene.removeEventListener("change", this.#invalidate);
    scene.addEventListener("change", this.#invalidate, { signal: this.#life.signal });
    this.#scene = scene;
    this.camera.fit();
  }

  /** Changes the fields that are given. */
  setLook(changes: Look): void {
    const look = { ...this.#look, ...changes };
    const checked = nativeLook(look);
    this.#nativeLook.free();
    [this.#look, this.#nativeLook] = [look, checked];
    this.#invalidate();
  }

  /** Resolves when the canvas shows the scene as it is now. A first frame compiles shaders. */
  draw(): Promise<Stats> {
    return this.#frames.request({
      take: (canvas, isFinal) => (isFinal ? { value: statsOf(canvas) } : undefined),
    });
  }

  /** The curve that is seen at a place, or else the nearest within `radius`; in CSS pixels. */
  pick(x: number, y: number, radius = 6): Promise<Hit | undefined> {
    return this.#frames.request({
      ask: (canvas) => {
        const { scale } = this.camera;
        canvas.requestPick(x * scale, y * scale, radius * scale);
      },
      take: (canvas) => {
        const numbers = canvas.takePick(this.#scene.native);
        const [curve, parameter = 0, pixels = 0, ...position] = numbers ?? [];
        const distance = pixels / this.camera.scale;
        return (
          numbers && {
            value: curve === undefined ? undefined : { curve, parameter, distance, position },
          }
        );
      },
    });
  }

  /** The polylines that the GPU has drawn: those in view, to the tolerance in pixels. */
  async polylines(): Promise<Polylines> {
    const snapshot = await this.#frames.request({
      take: (canvas, isFinal) =>
        isFinal ? { value: canvas.snapshot(this.#scene.native) } : undefined,
    });
    return polylines(await snapshot.lines());
  }

  /** Listens for an event, and returns the function that stops that. */
  on<K extends keyof PlotEvents>(type: K, listener: (detail: PlotEvents[K]) => void): () => void {
    const handle = (event: Event) => {
      listener((event as CustomEvent<[PlotEvents[K]]>).detail[0]);
    };
    this.#events.addEventListener(type, handle);
    return () => {
      this.#events.removeEventListener(type, handle);
    };
  }

  /** Lets go of the device and the canvas. The scene stays usable. */
  destroy(): void {
    this.#life.abort();
    this.#frames.close(new Error("the plot has been destroyed"));
  }

  readonly #invalidate = (): void => {
    this.#frames.invalidate();
  };

  #emit<K extends keyof PlotEvents>(type: K, detail: PlotEvents[K]): void {
    this.#events.dispatchEvent(new CustomEvent(type, { detail: [detail] }));
  }

  #resize({ gpu }: Device): void {
    this.camera.resize(...measure(this.canvas, gpu.limits.maxTextureDimension2D));
  }

  #draw(device: Device): void {
    this.#resize(device);
    this.camera.follow();
    this.#emit("draw", undefined);
    device.native.draw(this.#scene.native, this.camera.native, this.#nativeLook);
  }
}

function statsOf(canvas: native.Canvas): Stats {
  const [segments = 0, tolerance = 0, bytes = 0] = canvas.stats();
  return { segments, tolerance, bytes };
}
