// Chromium with a software WebGPU, and a server on this machine for one folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import httpServer from "http-server";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";

const FLAGS = `--enable-unsafe-webgpu --enable-features=Vulkan --use-vulkan=swiftshader
  --use-angle=swiftshader --no-first-run --disable-background-networking --disable-component-update
  --disable-sync --disable-quic`.split(/\s+/);

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: FLAGS,
});
export const scratch = mkdtempSync(join(tmpdir(), "deboor-web-"));
const servers = [];
after(async () => {
  await browser.close();
  servers.forEach((server) => server.close());
  rmSync(scratch, { recursive: true });
});

export async function serve(root) {
  const server = httpServer.createServer({ root, cors: true });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  servers.push(server);
  return `http://127.0.0.1:${server.server.address().port}`;
}

/** A new page. `finish` closes it, and fails if its console had an error or a warning. */
export async function newPage(options = {}) {
  const page = await browser.newPage(options);
  const complaints = [];
  page.setDefaultTimeout(240_000);
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) complaints.push(message.text());
  });
  const finish = async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  };
  return { page, finish };
}

export async function pixelsOf(locator) {
  return PNG.sync.read(await locator.screenshot());
}

/** The picture of `deboor render`. */
export function render(file, options) {
  const path = join(scratch, "render.png");
  execFileSync(process.env.DEBOOR, [
    "render",
    file,
    "-o",
    path,
    "--backend",
    "cpu",
    ...options.split(" "),
  ]);
  return PNG.sync.read(readFileSync(path));
}

/** The sum of the differences of two pictures on white, over the ink of the second. */
export function inkError(found, expected) {
  assert.deepEqual([found.width, found.height], [expected.width, expected.height]);
  let [wrong, ink] = [0, 0];
  expected.data.forEach((value, index) => {
    wrong += Math.abs(found.data[index] - value);
    ink += 255 - value;
  });
  assert.ok(ink > 1e5, "the picture is empty");
  return wrong / ink;
}
