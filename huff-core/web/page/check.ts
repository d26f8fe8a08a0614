// Check: the files to compare, and the diagnosis.

import { byId, count, element, warnings } from "./dom";
import { Engine } from "./engine";
import { Picker } from "./picker";
import { Slot, withFiles } from "./slot";
import type { BitDifference, Catalogue, Check, Comparison, Evidence } from "./types";

/** A longer table of evidence starts folded. */
const ROWS_SHOWN = 16;

export function startCheck(catalogue: Catalogue): void {
  const engine = new Engine(byId("check-status"));
  const update = (): void => {
    engine.stop();
    byId("diagnosis").replaceChildren();
    const choice = withFiles(picker.choice, slots);
    if (!choice.files.original || !choice.files.compressed) return;
    const what = choice.files.decoded ? "Your decoder's output" : "Your file";
    engine.run("check", choice, (report) => {
      byId("diagnosis").append(...drawDiagnosis(report, what));
      byId("diagnosis").firstElementChild?.scrollIntoView({ block: "nearest" });
    });
  };
  const picker = new Picker(
    byId("check-picker"),
    catalogue,
    { title: "Course", canDetect: true },
    update,
  );
  const slots = [
    new Slot("original", "Original", "Drop or pick the file that you started from", update),
    new Slot("compressed", "Compressed file", "Drop or pick what your encoder wrote", update),
    new Slot("side", "Side file (optional)", "Where the course keeps the codes apart", update),
    new Slot(
      "decoded",
      "Decoder's output (optional)",
      "What yours made of the compressed file",
      update,
    ),
  ];
  byId("check-slots").append(...slots.map((slot) => slot.box));
}

function card(title: string, ...content: HTMLElement[]): HTMLElement[] {
  return content.length > 0
    ? [element("section", { class: "card" }, element("h3", {}, title), ...content)]
    : [];
}

function definitions(pairs: [string, string][]): HTMLElement {
  return element(
    "dl",
    {},
    ...pairs.flatMap(([term, text]) => [element("dt", {}, term), element("dd", {}, text)]),
  );
}

function drawDiagnosis({ comparison: report, picture }: Check, what: string): HTMLElement[] {
  const verdict = report.matches
    ? element("p", { class: "verdict good" }, `✓ ${what} matches the original.`)
    : element(
        "p",
        { class: "verdict bad" },
        `✗ ${what} does not match. The first wrong part is the ${report.stage}.`,
      );
  verdict.setAttribute("role", "status");
  const right = report.right.map((text) => element("p", { class: "tick" }, text));
  const bugs = report.findings.flatMap(({ bug, step, fix }) => [
    element("p", { class: "bug" }, `${bug}.`),
    definitions([
      ["Where to look", step],
      ["What to change", fix],
    ]),
  ]);
  if (bugs.length === 0 && report.evidence.length > 0) {
    bugs.push(element("p", {}, "No single cause is proven, so start from what was seen."));
  } else if (!report.matches && bugs.length === 0) {
    const fault = report.fault ? ` The decoder says: ${report.fault}.` : "";
    bugs.push(element("p", {}, `Unknown: no bug that huff knows gives these bits.${fault}`));
  }
  return [
    verdict,
    ...card("What is right", ...right),
    ...card("What was seen", ...report.evidence.flatMap(drawEvidence), ...drawTrees(picture)),
    ...card(report.findings.length > 1 ? "The bugs" : "The bug", ...bugs),
    ...card(
      report.matches ? "Why it is larger than it could be" : "Also",
      ...report.notes.map((note) => element("p", {}, `${note}.`)),
    ),
    ...(report.bits ? card("The first wrong bits", drawBits(report.bits)) : []),
    ...card(
      "Figures",
      drawFigures(report),
      ...warnings(report.findings.length > 0 ? [] : report.warnings),
    ),
  ];
}

function table(heads: string[], lines: HTMLElement[]): HTMLElement {
  const headings = heads.map((head) => element("th", { scope: "col" }, head));
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...lines),
  );
}

function drawEvidence({ text, rows = [] }: Evidence): HTMLElement[] {
  const cell = (name: string, value: string): HTMLElement =>
    element("td", { "data-name": name }, element("code", {}, value));
  const lines = rows.map(({ what, expected, found }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, what),
      cell("Expected", expected),
      cell("Found", found),
    ),
  );
  const details = element(
    "details",
    { open: rows.length <= ROWS_SHOWN ? "" : null },
    element("summary", {}, count(rows.length, "difference")),
    table(["What", "Expected", "Found"], lines),
  );
  return [element("p", { class: "seen" }, `${text}.`), ...(rows.length > 0 ? [details] : [])];
}

/** As an image, in which nothing of the file could run. */
function drawTrees(picture: string | null): HTMLElement[] {
  if (picture === null) return [];
  const image = element("img", {
    src: `data:image/svg+xml,${encodeURIComponent(picture)}`,
    alt: "The right tree beside your program's. The leaves whose codes differ are marked.",
  });
  return [element("div", { class: "tree-pair", tabindex: "0" }, image)];
}

function drawFigures(report: Comparison): HTMLElement {
  const pairs: [string, string][] = [
    ["Format", report.ties ? `${report.format}, tie rule ${report.ties}` : report.format],
    // Rounded down, so that only all of it reads as 100.
    ["Recovered", `${Math.floor(report.recovered_percent * 100) / 100}% of the bytes`],
    [
      "Size",
      `${count(report.size, "byte")}; the optimal size is ${report.optimal_size.toLocaleString("en")}`,
    ],
  ];
  if (report.first_difference) {
    const { offset, line, expected, got } = report.first_difference;
    const show = (text: string): string => (text ? `"${text}"` : "the end");
    pairs.push([
      "First difference",
      `Byte ${offset} (line ${line}): expected ${show(expected)}, got ${show(got)}`,
    ]);
  }
  return definitions(pairs);
}

/** `bits`, with those marked that `other` does not have. */
function marked(name: string, bits: string, other: string): HTMLElement {
  const each = [...bits].map((bit, at) => (bit === other[at] ? bit : element("mark", {}, bit)));
  return element(
    "td",
    { "data-name": name },
    bits ? element("code", {}, ...each) : element(other ? "mark" : "span", {}, "nothing"),
  );
}

/** A count or a length, which says more in decimal. */
function value(name: string, text: string, isMarked: boolean): HTMLElement {
  return element("td", { "data-name": name }, element(isMarked ? "mark" : "span", {}, text));
}

function drawBits({ rows }: BitDifference): HTMLElement {
  const firstWrong = rows.findIndex((row) => row.expected !== row.found);
  const lines = rows.map((row, index) => {
    const { position, meaning, expected, found } = row;
    const isFirst = index === firstWrong;
    // After the first wrong field all may be shifted, so marks there would mislead.
    const cells =
      row.expected_value === null
        ? [
            marked("Expected", expected, isFirst ? found : expected),
            marked("Found", found, isFirst ? expected : found),
          ]
        : [
            value("Expected", row.expected_value, isFirst),
            value("Found", row.found_value ?? (found ? "cut off" : "nothing"), isFirst),
          ];
    const place = `${isFirst ? "▶ " : ""}${Math.floor(position / 8)}.${position % 8}`;
    return element(
      "tr",
      { class: isFirst ? "first-wrong" : null },
      element("th", { scope: "row" }, place),
      ...cells,
      element("td", {}, meaning),
    );
  });
  const bits = table(["Byte.bit", "Expected", "Found", "What belongs there"], lines);
  bits.id = "wrong-bits";
  return bits;
}
