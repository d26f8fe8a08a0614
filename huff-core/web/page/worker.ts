// Runs the library, away from the page's own thread.

import { catalogue, initSync, Job } from "huff-web";
import type { Reply, Request } from "./types";

const OUT_OF_MEMORY =
  "The browser could not finish this, most likely for lack of memory. Try a smaller file, or huff-encoder and huff-decoder.";

async function bytesOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw `${file.name}: cannot be read. It may be a folder, or have changed since; add it again.`;
  }
}

async function answer(request: Request): Promise<Reply<unknown>> {
  initSync({ module: request.wasm });
  if (request.action === "catalogue") return { report: JSON.parse(catalogue()), outputs: [] };
  const job = new Job(request.format, request.ties);
  const files = Object.entries(request.files);
  for (const [, file] of files) job.admit(file.name, file.size);
  for (const [role, file] of files) job.add(role, file.name, await bytesOf(file));
  const report: unknown = JSON.parse(job.run(request.action));
  const outputs: Blob[] = [];
  for (let bytes = job.takeOutput(); bytes; bytes = job.takeOutput()) {
    outputs.push(
      new Blob([bytes as Uint8Array<ArrayBuffer>], { type: "application/octet-stream" }),
    );
  }
  return { report, outputs };
}

addEventListener("message", async (event: MessageEvent<Request>) => {
  // The library's own errors are sentences.
  const explain = (error: unknown) => ({
    error: typeof error === "string" ? error : OUT_OF_MEMORY,
  });
  postMessage(await answer(event.data).catch(explain));
});
