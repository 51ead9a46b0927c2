import { needsLargeReader } from "../wasm/draw.js";
import { compile, load } from "./module.js";
import type { Answer, Job } from "./worker.js";

/** The options of the command that concern reading. */
export interface ReadOptions {
  /** The file's name, whose extension gives the format. A `File` has its own. */
  name?: string;
  /** Fail at a bad entity or a file cut short. The default is a notice. */
  strict?: boolean;
  /** The text to take from a font. */
  text?: string;
  /** Pass a spline through the points of strands and tables, with this `tension`. */
  smooth?: boolean;
  tension?: number;
  /** Also show what the file hides. */
  hidden?: boolean;
  /** Globs for the names and layers to show, and to hide. */
  only?: readonly string[];
  except?: readonly string[];
  /** The time code at which to read a USD stage. */
  frame?: number;
  /** Stops the reading. */
  signal?: AbortSignal;
}

/** WebAssembly has 4 GiB, which must also hold the curves and their text. */
const MOST_BYTES = 512 << 20;

const modules: { small?: WebAssembly.Module; large?: WebAssembly.Module } = {};

/**
 * Has a worker turn a file into a scene file.
 * @internal
 */
export async function read(
  file: Blob | BufferSource,
  { signal, ...options }: ReadOptions,
): Promise<{ json: Uint8Array; notices: string[] }> {
  const name = options.name ?? (file instanceof File ? file.name : undefined);
  if (name === undefined) throw new Error("name: bytes need one, whose extension gives the format");
  const blob = file instanceof Blob ? file : new Blob([file]);
  if (blob.size > MOST_BYTES) throw new Error(`${name}: a browser reads files of up to 512 MiB`);
  await load();
  const isLarge = needsLargeReader(name);
  const module = isLarge
    ? (modules.large ??= await compile(new URL("../wasm/read_all_bg.wasm", import.meta.url)))
    : (modules.small ??= await compile(new URL("../wasm/read_bg.wasm", import.meta.url)));
  signal?.throwIfAborted();
  const worker = startWorker();
  const done = new AbortController();
  try {
    const answer = await new Promise<Answer>((resolve, reject) => {
      worker.onmessage = (event: MessageEvent<Answer>) => {
        resolve(event.data);
      };
      worker.onerror = () => {
        resolve({ error: `${name}: the reader's worker did not start` });
      };
      const abort = () => {
        reject(signal?.reason as Error);
      };
      signal?.addEventListener("abort", abort, { signal: done.signal });
      worker.postMessage({ module, isLarge, name, blob, options } satisfies Job);
    });
    if ("error" in answer) throw new Error(answer.error);
    return answer;
  } finally {
    done.abort();
    worker.terminate();
  }
}

function startWorker(): Worker {
  try {
    // Bundlers look for exactly this form.
    return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  } catch {
    // A worker must be of the page's origin, which a package on a CDN is not.
    const source = `import ${JSON.stringify(import.meta.resolve("./worker.js"))};`;
    return new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  }
}
