// Runs the library, away from the page's own thread.

import { catalogue, initSync, Job, panicMessage, watchForPanics } from "huff-web";
import { explainFailure } from "./failure";
import type { Reply, Request } from "./types";

async function bytesOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw `${file.name}: cannot be read. It may be a folder, or have changed since; add it again.`;
  }
}

function gunzip(bytes: Uint8Array<ArrayBuffer>): Promise<ArrayBuffer> {
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).arrayBuffer();
}

async function answer(request: Request): Promise<Reply<unknown>> {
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
  let isLoaded = false;
  try {
    initSync({ module: await gunzip(event.data.wasm) });
    isLoaded = true;
    watchForPanics();
    postMessage(await answer(event.data));
  } catch (error) {
    postMessage({ error: explainFailure(error, isLoaded ? panicMessage() : undefined) });
  }
});
