import { benchmark, type BenchmarkRow } from "deboor";
import { find, say } from "./dom.js";

const figure = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

const COLUMNS: Record<string, (row: BenchmarkRow) => string> = {
  workload: (row) => `${figure(row.curves)} ${row.workload}`,
  segments: (row) => row.segments.toLocaleString("en"),
  "frame, every point moved": (row) => `${figure(row.movedFrameMs)} ms`,
  "frame, zooming": (row) => `${figure(row.frameMs)} ms`,
  "tessellation alone": (row) => `${figure(row.tessellateMs)} ms`,
  "million segments a second": (row) => figure(row.segments / row.tessellateMs / 1e3),
  "tessellation on one CPU thread": (row) => `${figure(row.cpuMs)} ms`,
};

/** Runs the benchmark, and shows its table. */
export async function showBenchmark(status: (text: string) => void): Promise<void> {
  const onProgress = (done: number, total: number) => {
    status(`Measuring workload ${done + 1} of ${total}…`);
  };
  const { adapter, rows } = await benchmark({ onProgress });
  const method = `Adapter: ${adapter}. Curves of 32 spans at 1920x1080, to 0.25 px; medians.`;
  const heading = Object.keys(COLUMNS);
  const cells = rows.map((row) => Object.values(COLUMNS).map((cell) => cell(row)));

  const table = find("#results table", HTMLTableElement);
  table.replaceChildren();
  for (const texts of [heading, ...cells]) {
    const tag = texts === heading ? "th" : "td";
    table
      .insertRow()
      .append(
        ...texts.map((textContent) => Object.assign(document.createElement(tag), { textContent })),
      );
  }
  const lines = [heading, heading.map(() => "---"), ...cells].map(
    (texts) => `| ${texts.join(" | ")} |`,
  );
  find("#copy", HTMLButtonElement).onclick = () => {
    navigator.clipboard.writeText([method, navigator.userAgent, "", ...lines, ""].join("\n")).then(
      () => {
        say("#copy", "Copied");
      },
      () => {
        say("#copy", "The browser refused: select the table");
      },
    );
  };
  say("#copy", "Copy as Markdown");
  say("#method", method);
  find("#results", HTMLDialogElement).showModal();
}
