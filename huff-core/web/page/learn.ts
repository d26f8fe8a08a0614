// Learn: from a text and a course to a lesson, and to the address that shares it.

import { type Example, exampleIn, hashOf, typable, utf8 } from "./address";
import { drawBits } from "./bits";
import { byId, count, element } from "./dom";
import { Engine } from "./engine";
import { Forest } from "./forest";
import { Merging } from "./merging";
import { Picker } from "./picker";
import { Pointing } from "./pointing";
import { Reading } from "./reading";
import type { Catalogue, Lesson } from "./types";

const FIRST: Example = { bytes: utf8("go go gophers"), course: "duke", ties: "", description: "" };
const TEXTS: Record<string, Uint8Array<ArrayBuffer>> = {
  gophers: FIRST.bytes,
  abracadabra: utf8("abracadabra"),
  "a deep tree": utf8("abbcccdddddeeeeeeeefffffffffffff"),
  "all 256 bytes": Uint8Array.from({ length: 256 }, (_, byte) => byte),
};

export class Learn {
  private bytes = FIRST.bytes;
  private readonly box = byId<HTMLTextAreaElement>("text");
  private readonly link = byId<HTMLAnchorElement>("to-learn");
  private readonly engine = new Engine(byId("learn-status"));
  private readonly forest = new Forest(byId("forest"), "The forest");
  private readonly merging = new Merging(this.forest);
  private readonly reading = new Reading();
  private readonly pointing = new Pointing(byId("encoding"), this.forest);
  private readonly picker: Picker;
  private isStarted = false;

  constructor(catalogue: Catalogue) {
    this.picker = new Picker(
      byId("learn-picker"),
      catalogue,
      { title: "Course", onlyCourses: true },
      () => this.update(),
    );
    this.box.oninput = () => {
      this.bytes = utf8(this.box.value);
      this.box.placeholder = "";
      this.update();
    };
    for (const [name, bytes] of Object.entries(TEXTS)) {
      const button = element("button", { type: "button", class: "quiet" }, name);
      button.onclick = () => this.setText(bytes);
      byId("examples").append(button);
    }
    for (const [prefix, forest] of [
      ["", this.forest],
      ["read-", this.reading.forest],
    ] as const) {
      byId(`${prefix}zoom-in`).onclick = () => forest.zoom(1.5);
      byId(`${prefix}zoom-out`).onclick = () => forest.zoom(1 / 1.5);
      byId(`${prefix}zoom-fit`).onclick = () => forest.fit();
    }
    byId("copy-link").onclick = () => this.copyLink();
  }

  /** The view has just been shown, perhaps with another example in the address. */
  open(): void {
    this.forest.rescale();
    this.reading.forest.rescale();
    const example = exampleIn(location.hash);
    if (this.isStarted && (!example || location.hash === this.link.hash)) return;
    this.isStarted = true;
    const { bytes, course, ties, description } = example ?? FIRST;
    this.picker.select(course, ties);
    this.picker.description.set(
      description ? new File([description], "from the address") : undefined,
    );
    this.setText(bytes);
  }

  private setText(bytes: Uint8Array<ArrayBuffer>): void {
    const text = typable(bytes);
    this.bytes = bytes;
    this.box.value = text ?? "";
    this.box.placeholder =
      text === undefined ? `${count(bytes.length, "byte")} that cannot be typed` : "";
    this.update();
  }

  private update(): void {
    const choice = this.picker.choice;
    const example = { bytes: this.bytes, course: choice.format, ties: choice.ties };
    const show = (lesson: Lesson): void => {
      byId("lesson").hidden = false;
      drawBits(lesson);
      this.forest.draw(lesson.nodes, { hasWeights: true, canPoint: true });
      this.merging.load(lesson);
      this.reading.load(lesson);
      this.pointing.load(lesson);
      this.keepInAddress({ ...example, description: lesson.description ?? "" });
    };
    const files = { ...choice.files, original: new File([this.bytes], "The text") };
    this.engine.run("learn", { ...choice, files }, show, () => {
      byId("lesson").hidden = true;
    });
  }

  private keepInAddress(example: Example): void {
    this.link.href = hashOf(example);
    byId("copy-link").textContent = "Copy link";
    try {
      if (!byId("learn-view").hidden) history.replaceState(null, "", this.link.href);
    } catch {
      // Safari refuses more than a few changes a second. The link above is right all the same.
    }
  }

  private async copyLink(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.link.href);
      byId("copy-link").textContent = "Copied";
    } catch {
      byId("copy-link").textContent = "Copy it from the address bar";
    }
  }
}
