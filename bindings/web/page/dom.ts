/** The element that the page must have. */
export function find<T extends Element>(selector: string, type: new () => T): T {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${selector}`);
}

/** Sets an element's text, which is never read as markup. */
export function say(selector: string, text: string): void {
  find(selector, HTMLElement).textContent = text;
}

export function show(selector: string, isShown: boolean): void {
  find(selector, HTMLElement).hidden = !isShown;
}

export function tell(text: string, kind: "notice" | "error"): void {
  say("#message span", text);
  find("#message", HTMLElement).classList.toggle("error", kind === "error");
  show("#message", text !== "");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

let tasks = 0;

/** Shows progress while `work` runs, and its error if it fails. */
export async function whileBusy(
  text: string,
  work: (status: (text: string) => void) => Promise<unknown>,
): Promise<void> {
  const status = (now: string) => {
    say("#busy span", now);
  };
  status(text);
  show("#busy", ++tasks > 0);
  try {
    await work(status);
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "AbortError"))
      tell(messageOf(error), "error");
  } finally {
    show("#busy", --tasks > 0);
  }
}
