import { Progress, type Canvas } from "../wasm/draw.js";
import { closeDevice, openDevice, type Device } from "./device.js";
import { asError } from "./module.js";

/** More unfinished frames than this would only add lag. */
const MOST_IN_FLIGHT = 2;
/** A scene that never rests has no final frame, so a request waits for at most this many. */
const PATIENCE = 8;
/** A hidden tab has no animation frames. */
const HIDDEN_MS = 100;
/** A device that is lost this often with no frame between is not asked for again. */
const MOST_LOSSES = 3;

/** Something to learn from a frame. */
export interface Request<T> {
  /** Runs before a frame, and again if the device is lost. */
  ask?: (canvas: Canvas) => void;
  /** Gives the answer, if it is there yet. */
  take: (canvas: Canvas, isFinal: boolean) => { value: T } | undefined;
}

interface Pending extends Request<unknown> {
  resolve: (value: unknown) => void;
  reject: (error: Error) => void;
  /** The first frame that was drawn for it. */
  frame?: number;
}

export interface Owner {
  draw: (device: Device) => void;
  /** A frame has finished, or the drawing has come to rest. */
  drawn: (canvas: Canvas) => void;
  failed: (error: Error) => void;
  restored: () => void;
}

/** Draws when something has changed, until the picture is final, and replaces a lost device. */
export class Frames {
  /** There is none while it is being replaced. */
  #device: Device | undefined;
  #requests: Pending[] = [];
  #isStale = false;
  #isScheduled = false;
  #submitted = 0;
  #finished = 0;
  #reported = 0;
  #losses = 0;
  #end: Error | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    device: Device,
    private readonly owner: Owner,
  ) {
    this.#adopt(device);
  }

  invalidate(): void {
    this.#isStale = true;
    this.#schedule();
  }

  request<T>(request: Request<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#end) throw this.#end;
      this.#requests.push({ ...request, resolve: resolve as (value: unknown) => void, reject });
      this.invalidate();
    });
  }

  close(reason: Error): void {
    this.#end = reason;
    this.#requests.splice(0).forEach((request) => {
      request.reject(reason);
    });
    this.#dropDevice();
  }

  #adopt(device: Device): void {
    this.#device = device;
    this.#finished = this.#reported = this.#submitted;
    device.gpu.addEventListener("uncapturederror", (event) => {
      event.preventDefault();
      if (this.#device === device) this.#fail(new Error(event.error.message));
    });
    void device.gpu.lost.then(async ({ message }) => {
      if (this.#device === device) await this.#replaceDevice(message);
    });
    this.invalidate();
  }

  #dropDevice(): void {
    if (this.#device) closeDevice(this.#device);
    this.#device = undefined;
  }

  async #replaceDevice(cause: string): Promise<void> {
    this.#dropDevice();
    for (const request of this.#requests) delete request.frame;
    while (++this.#losses <= MOST_LOSSES) {
      const device = await openDevice(this.canvas).catch(() => undefined);
      if (this.#end) {
        if (device) closeDevice(device);
        return;
      }
      if (device) {
        this.#adopt(device);
        this.owner.restored();
        return;
      }
      await delay(1000);
    }
    const error = new Error(`the device was lost, and no other could be had: ${cause}`);
    this.close(error);
    this.owner.failed(error);
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    const run = () => {
      cancelAnimationFrame(frame);
      clearTimeout(timer);
      this.#isScheduled = false;
      const device = this.#device;
      try {
        if (device) this.#step(device);
      } catch (error) {
        void this.#failUnlessLost(device, asError(error));
      }
    };
    const [frame, timer] = [requestAnimationFrame(run), setTimeout(run, HIDDEN_MS)];
  }

  #step(device: Device): void {
    const progress = device.native.poll();
    this.#isStale ||= progress === Progress.Redraw;
    const isAtRest = progress === Progress.Done && !this.#isStale;
    this.#answer(device.native, isAtRest);
    if (this.#isStale && this.#submitted - this.#finished < MOST_IN_FLIGHT) this.#draw(device);
    if (!isAtRest) this.#schedule();
    if (isAtRest || this.#finished > this.#reported) {
      [this.#reported, this.#losses] = [this.#finished, 0];
      this.owner.drawn(device.native);
    }
  }

  #draw(device: Device): void {
    // The device holds one question at a time.
    const question = this.#requests.find((request) => request.ask);
    for (const request of this.#requests) {
      if (request.frame !== undefined || (request.ask && request !== question)) continue;
      request.ask?.(device.native);
      request.frame = this.#submitted + 1;
    }
    try {
      this.owner.draw(device);
    } finally {
      this.#isStale = false;
    }
    const frame = ++this.#submitted;
    const finish = () => (this.#finished = Math.max(this.#finished, frame));
    device.gpu.queue.onSubmittedWorkDone().then(finish, finish);
  }

  #answer(canvas: Canvas, isAtRest: boolean): void {
    this.#requests = this.#requests.filter(({ frame, take, resolve }) => {
      if (frame === undefined) return true;
      const answer = take(canvas, isAtRest || this.#finished >= frame + PATIENCE);
      if (answer) resolve(answer.value);
      return !answer;
    });
    const next = this.#requests.find((request) => request.ask);
    if (next && next.frame === undefined) this.invalidate();
  }

  /** Calls on a lost device can fail a moment before the browser tells of the loss. */
  async #failUnlessLost(device: Device | undefined, error: Error): Promise<void> {
    await delay(HIDDEN_MS);
    if (this.#device === device) this.#fail(error);
  }

  #fail(error: Error): void {
    const drawn = this.#requests.filter((request) => request.frame !== undefined);
    this.#requests = this.#requests.filter((request) => request.frame === undefined);
    drawn.forEach((request) => {
      request.reject(error);
    });
    if (this.#requests.length > 0) this.invalidate();
    this.owner.failed(error);
  }
}

export function delay(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
