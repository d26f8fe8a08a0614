// Check and Use.

import assert from "node:assert/strict";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder, give, pageTest, read, run, save, shows, texts } from "./browser.js";

const PROSE = readFileSync(new URL("../../../testdata/prose.txt", import.meta.url));
const write = (name, bytes) => writeFileSync(join(folder, name), bytes);
write("a.txt", PROSE);
write(
  "ours.toml",
  "extension = 'cmp'\nlayout = ['0x485A', 'length:32', 'tree', 'codes']\nbit_order = 'lsb'\n",
);

pageTest("each format gives the programs' bytes, there and back", "#use", async (page) => {
  const formats = await page
    .locator("#encode-picker-format option")
    .evaluateAll((all) => all.map((it) => it.value));
  assert.ok(formats.length > 17);
  for (const format of formats) {
    await page.reload();
    run("huff-encoder", "-f", "--format", format === "custom" ? "ours.toml" : format, "a.txt");
    await page.selectOption("#encode-picker-format", format);
    if (format === "custom") await give(page, "description", "ours.toml");
    await give(page, "original", "a.txt");
    const files = await save(page);
    for (const [name, bytes] of Object.entries(files)) assert.deepEqual(bytes, read(name), name);

    await page.check("#decode");
    if (format === "custom") {
      await page.selectOption("#decode-picker-format", format);
      await give(page, "description", "ours.toml");
    }
    const [data, side] = Object.keys(files);
    if (side) await give(page, "side", side);
    await give(page, "compressed", data);
    assert.deepEqual(await save(page), { "a.txt": PROSE }, format);
    await page.check("#encode");
  }
});

pageTest(
  "50 MB are coded away from the page's thread, and more than the limit is refused",
  "#use",
  async (page) => {
    // Half text and half numbers, so that planes are used too.
    const numbers = Float32Array.from({ length: 6_250_000 }, (_, at) => Math.sin(at * at) / 50);
    write("big", Buffer.concat([Buffer.alloc(25_000_000, PROSE), Buffer.from(numbers.buffer)]));
    run("huff-encoder", "-f", "big");
    const [worker] = await Promise.all([
      page.waitForEvent("worker"),
      give(page, "original", "big"),
    ]);
    assert.match(worker.url(), /^blob:/);
    assert.ok((await save(page))["big.huff"].equals(read("big.huff")));
    await page.check("#decode");
    await give(page, "compressed", "big.huff");
    assert.ok((await save(page)).big.equals(read("big")));

    truncateSync(join(folder, "big"), 257 << 20);
    await give(page, "compressed", "big");
    await shows(page, ".problem", "big: is too large, at 257 MiB. This page takes up to 256 MiB");
    assert.equal(await page.locator("#result a").count(), 0);
  },
);

pageTest(
  "the diagnosis is the decoder's, with the first wrong bit marked",
  "#check",
  async (page) => {
    const file = run("huff-encoder", "-c", "--format", "duke", "a.txt");
    await give(page, "original", "a.txt");
    await give(page, "compressed", "right.hf", file);
    await shows(page, ".verdict", "matches the original");

    write("output.txt", PROSE.subarray(0, -1));
    await give(page, "decoded", "output.txt");
    await shows(page, ".verdict", "Your decoder's output does not match");
    await page.click("[aria-label^='Remove: Decoder']");

    write("mine.hf", Buffer.concat([file.subarray(0, 4), file]));
    const report = JSON.parse(run("huff-decoder", "--compare", "a.txt", "--as=json", "mine.hf"));
    await give(page, "compressed", "mine.hf");
    await shows(page, ".verdict", `The first wrong part is the ${report.stage}`);
    assert.deepEqual(
      await texts(page, ".bug"),
      report.findings.map((it) => `${it.bug}.`),
    );
    assert.deepEqual(
      await texts(page, "#wrong-bits td[data-name=Found]"),
      report.bits.rows.map((it) => it.found),
    );
    assert.deepEqual(await texts(page, ".first-wrong mark"), ["0", "1"]);
  },
);

pageTest("another tree is shown as evidence, and drawn beside ours", "#check", async (page) => {
  write("ties.txt", "<b>&'abcdefgh'&</b> ".repeat(4));
  write("other.toml", `${run("huff-encoder", "--format=cs314", "--describe")}queue = "lifo"\n`);
  write("ties.hf", run("huff-encoder", "-c", "--format=other.toml", "ties.txt"));
  const report = JSON.parse(run("huff-decoder", "--compare", "ties.txt", "--as=json", "ties.hf"));
  await give(page, "original", "ties.txt");
  await give(page, "compressed", "ties.hf");
  await shows(page, ".seen", report.evidence[0].text);
  assert.deepEqual(
    await texts(page, "details td[data-name=Found]"),
    report.evidence[0].rows.map((row) => row.found),
  );
  const picture = await page.locator(".tree-pair img").evaluate(async (image) => {
    await image.decode();
    return decodeURIComponent(image.src.split(",")[1]);
  });
  const svg = run("huff-decoder", "--compare", "ties.txt", "--as=svg", "ties.hf");
  assert.equal(picture, svg.toString());
});

pageTest("a dropped file's name and content stay text", "#check", async (page) => {
  const name = "<img src=x onerror=alert(1)>\u202e.txt";
  const dataTransfer = await page.evaluateHandle((name) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["<script>alert(1)</script><img src=x>"], name));
    return transfer;
  }, name);
  await page.dispatchEvent("#check-slots .slot", "drop", { dataTransfer });
  await shows(page, ".slot", "<img src=x onerror=alert(1)>\\u{202e}.txt, 36 bytes");

  run("huff-encoder", "-f", "--format", "cs133", "a.txt");
  await give(page, "compressed", "a.huf");
  await give(page, "side", name, Buffer.from("<img src=x>\n"));
  await shows(page, ".problem", ".txt: line 1");
  await give(page, "side", "a.counts");
  await shows(page, "dd", "<script>alert(1)");
  assert.equal(await page.locator("main img, main script").count(), 0);
});
