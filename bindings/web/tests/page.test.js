// The page, used with a mouse and with fingers. It leaves screenshots to look at.

import assert from "node:assert/strict";
import { test } from "node:test";
import { newPage, serve } from "./browser.js";

const origin = await serve("site");
const SVG = `<svg xmlns="http://www.w3.org/2000/svg"><path id="&lt;img src=x&gt;" d="M0 0Q50 80 100 0" fill="none" stroke="red"/></svg>`;

async function open(options) {
  const { page, finish } = await newPage(options);
  const requests = [];
  page.on("request", (request) =>
    requests.push(`${request.method()} ${new URL(request.url()).origin}`),
  );
  await page.goto(origin);
  await page.getByText("Compiling shaders").waitFor();
  await idle(page);
  assert.match(await page.innerText("#stats"), /^46 curves, [\d,]+ segments, within 0.25 px$/);
  return { page, finish, requests };
}

async function idle(page) {
  await page.locator("#busy").waitFor({ state: "hidden" });
  await page.evaluate(() => plot.draw());
}

async function choose(page, name, text) {
  await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await idle(page);
}

/** Where a point is in the window. */
function place(page, point) {
  return page.evaluate((point) => {
    const [[x, y], { left, top }] = [
      plot.camera.project(point),
      plot.canvas.getBoundingClientRect(),
    ];
    return [x + left, y + top];
  }, point);
}

function assertNear(found, expected, allowed) {
  assert.ok(
    Math.hypot(...expected.map((value, axis) => found[axis] - value)) < allowed,
    `${found} is not ${expected}`,
  );
}

test("with a mouse", async () => {
  const { page, finish, requests } = await open({
    viewport: { width: 1200, height: 760 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const drag = async (from, to) => {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 3 });
    await page.mouse.up();
    await idle(page);
  };
  await page.mouse.click(
    ...(await place(page, await page.evaluate(() => plot.scene.evaluate(9, 0.5)))),
  );
  await page.getByText("(tensioned): drag any").waitFor();
  await page.screenshot({ path: "screenshots/desktop.png" });

  await choose(page, "cut.json", '{"version": 1, "curves": [');
  assert.match(await page.innerText("#message"), /^cut.json: /);
  await choose(page, "<b>arch.svg", SVG);
  assert.equal(await page.isVisible("#message"), false);
  assert.equal(await page.innerText("#title"), "<b>arch.svg");

  const top = (await place(page, [50, 40])).map(Math.round);
  const scale = async () => (await place(page, [1, 0]))[0] - (await place(page, [0, 0]))[0];
  const fitted = await scale();
  await page.mouse.move(...top);
  await page.mouse.wheel(0, 600);
  await idle(page);
  assertNear([fitted / (await scale())], [4], 0.01);
  await drag([50, 300], [80, 100]);
  assertNear(await place(page, [50, 40]), [top[0] + 30, top[1] - 200], 1);

  await page.mouse.click(...(await place(page, [50, 40])));
  await page.getByText("<img src=x> (bspline)").waitFor();
  await drag(await place(page, [50, 80]), await place(page, [70, 60]));
  assertNear(
    await page.evaluate(() => [...plot.scene.get(0).points.subarray(3, 6)]),
    [70, 60, 0],
    0.5,
  );

  const rows = Array.from(
    { length: 60 },
    (_, i) => `${Math.cos(i / 3)},${Math.sin(i / 3)},${i / 30}`,
  );
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "helix.csv"));
      return transfer;
    },
    ["x,y,z", ...rows].join("\n"),
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await idle(page);
  assert.equal(await page.getAttribute("#spatial", "aria-pressed"), "true");
  const [middle, side] = [await place(page, [0, 0, 1]), await place(page, [1, 0, 1])];
  await drag([50, 300], [250, 300]);
  assertNear(await place(page, [0, 0, 1]), middle, 10);
  assert.ok(Math.abs((await place(page, [1, 0, 1]))[0] - side[0]) > 30);

  await page.click("#benchmark");
  await page.click("#copy");
  await page.getByText("Copied").waitFor();
  const table = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(table, /^Adapter: .*software/);
  assert.equal(table.match(/^\| 200 .* ms \|$/gm).length, 3, table);
  await page.screenshot({ path: "screenshots/benchmark.png" });
  assert.deepEqual(
    [...new Set(requests)].filter((it) => it !== `GET ${origin}`),
    [],
  );
  await finish();
});

test("on a phone", async () => {
  const { page, finish } = await open({
    viewport: { width: 390, height: 760 },
    deviceScaleFactor: 2,
    isMobile: true,
    hasTouch: true,
  });
  assert.deepEqual(
    await page.evaluate(() => [plot.canvas.width, document.body.scrollWidth]),
    [780, 390],
  );
  const session = await page.context().newCDPSession(page);
  const gesture = async (...steps) => {
    for (const [index, fingers] of [...steps, []].entries()) {
      const type = index === 0 ? "touchStart" : fingers.length ? "touchMove" : "touchEnd";
      await session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
      });
    }
    await idle(page);
  };
  await page.touchscreen.tap(
    ...(await place(page, await page.evaluate(() => plot.scene.evaluate(9, 0.5)))),
  );
  await page.getByText("(tensioned): drag any").waitFor();
  await page.screenshot({ path: "screenshots/phone.png" });

  const selected = await page.evaluate(() => [...document.querySelectorAll("circle")].length);
  assert.equal(selected, 10);
  const [tip, moved] = [await place(page, [0, 11]), await place(page, [3, 22])];
  await gesture([tip], [moved]);
  const heights = await page.evaluate(() =>
    [...plot.scene.curves()].map((curve) => plot.scene.get(curve).points[1]),
  );
  assertNear([Math.max(...heights)], [22], 0.5);

  const width = async () => (await place(page, [10, 0]))[0] - (await place(page, [0, 0]))[0];
  const before = await width();
  await gesture(
    [
      [150, 600],
      [230, 600],
    ],
    [
      [110, 600],
      [270, 600],
    ],
  );
  assertNear([(await width()) / before], [2], 0.05);
  await finish();
});

test("with no WebGPU it says so", async () => {
  const { page, finish } = await newPage();
  await page.addInitScript(() => delete Navigator.prototype.gpu);
  await page.goto(origin);
  await page.getByText("WebGPU is not available").waitFor();
  assert.equal(await page.isDisabled("#open"), true);
  await finish();
});
