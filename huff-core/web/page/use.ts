// Use: encoding or decoding a file, and saving what comes of it.

import { byId, count, element, visible, warnings } from "./dom";
import { Engine } from "./engine";
import { Picker } from "./picker";
import { Slot, withFiles } from "./slot";
import type { Catalogue, Converted } from "./types";

export function startUse(catalogue: Catalogue): void {
  const engine = new Engine(byId("use-status"));
  const update = (): void => {
    const action = byId<HTMLInputElement>("encode").checked ? "encode" : "decode";
    for (const name of Object.keys(forms)) {
      byId(`${name}-picker`).hidden = name !== action;
      byId(`${name}-slots`).hidden = name !== action;
    }
    engine.stop();
    clearResult();
    const { picker, slots } = forms[action];
    if (slots[0]?.file)
      engine.run(action, withFiles(picker.choice, slots), (report, outputs) =>
        showResult(action, report, outputs),
      );
  };
  const forms = {
    encode: {
      picker: new Picker(byId("encode-picker"), catalogue, { title: "Format" }, update),
      slots: [new Slot("original", "File to encode", "Drop or pick any file", update)],
    },
    decode: {
      picker: new Picker(
        byId("decode-picker"),
        catalogue,
        { title: "Format", canDetect: true },
        update,
      ),
      slots: [
        new Slot("compressed", "File to decode", "Drop or pick a compressed file", update),
        new Slot("side", "Side file (optional)", "Where the course keeps the codes apart", update),
        new Slot(
          "original",
          "Original (optional)",
          "Gives the codes, where no side file is kept",
          update,
        ),
      ],
    },
  };
  for (const [name, { slots }] of Object.entries(forms)) {
    byId(`${name}-slots`).append(...slots.map((slot) => slot.box));
    byId(name).onchange = update;
  }
  byId("limit").textContent = String(catalogue.maxMebibytes);
  update();
}

function clearResult(): void {
  for (const link of byId("result").querySelectorAll("a")) URL.revokeObjectURL(link.href);
  byId("result").replaceChildren();
}

function showResult(action: "encode" | "decode", report: Converted, outputs: Blob[]): void {
  const [original, compressed] = [report.originalSize, report.compressedSize].map((size) =>
    count(size, "byte"),
  );
  const share =
    report.originalSize > 0
      ? ` (${((100 * report.compressedSize) / report.originalSize).toFixed(1)}%)`
      : "";
  const summary =
    action === "encode"
      ? `Encoded as ${report.format}: ${original} became ${compressed}${share}.`
      : `Decoded as ${report.format}: ${compressed} became ${original}.`;
  const links = outputs.map((blob, index) => {
    const name = visible(report.names[index] ?? "");
    return element(
      "a",
      { class: "button primary", href: URL.createObjectURL(blob), download: name },
      `Save ${name}`,
    );
  });
  const both =
    links.length > 1
      ? [element("p", {}, "Save both: the first cannot be decoded without its side file.")]
      : [];
  byId("result").append(
    element("p", { class: "verdict good", role: "status" }, `✓ ${summary}`),
    ...warnings(report.warnings),
    ...both,
    element("p", { class: "saves" }, ...links),
  );
}
