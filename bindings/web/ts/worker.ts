// Reads one file, in a module of its own: a trap or a hang here leaves the page whole.

import * as small from "../wasm/read.js";
import * as large from "../wasm/read_all.js";
import type { ReadOptions } from "./read.js";

export interface Job {
  module: WebAssembly.Module;
  isLarge: boolean;
  name: string;
  blob: Blob;
  options: ReadOptions;
}

export type Answer = { json: Uint8Array; notices: string[] } | { error: string };

async function run({ module, isLarge, name, blob, options }: Job): Promise<Answer> {
  const { Reader, initSync } = isLarge ? large : small;
  const { strict = false, hidden = false, smooth, tension = 0, frame, text } = options;
  try {
    initSync({ module });
    const reader = new Reader(strict, hidden, smooth ? tension : undefined, frame, text);
    reader.choose([...(options.only ?? [])], [...(options.except ?? [])]);
    const json = reader.read(name, new Uint8Array(await blob.arrayBuffer()));
    return { json, notices: reader.notices() };
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
      return {
        error: `${name}: the file is damaged, or too large for a browser: its reader gave up`,
      };
    }
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

onmessage = async (event: MessageEvent<Job>) => {
  const answer = await run(event.data);
  postMessage(answer, { transfer: "json" in answer ? [answer.json.buffer] : [] });
};
