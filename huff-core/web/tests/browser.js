// The built page in Chromium or Firefox, from a `file:` address, and the programs to hold it against.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

const { HUFF_PAGE, HUFF_BINARIES, HUFF_BROWSER, CHROMIUM, FIREFOX } = process.env;
export const address = pathToFileURL(HUFF_PAGE).href;
export const folder = mkdtempSync(join(tmpdir(), "huff-page-"));
export const read = (name) => readFileSync(join(folder, name));
const downloadsPath = join(folder, "downloads");
const isFirefox = HUFF_BROWSER === "firefox";
let browser;

before(async () => {
  const which = (name) => execFileSync("which", [name], { encoding: "utf8" }).trim();
  if (isFirefox) {
    // This channel drives an ordinary Firefox, through WebDriver BiDi. Playwright 1.65 and later
    // send it a command that firefox-esr lacks, so package.json holds an earlier version.
    const executablePath = FIREFOX ?? which("firefox-esr");
    browser = await firefox.launch({ channel: "moz-firefox", executablePath, downloadsPath });
  } else {
    const executablePath = CHROMIUM ?? which("chromium");
    browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
  }
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** What one of huff's programs prints. */
export function run(program, ...args) {
  const { status, stdout, stderr } = spawnSync(join(HUFF_BINARIES, program), args, { cwd: folder });
  assert.ok(status === 0 || args.includes("--compare"), String(stderr));
  return stdout;
}

/** A test that also fails on any console message, dialog, or request for more than the page itself. */
export function pageTest(name, hash, body, options = {}) {
  test(name, async () => {
    const page = await browser.newPage(options);
    const noise = [];
    page.on("console", (message) => noise.push(message.text()));
    page.on("pageerror", (error) => noise.push(String(error)));
    page.on("dialog", (dialog) => noise.push(dialog.message()));
    page.on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(address) && !url.startsWith("blob:")) noise.push(url);
    });
    try {
      await page.goto(address + hash);
      await page.locator("nav [aria-current=page]").waitFor();
      await body(page);
      assert.deepEqual(noise, []);
    } finally {
      await page.close();
    }
  });
}

/** Gives a slot a file of the scratch folder, or bytes under a name. */
export function give(page, role, name, buffer) {
  const file = buffer ? { name, mimeType: "", buffer } : join(folder, name);
  return page.locator(`.slot:visible [data-role=${role}]`).setInputFiles(file);
}

async function saveByEvent(page, link) {
  const [download] = await Promise.all([page.waitForEvent("download"), link.click()]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

/** Firefox sends no event for a download from a blob, so its folder is watched. */
async function saveToFolder(page, link) {
  await link.click();
  for (let attempt = 0; attempt < 600; attempt++) {
    await page.waitForTimeout(50);
    const [name, ...partial] = readdirSync(downloadsPath);
    const path = join(downloadsPath, name ?? "");
    if (name && partial.length === 0 && !name.endsWith(".part") && statSync(path).size > 0) {
      const bytes = readFileSync(path);
      rmSync(path);
      return [name, bytes];
    }
  }
  assert.fail("nothing was saved");
}

/** The files that the page offers to save, by name. */
export async function save(page) {
  await page.locator("#result a").first().waitFor();
  const files = {};
  for (const link of await page.locator("#result a").all()) {
    const [name, bytes] = await (isFirefox ? saveToFolder : saveByEvent)(page, link);
    files[name] = bytes;
  }
  // Chromium drops downloads that follow each other too closely.
  await page.waitForTimeout(120 * Object.keys(files).length);
  return files;
}

export const texts = (page, selector) => page.locator(selector).allTextContents();
export const shows = (page, selector, text) =>
  page.locator(selector, { hasText: text }).first().waitFor();
