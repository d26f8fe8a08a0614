// What the page says when a job fails.

import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const entryPoints = [fileURLToPath(new URL("../page/failure.ts", import.meta.url))];
const [{ text }] = buildSync({ entryPoints, format: "esm", write: false }).outputFiles;
const { explainFailure } = await import(`data:text/javascript,${encodeURIComponent(text)}`);

test("only a lack of memory is called one", () => {
  const trap = new WebAssembly.RuntimeError("unreachable");
  assert.match(explainFailure(trap, undefined), /lack of memory/);
  assert.match(explainFailure(new RangeError("Array buffer allocation failed")), /lack of memory/);
  assert.match(explainFailure(trap, "panicked at a.rs:1"), /bug in huff.*panicked at a.rs:1/);
  assert.match(explainFailure(new RangeError("Maximum call stack size exceeded")), /bug in huff/);
  assert.match(explainFailure(new TypeError("x is undefined")), /bug in huff.*x is undefined/);
  assert.equal(explainFailure("a.hf: truncated.", undefined), "a.hf: truncated.");
});
