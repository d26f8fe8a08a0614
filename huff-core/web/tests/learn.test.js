import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { address, folder, give, pageTest, run, shows, texts } from "./browser.js";

const MARKUP = `<img src=x onerror="alert(1)"></script>&amp;#?%`;
const hexOf = (bytes) => bytes.toString("hex").replace(/(..)(?=.)/g, "$1 ");

pageTest("each course shows the encoder's bytes and codes", "", async (page) => {
  await shows(page, "#summary", "13 bytes in");
  writeFileSync(join(folder, "a.txt"), MARKUP);
  await page.fill("#text", MARKUP);
  const courses = await page
    .locator("#learn-picker-format option")
    .evaluateAll((all) => all.map((it) => it.value));
  assert.ok(courses.length > 24);
  for (const course of courses.filter((it) => it !== "custom")) {
    await page.selectOption("#learn-picker-format", course);
    await page.waitForURL(
      (url) => url.hash.startsWith(`#learn?course=${course}&`) && url.hash.includes("img"),
    );
    const side = ["cs133", "rutgers", "cse143", "cse123", "cs225"].includes(course)
      ? ["-f", "--codes", "side"]
      : [];
    assert.equal(
      await page.textContent("#hex"),
      hexOf(run("huff-encoder", "-c", "--format", course, ...side, "a.txt")),
    );
    const { codes } = JSON.parse(
      run("huff-encoder", "--format", course, "--explain=codes", "--as=json", "a.txt"),
    );
    assert.deepEqual(
      await texts(page, "#codes code"),
      codes.map((it) => it.code),
    );
  }
  assert.equal(await page.locator("img").count(), 0);
  await page.reload();
  await shows(page, "#summary", `${MARKUP.length} bytes in`);
  assert.equal(await page.inputValue("#text"), MARKUP);
  assert.equal(await page.inputValue("#learn-picker-format"), courses.at(-2));
});

pageTest(
  "the queue shrinks as the forest joins",
  "#learn?course=rutgers&text=aaaabbbccd",
  async (page) => {
    await shows(page, "#step-count", "Merge 3 of 3");
    const state = async () => [
      (await texts(page, "#queue b")).join(" "),
      await page.locator("#forest .node:not(.absent)").count(),
    ];
    const states = [];
    for (const button of ["#first", "#next", "#next", "#back", "#last"]) {
      await page.click(button);
      states.push(await state());
    }
    assert.deepEqual(states, [
      ["1 2 3 4", 4],
      ["3 3 4", 5],
      ["4 6", 6],
      ["3 3 4", 5],
      ["10", 7],
    ]);
    await page.click("#play");
    await shows(page, "#step-count", "Merge 1 of 3");
  },
);

pageTest(
  "the decoder rebuilds the tree, and walks it bit by bit",
  "#learn?course=algs4&text=aaabc",
  async (page) => {
    await shows(page, "#read-step-count", "Step 0 of");
    const state = async () => [
      await page.locator("#read-forest .node:not(.absent)").count(),
      await page.textContent("#read-bits mark"),
      (await texts(page, "#read-forest .edge.on-path")).join(""),
      (await texts(page, "#read-output li")).join(""),
    ];
    const after = async (clicks) => {
      for (let click = 0; click < clicks; click++) await page.click("#read-next");
      return state();
    };
    assert.deepEqual(await after(0), [0, "", "", ""]);
    assert.deepEqual(await after(3), [3, "101100010", "", ""]);
    assert.deepEqual(await after(5), [5, "1", "1", "a"]);
    assert.deepEqual(await after(3), [5, "0", "0", "aaa"]);
    assert.deepEqual(await after(1), [5, "0", "00", "aaab"]);
    await page.click("#read-last");
    assert.deepEqual(await state(), [5, "", "", "aaabc"]);
    await page.click("#read-play");
    await shows(page, "#read-step-count", "Step 1 of");
    await shows(page, "#step-count", "Merge 2 of 2");
  },
);

pageTest("the courses are grouped by university", "", async (page) => {
  const group = await texts(page, '#learn-picker-format optgroup[label="Purdue"] option');
  assert.deepEqual(group, ["Purdue ECE 368 (ece368)", "Purdue ECE 264 (ece264)"]);
});

pageTest("pointing lights the character, the leaf, the bits and the path", "", async (page) => {
  const lit = async () => [
    (await texts(page, "#characters .lit")).join(""),
    await page.getAttribute(".leaf.lit", "aria-label"),
    await texts(page, "[aria-label=Data] .lit code"),
    (await texts(page, ".edge.on-path")).join(""),
  ];
  for (const place of ["#characters", "#forest", "[aria-label=Data]"]) {
    await page.hover(`${place} [data-symbol="112"]`);
    assert.deepEqual(await lit(), ["p", "Leaf 'p', weight 1", ["1011"], "1011"]);
    await page.hover("#codes li");
  }
  await page.focus("#codes li");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await lit(), ["ooo", "Leaf 'o', weight 3", ["01", "01", "01"], "01"]);
});

pageTest(
  "a tree of 257 leaves can be read on a phone",
  "",
  async (page) => {
    await page.click("text=all 256 bytes");
    await shows(page, "#step-count", "of 256");
    await page.reload();
    await page.click('#codes [data-symbol="256"]');
    const [leaf, frame] = [
      await page.locator(".leaf.lit").boundingBox(),
      await page.locator("#forest").boundingBox(),
    ];
    assert.ok(
      leaf.width > 36 && leaf.x >= frame.x && leaf.x + leaf.width <= frame.x + frame.width + 1,
    );
    await page.click("#zoom-fit");
    assert.ok(await page.locator("#forest").evaluate((it) => it.scrollWidth <= it.clientWidth));
    for (const view of ["learn", "check", "use"]) {
      await page.click(`#to-${view}`);
      await page.locator(`#${view}-view`).waitFor();
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 320));
    }
  },
  { viewport: { width: 320, height: 640 }, colorScheme: "dark", reducedMotion: "reduce" },
);

pageTest(
  "odd texts and addresses get a lesson or a sentence",
  "#learn?course=%3Cb%3E&text=%ZZ",
  async (page) => {
    await shows(page, "#summary", "3 bytes in");
    await page.fill("#text", "x".repeat(2001));
    await shows(page, ".problem", "up to 2000");
    await page.goto(`${address}#learn?course=bc&text=`);
    await shows(page, "#caption", "no tree");

    await page.fill("#text", "ab");
    await page.selectOption("#learn-picker-format", "custom");
    await give(
      page,
      "description",
      "ours.toml",
      Buffer.from("\ufefflayout = ['0xABCD', 'length:8', 'tree', 'codes']\r\n", "utf16le"),
    );
    await page.waitForURL(/description=/);
    await page.reload();
    await shows(page, "#parts", "1010101111001101");
  },
);
