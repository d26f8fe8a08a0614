// A lesson's codes, text and file, as chips.

import { bare, byId, count, element, warnings } from "./dom";
import type { Lesson, Part } from "./types";

function chip(symbol: number | null, meaning: string, top: string, below?: string): HTMLElement {
  const lines = [
    element("code", {}, top),
    ...(below === undefined ? [] : [element("small", {}, below)]),
  ];
  return element("li", { "data-symbol": symbol, title: meaning }, ...lines);
}

function drawPart({ title, bits, fields }: Part): HTMLElement[] {
  const chips = fields.map((field) =>
    chip(field.symbol, field.meaning, field.bits, bare(field.label)),
  );
  return [
    element("h3", {}, `${title} `, element("small", {}, count(bits, "bit"))),
    element("ol", { class: "chips", "aria-label": title }, ...chips),
  ];
}

export function drawBits({ codes, text, parts, hex, sideFile, stats, ...lesson }: Lesson): void {
  const rows = codes.map(({ symbol, label, code }) =>
    element(
      "li",
      { "data-symbol": symbol },
      element("b", {}, bare(label)),
      element("code", {}, code || "(no bits)"),
    ),
  );
  byId("codes").replaceChildren(...rows);

  const labels = new Map(codes.map(({ symbol, label }) => [symbol, label]));
  const characters = text.map((byte) => chip(byte, `byte ${byte}`, bare(labels.get(byte) ?? "")));
  byId("characters").replaceChildren(...characters);
  byId("text-size").textContent = count(stats.bits_read, "bit");
  byId("parts").replaceChildren(...parts.flatMap(drawPart), ...warnings(lesson.warnings));

  const sizes = `${count(text.length, "byte")} in, ${count(stats.bits_on_disk / 8, "byte")} out.`;
  const mean = `A byte's code takes ${stats.mean_code_length.toFixed(2)} bits on average; the entropy is ${stats.entropy.toFixed(2)}.`;
  byId("summary").textContent = text.length > 0 ? `${sizes} ${mean}` : sizes;
  byId("hex").textContent = hex;
  byId("side").hidden = sideFile === null;
  byId("side-text").textContent = sideFile;
}
