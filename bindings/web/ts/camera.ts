import * as native from "../wasm/draw.js";
import { floats } from "./module.js";
import type { Scene } from "./scene.js";
import type { Point } from "./types.js";

/** A camera as `deboor render` takes it. */
export type FixedCamera =
  | { window: readonly [x0: number, y0: number, x1: number, y1: number] }
  | { eye: Point; target: Point; up?: Point; fov?: number };

/** What a plot shows. Places on the canvas are in CSS pixels from its top-left corner. */
export class Camera {
  /** @internal */
  readonly native = new native.Camera();
  /** @internal The canvas's own pixels in a CSS one. */
  scale = 1;
  #middle: [number, number] = [0, 0];
  /** Until the camera is set or moved, it follows the curves that are added. */
  #isUntouched = true;
  /** The curves that the scene had at the last fit. */
  #fitted = 0;
  readonly #scene: () => Scene;
  readonly #changed: () => void;

  /** @internal */
  constructor(scene: () => Scene, changed: () => void) {
    this.#scene = scene;
    this.#changed = changed;
  }

  /** Whether it is in perspective, and can orbit. */
  get is3d(): boolean {
    return this.native.is3d();
  }

  set is3d(is3d: boolean) {
    this.#move(() => {
      this.native.set3d(is3d);
    });
  }

  /** Shows all of the scene: face on if it is flat, and otherwise in 3D. */
  fit(): void {
    this.native.fit(this.#scene().native);
    this.#isUntouched = true;
    this.#fitted = this.#scene().size;
    this.#changed();
  }

  /** Sets the camera outright. Until the next `fit`, pan, zoom and orbit then do nothing. */
  fix(camera: FixedCamera): void {
    this.#move(() => {
      if ("window" in camera) this.native.fixWindow(this.#scene().native, floats(camera.window));
      else
        this.native.fixSight(
          floats(camera.eye),
          floats(camera.target),
          camera.up && floats(camera.up),
          camera.fov,
        );
    });
  }

  /** Moves the picture by so many pixels. */
  pan(x: number, y: number): void {
    this.#move(() => {
      this.native.pan(x * this.scale, y * this.scale);
    });
  }

  /** Magnifies about a place, by default the middle. */
  zoom(factor: number, x = this.#middle[0], y = this.#middle[1]): void {
    this.#move(() => {
      this.native.zoom(factor, x * this.scale, y * this.scale);
    });
  }

  /** In 3D, turns as a drag of so many pixels would. */
  orbit(x: number, y: number): void {
    this.#move(() => {
      this.native.orbit(x * this.scale, y * this.scale);
    });
  }

  /** Puts a point in the middle of the picture, and of the orbit. */
  centerOn(point: Point): void {
    this.#move(() => {
      this.native.centerOn(floats(point));
    });
  }

  /** Where a point is on the canvas, unless it is behind the camera. */
  project(point: Point): [number, number] | undefined {
    this.follow();
    const [x, y] = this.native.project(floats(point)) ?? [];
    return x === undefined || y === undefined ? undefined : [x / this.scale, y / this.scale];
  }

  /** The point that is seen at a place, and as far from the camera as `like`. */
  unproject(x: number, y: number, like: Point = [0, 0, 0]): Point | undefined {
    this.follow();
    const point = this.native.unproject(x * this.scale, y * this.scale, floats(like));
    return point && [...point];
  }

  /** @internal */
  resize(width: number, height: number, scale: number): void {
    this.native.resize(width, height, scale);
    this.scale = scale;
    this.#middle = [width / scale / 2, height / scale / 2];
  }

  /** @internal */
  follow(): void {
    if (this.#isUntouched && this.#scene().size > this.#fitted) this.fit();
  }

  #move(move: () => void): void {
    this.follow();
    move();
    this.#isUntouched = false;
    this.#changed();
  }
}
