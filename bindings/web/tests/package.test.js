// The packed tarball, installed in a new folder and used as the manual says.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { inkError, newPage, pixelsOf, render, scratch, serve } from "./browser.js";

const run = (command, words, cwd) =>
  execFileSync(command, words.split(" "), { cwd, encoding: "utf8" });
const tarball = run("npm", `pack --silent --pack-destination ${scratch}`).trim();
writeFileSync(join(scratch, "package.json"), '{"type": "module"}');
run("npm", `install --no-audit --no-fund ./${tarball}`, scratch);

const manual = readFileSync("../../docs/web.md", "utf8");
const [html, script] = ["html", "js"].map((kind) =>
  [...manual.matchAll(new RegExp("```" + kind + "\n(.*?)```", "gs"))].map((match) => match[1]),
);
writeFileSync(join(scratch, "index.html"), `<link rel="icon" href="data:,">${html[0]}`);
const origin = await serve(scratch);
const { page, finish } = await newPage();
// Tests get at the device to lose it.
await page.addInitScript(() => {
  const request = GPUAdapter.prototype.requestDevice;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    return (window.device = await request.call(this, descriptor));
  };
});
await page.route("**/drawing.svg", (route) =>
  route.fulfill({
    body: "<svg xmlns='http://www.w3.org/2000/svg'><circle r='5' stroke='red'/></svg>",
  }),
);
await page.goto(origin);
const canvas = page.locator("canvas").first();
const inkOf = ({ data }) => data.filter((value) => value < 200).length;

test("what a page must load is under 1 MB gzipped", () => {
  const home = join(scratch, "node_modules/deboor");
  const files = readdirSync(home, { recursive: true }).filter((name) =>
    /\.js$|draw_bg\.wasm$/.test(name),
  );
  const bytes = files.reduce(
    (sum, name) => sum + gzipSync(readFileSync(join(home, name))).length,
    0,
  );
  assert.ok(bytes > 1e5 && bytes < 1e6, `${bytes} bytes`);
});

test("the manual's examples draw, and have the right types", async () => {
  while (inkOf(await pixelsOf(canvas)) < 1000) await page.waitForTimeout(200);
  const start = html[0].match(/<script type="module">(.*?)<\/script>/s)[1];
  const all = [
    start.replace('document.querySelector("canvas")', 'document.createElement("canvas")'),
    ...script,
  ];
  writeFileSync(join(scratch, "manual.js"), all.join("\n"));
  writeFileSync(join(scratch, "typed.ts"), all.join("\n"));
  run(
    resolve("node_modules/.bin/tsc"),
    "--strict --noEmit --module nodenext --target esnext typed.ts",
    scratch,
  );
  assert.equal(await page.evaluate(async () => typeof (await import("/manual.js"))), "object");
});

test("a scene's picture is that of the command", async () => {
  await page.evaluate(async () => {
    window.deboor = await import("deboor");
    document.body.innerHTML = '<canvas style="width: 640px; height: 480px"></canvas>';
    window.plot = await deboor.Plot.create(document.querySelector("canvas"), {
      scene: await deboor.Scene.sample(),
    });
    plot.camera.fix({ window: [-40, -35, 40, 25] });
    await plot.draw();
  });
  const error = inkError(
    await pixelsOf(canvas),
    render("../../assets/sample.json", "--size 640x480 --window=-40,-35,40,25"),
  );
  assert.ok(error < 0.05, `${error}`);
});

/** How far the canvas is from the command's picture of a scene file. */
async function errorFromCommand(json, options) {
  const path = join(scratch, "scene.json");
  writeFileSync(path, json);
  return inkError(await pixelsOf(canvas), render(path, `--size 640x480 ${options}`));
}

test("in 3D too, with depth and light", async () => {
  const json = await page.evaluate(async () => {
    plot.scene = await deboor.Scene.create();
    for (const [turn, color] of ["red", "blue", "green"].entries()) {
      const points = Array.from({ length: 20 }, (_, i) => [
        Math.cos(i + 2 * turn),
        i / 8 - 1.2,
        Math.sin(i + 2 * turn),
      ]);
      plot.scene.add({ type: "bspline", degree: 3, points, color, width: 14 });
    }
    plot.camera.fix({ eye: [0, 1, 4], target: [0, 0, 0] });
    plot.setLook({ shading: "tube" });
    await plot.draw();
    return plot.scene.toBlob().text();
  });
  const error = await errorFromCommand(json, "--eye 0,1,4 --target 0,0,0 --shading tube");
  await page.evaluate(() => plot.setLook({ shading: undefined }));
  assert.ok(error < 0.05, `${error}`);
});

test("and with the shaders of a large scene", async () => {
  const json = await page.evaluate(async () => {
    plot.scene = await deboor.Scene.create();
    const points = Array.from({ length: 5000 }, (_, i) => [
      (i / 5000) * Math.cos(i / 50),
      (i / 5000) * Math.sin(i / 50),
    ]);
    plot.scene.add({ type: "bspline", degree: 3, points, width: 4, dash: [40, 20] });
    plot.camera.fix({ window: [-0.8, -0.6, 0.8, 0.6] });
    await plot.draw();
    return plot.scene.toBlob().text();
  });
  const error = await errorFromCommand(json, "--window=-0.8,-0.6,0.8,0.6");
  assert.ok(error < 0.05, `${error}`);
});

test("the tolerance holds at every zoom up to 1e6", async () => {
  const zooms = await page.evaluate(async () => {
    const [s, center, results] = [Math.SQRT1_2, [1000, 2000], []];
    const points = [1, 0, 1, 1, 0, 1].map((value, index) => value + center[index % 2]);
    plot.scene = await deboor.Scene.create();
    plot.scene.addBSplines(points, { degree: 2, weights: [1, s, 1] });
    plot.camera.centerOn([center[0] + Math.cos(1), center[1] + Math.sin(1)]);
    for (let zoom = 1; zoom <= 1e6; zoom *= 100, plot.camera.zoom(100)) {
      const { points: all, tolerance } = await plot.polylines();
      const scale = plot.camera.project([1, 0])[0] - plot.camera.project([0, 0])[0];
      const off = (x, y) => Math.abs(Math.hypot(x - center[0], y - center[1]) - 1) * scale;
      let [worst, nearest] = [0, Infinity];
      for (let i = 0; i + 3 < all.length; i += 3) {
        for (let t = 0; t <= 1; t += 1 / 4096) {
          const point = [0, 1].map((axis) => all[i + axis] * (1 - t) + all[i + 3 + axis] * t);
          const [x, y] = plot.camera.project(point);
          const away = Math.hypot(x - 320, y - 240);
          if (away < 240)
            [worst, nearest] = [Math.max(worst, off(...point)), Math.min(nearest, away)];
        }
      }
      results.push({ scale, tolerance, worst, nearest });
    }
    return results;
  });
  assert.ok(zooms.at(-1).scale > 1e8, JSON.stringify(zooms));
  for (const { tolerance, worst, nearest } of zooms) {
    assert.ok(tolerance === 0.25 && worst <= 0.25 && nearest < 2, JSON.stringify(zooms));
  }
});

test("picks at once get their own answers, and follow edits", async () => {
  const hits = await page.evaluate(async () => {
    plot.scene = await deboor.Scene.create();
    plot.scene.addBSplines(new Float32Array([0, 100, 640, 100, 0, 300, 640, 300]), {
      degree: 1,
      pointsPerCurve: 2,
    });
    plot.camera.fix({ window: [0, 0, 640, 480] });
    const before = await Promise.all([
      plot.pick(160, 382),
      plot.pick(480, 180),
      plot.pick(320, 20),
    ]);
    plot.scene.setPoints(0, [0, 460, 640, 460, 0, 0, 640, 0]);
    return [...before, await plot.pick(320, 20)];
  });
  const rounded = hits.map(
    (hit) => hit && [hit.curve, hit.parameter, hit.distance].map((x) => Number(x.toFixed(2))),
  );
  assert.deepEqual(rounded, [[0, 0.25, 2], [1, 0.75, 0], undefined, [0, 0.5, 0]]);
});

test("a long curve is one polyline", async () => {
  const found = await page.evaluate(async () => {
    const scene = await deboor.Scene.create();
    scene.addBSplines(
      Array.from({ length: 100_000 }, (_, i) => (i % 2 ? i % 4 : i)),
      { degree: 1 },
    );
    const { offsets, curves } = scene.tessellate(0.1);
    return [[...offsets], [...curves]];
  });
  assert.deepEqual(found, [[0, 50_000], [0]]);
});

test("a failure names its cause, and the module goes on", async () => {
  const messages = await page.evaluate(async () => {
    const [{ scene }, { Scene }] = [plot, deboor];
    const text = (content, name) => Scene.read(new TextEncoder().encode(content), { name });
    const calls = [
      () =>
        scene.add({
          type: "bspline",
          degree: 3,
          points: [
            [0, 0],
            [1, 1],
          ],
        }),
      () => scene.addBSplines([0, 0, NaN, 1], { degree: 1 }),
      () => scene.addBSplines([0, 0, 1, 1], { degree: 1, offsets: [0, 9] }),
      () => scene.addBSplines(new Float64Array(1 << 27), { degree: 1 }),
      () => scene.setPoint(7, 0, [0, 0]),
      () => scene.setStyle(0, { color: "no such" }),
      () => scene.setColoring({ by: "speed" }),
      () => scene.tessellate(0),
      () => plot.setLook({ tolerance: -1 }),
      () => plot.camera.fix({ eye: [0, 0, 0], target: [0, 0, 0] }),
      () => text("{", "a.json"),
      () => text("<svg", "a.svg"),
      () => text("AC1018" + "x".repeat(4000), "a.dwg"),
      () => text("x", "a.exe"),
    ];
    const messages = [];
    for (const call of calls)
      messages.push(
        await (async () => call())().then(
          () => "accepted",
          (error) => error.message,
        ),
      );
    return [...messages, `${scene.size} curves, ${(await plot.draw()).segments} segments`];
  });
  const expected = [
    /points/,
    /curve 0: points/,
    /offsets/,
    /memory/,
    /no curve 7/,
    /no such/,
    /speed/,
    /tolerance/,
    /tolerance/,
    /target/,
    /^a.json: line 1/,
    /^a.svg: /,
    /^a.dwg: /,
    /extension/,
    /^2 curves, 2 segments$/,
  ];
  expected.forEach((pattern, index) => assert.match(messages[index], pattern));
});

test("what the browser finds wrong later rejects the frame, and the next is drawn", async () => {
  const [message, segments] = await page.evaluate(async () => {
    const create = device.createBuffer;
    device.createBuffer = (descriptor) => create.call(device, { ...descriptor, usage: 0 });
    plot.scene.addBSplines(
      Array.from({ length: 40_000 }, (_, i) => (i % 2 ? 9 : i / 100)),
      { degree: 1 },
    );
    const message = await plot.draw().then(
      () => "accepted",
      (error) => error.message,
    );
    device.createBuffer = create;
    await new Promise((resolve) => setTimeout(resolve, 1000));
    plot.scene.remove(2);
    return [message, (await plot.draw()).segments];
  });
  assert.match(message, /usage|invalid/i);
  assert.equal(segments, 2);
});

test("the buffers that a growing scene replaces are destroyed", async () => {
  const [alive, needed] = await page.evaluate(async () => {
    const [create, alive] = [device.createBuffer, new Set()];
    device.createBuffer = (descriptor) => {
      const buffer = create.call(device, descriptor);
      buffer.destroy = () => alive.delete(buffer) && GPUBuffer.prototype.destroy.call(buffer);
      return alive.add(buffer) && buffer;
    };
    let stats;
    for (let round = 0; round < 12; round++) {
      plot.scene.addBSplines(
        Array.from({ length: 20_000 }, (_, i) => (i % 2 ? 9 : i / 50)),
        { degree: 1 },
      );
      stats = await plot.draw();
    }
    await plot.draw();
    device.createBuffer = create;
    return [[...alive].reduce((sum, buffer) => sum + buffer.size, 0), stats.bytes];
  });
  assert.ok(alive > 1e6 && alive < 1.3 * needed, `${alive} of ${needed}`);
});

test("it follows the canvas's size, and survives a lost device", async () => {
  await page.evaluate(async () => {
    plot.canvas.style.width = "300px";
    await plot.draw();
  });
  const before = await pixelsOf(canvas);
  const [width, isNew] = await page.evaluate(async () => {
    const [lost, restored] = [device, new Promise((resolve) => plot.on("restored", resolve))];
    lost.destroy();
    await Promise.all([plot.draw(), restored]);
    return [plot.canvas.width, device !== lost];
  });
  assert.deepEqual([width, isNew], [300, true]);
  assert.equal(inkError(await pixelsOf(canvas), before), 0);
});

test("it reads files when it is served from another origin", async () => {
  const other = `${await serve(scratch)}/node_modules/deboor/dist/index.js`;
  const points = await page.evaluate(async (url) => {
    const scene = await (
      await import(url)
    ).Scene.read(new File(["x;y\r\n0;0\r\n1,5;2\r\n"], "A.CSV"));
    return [...scene.tessellate().points];
  }, other);
  assert.deepEqual(points, [0, 0, 0, 1.5, 2, 0]);
});

test("the console has had no error", finish);
