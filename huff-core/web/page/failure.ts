// Why a job has failed, as a sentence.

const OUT_OF_MEMORY =
  "The browser could not finish this, most likely for lack of memory. Try a smaller file, or huff-encoder and huff-decoder.";

export const NOT_ALLOWED =
  "This browser, or the site that shows this page, does not let it run. Save the page, and open it in a recent browser.";

/** `panic` is what the library said if it panicked. */
export function explainFailure(error: unknown, panic: string | undefined): string {
  // The library's own errors are sentences.
  if (typeof error === "string") return error;
  const text = String(error);
  // Without a panic, only a failed allocation makes the library trap as "unreachable".
  const lacksMemory = /unreachable|out of memory|allocat/i.test(text);
  if (panic === undefined && lacksMemory) return OUT_OF_MEMORY;
  // A site's own policy can forbid WebAssembly.
  if (error instanceof WebAssembly.CompileError) return NOT_ALLOWED;
  return `This is a bug in huff, and says nothing about your files. Please report it, with those files and these words: ${panic ?? text}`;
}
