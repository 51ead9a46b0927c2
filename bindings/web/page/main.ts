import { Plot, Scene } from "deboor";
import { find, messageOf, say, show, tell, whileBusy } from "./dom.js";
import { Handles } from "./handles.js";
import { showBenchmark } from "./results.js";

const COMPILING = "Compiling shaders for this GPU…";
/** What a font is shown with. */
const SPECIMEN = "Sphinx of black quartz,\njudge my vow";

function onClick(selector: string, action: () => unknown): void {
  find(selector, HTMLButtonElement).addEventListener("click", action);
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function showFigures(plot: Plot): void {
  plot.on("frame", ({ segments, tolerance }) => {
    const counts = `${counted(plot.scene.size, "curve")}, ${counted(segments, "segment")}`;
    say("#stats", `${counts}, within ${Number(tolerance.toPrecision(3))} px`);
    find("#spatial", HTMLElement).ariaPressed = String(plot.camera.is3d);
  });
  plot.on("error", (error) => {
    tell(error.message, "error");
  });
  plot.on("restored", () => void whileBusy(COMPILING, () => plot.draw()));
}

function acceptFiles(plot: Plot, handles: Handles): void {
  let reading = new AbortController();
  const open = (file: File | undefined) => {
    if (!file) return;
    reading.abort();
    const { signal } = (reading = new AbortController());
    void whileBusy(`Reading ${file.name}…`, async (status) => {
      const [scene, old] = [await Scene.read(file, { text: SPECIMEN, signal }), plot.scene];
      handles.select(undefined);
      plot.scene = scene;
      old.free();
      say("#title", file.name);
      tell(scene.notices.join("\n"), "notice");
      status(COMPILING);
      await plot.draw();
    });
  };
  const [input, main] = [find("#file", HTMLInputElement), find("main", HTMLElement)];
  onClick("#open", () => {
    input.click();
  });
  input.addEventListener("change", () => {
    open(input.files?.[0]);
    input.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      event.preventDefault();
      main.classList.toggle("dropping", type === "dragover");
      if (type === "drop") open(event.dataTransfer?.files[0]);
    });
  }
}

function addTools(plot: Plot, handles: Handles): void {
  const [tools, tolerance] = [
    find("#tools", HTMLFieldSetElement),
    find("#tolerance", HTMLSelectElement),
  ];
  const setTolerance = () => {
    plot.setLook({ tolerance: Number(tolerance.value) });
  };
  tolerance.addEventListener("change", setTolerance);
  setTolerance();
  onClick("#fit", () => {
    plot.camera.fit();
  });
  onClick("#spatial", () => (plot.camera.is3d = !plot.camera.is3d));
  onClick("#benchmark", async () => {
    tools.disabled = true;
    await whileBusy(COMPILING, showBenchmark);
    tools.disabled = false;
  });
  plot.on("tap", ({ x, y }) => {
    // A failed frame has been told of already.
    plot.pick(x, y, 10).then(
      (hit) => {
        handles.select(hit?.curve);
      },
      () => undefined,
    );
  });
  tools.disabled = false;
}

onClick("#message button", () => {
  show("#message", false);
});
await whileBusy("Loading…", async (status) => {
  const [canvas, scene] = [find("#canvas", HTMLCanvasElement), await Scene.sample()];
  const plot = await Plot.create(canvas, { scene }).catch((error: unknown) => {
    say("#unavailable p", `${messageOf(error)}.`);
    show("#unavailable", true);
    show("footer", false);
  });
  if (!plot) return;
  // For the browser's console.
  Object.assign(window, { plot });
  const handles = new Handles(plot);
  showFigures(plot);
  acceptFiles(plot, handles);
  addTools(plot, handles);
  status(COMPILING);
  await plot.draw();
});
