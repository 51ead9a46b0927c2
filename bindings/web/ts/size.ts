/** Calls `resized` whenever the canvas's size in CSS pixels, or the pixel ratio, changes. */
export function watchSize(
  canvas: HTMLCanvasElement,
  resized: () => void,
  signal: AbortSignal,
): void {
  const observer = new ResizeObserver(resized);
  observer.observe(canvas);
  signal.addEventListener("abort", () => {
    observer.disconnect();
  });
  const watchRatio = () => {
    const changed = () => {
      watchRatio();
      resized();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, {
      once: true,
      signal,
    });
  };
  watchRatio();
}

/**
 * A canvas that CSS does not size takes its size from its pixels, and would grow without end at a
 * ratio above 1. This gives it a natural size that does not depend on them.
 */
export function pinNaturalSize(canvas: HTMLCanvasElement): void {
  canvas.style.contain = "size";
  canvas.style.containIntrinsicSize = `${canvas.width}px ${canvas.height}px`;
  if (getComputedStyle(canvas).aspectRatio.startsWith("auto")) {
    canvas.style.aspectRatio = `${canvas.width} / ${canvas.height}`;
  }
}

/** The pixels that the canvas should have, up to `most` a side, and how many go to a CSS pixel. */
export function measure(canvas: HTMLCanvasElement, most: number): [number, number, number] {
  const isShown = canvas.clientWidth > 0 && canvas.clientHeight > 0;
  const [width, height] = isShown
    ? [canvas.clientWidth, canvas.clientHeight]
    : [canvas.width, canvas.height];
  const scale = Math.min(isShown ? devicePixelRatio : 1, most / Math.max(width, height, 1));
  const side = (length: number) => Math.max(1, Math.round(length * scale));
  return [side(width), side(height), scale];
}
