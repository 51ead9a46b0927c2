import type { Camera } from "./camera.js";

/** A press that moves less than this many CSS pixels is a tap. */
const SLOP = 4;
/** The wheel's pixels that double the zoom. A pinch on a trackpad comes as far fewer. */
const DOUBLING = { wheel: 300, pinch: 70 };
/** The pixels in a wheel event's unit, by its `deltaMode`. */
const WHEEL_UNITS = [1, 32, 800];

interface Place {
  x: number;
  y: number;
}

/** Lets mouse, pen and touch move a camera, until `signal` aborts. */
export function addControls(
  canvas: HTMLCanvasElement,
  camera: Camera,
  tap: (place: Place) => void,
  signal: AbortSignal,
): void {
  const pointers = new Map<number, Place>();
  const place = (event: MouseEvent): Place => ({ x: event.offsetX, y: event.offsetY });
  const on = <K extends keyof HTMLElementEventMap>(
    type: K,
    handle: (event: HTMLElementEventMap[K]) => void,
  ) => {
    canvas.addEventListener(type, handle, { signal, passive: false });
  };
  let isTap = false;

  canvas.style.touchAction = "none";
  on("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
    isTap = pointers.size === 1 && event.button === 0;
  });
  on("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), place(event)];
    if (!from || (isTap && distance(from, to) < SLOP)) return;
    isTap = false;
    pointers.set(event.pointerId, to);
    const [x, y] = [to.x - from.x, to.y - from.y];
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      camera.pan(x / 2, y / 2);
      camera.zoom(
        distance(to, other) / distance(from, other),
        (to.x + other.x) / 2,
        (to.y + other.y) / 2,
      );
    } else if (camera.is3d && event.buttons === 1 && !event.shiftKey) camera.orbit(x, y);
    else camera.pan(x, y);
  });
  on("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && isTap) tap(place(event));
  });
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  on("contextmenu", (event) => {
    event.preventDefault();
  });
  on("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (WHEEL_UNITS[event.deltaMode] ?? 1);
    const doubling = event.ctrlKey ? DOUBLING.pinch : DOUBLING.wheel;
    camera.zoom(2 ** (-pixels / doubling), event.offsetX, event.offsetY);
  });
}

/** Never 0, since two fingers can meet. */
function distance(a: Place, b: Place): number {
  return Math.max(1, Math.hypot(a.x - b.x, a.y - b.y));
}
