// `node bundle.js FOLDER`: joins the page and the module in FOLDER into FOLDER/huff.html.

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const MAX_BYTES = 1_500_000;
const folder = process.argv[2] ?? ".";
const page = fileURLToPath(new URL("page", import.meta.url));

/** @type {(name: string, define?: Record<string, string>) => string} */
const bundle = (name, define = {}) => {
  const entryPoints = [join(page, name)];
  const built = buildSync({
    entryPoints,
    define,
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
  });
  return built.outputFiles.map((file) => file.text).join("");
};

/** @type {(text: string) => string} */
const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const wasm = gzipSync(readFileSync(join(folder, "huff_web_bg.wasm")), { level: 9 });
const style = bundle("style/main.css");
const script = bundle("main.ts", {
  WORKER_SOURCE: JSON.stringify(bundle("worker.ts")),
  WASM_BASE64: JSON.stringify(wasm.toString("base64")),
});
// The browser itself then sees to it that nothing is loaded or sent.
const policy = `default-src 'none'; script-src ${hash(script)} 'wasm-unsafe-eval'; style-src ${hash(style)}; worker-src blob:; img-src data:; base-uri 'none'; form-action 'none'`;
const licences = readFileSync(join(folder, "licences.txt"), "utf8");

/** @type {Record<string, string>} */
const parts = {
  policy: `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
  style: `<style>${style}</style>`,
  script: `<script>${script}</script>`,
  licences: licences.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
};
const template = readFileSync(join(page, "index.html"), "utf8");
const html = template.replace(/<!-- (\w+) -->/g, (comment, name) => parts[name] ?? comment);
if (Buffer.byteLength(html) > MAX_BYTES) {
  throw new Error(`the page has ${Buffer.byteLength(html)} bytes, and may have ${MAX_BYTES}`);
}
writeFileSync(join(folder, "huff.html"), html);
