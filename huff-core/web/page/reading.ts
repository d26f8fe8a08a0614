// Stepping through the decoder's work: the bits that it reads, its tree, and its output.

import { bare, byId, element } from "./dom";
import { Forest } from "./forest";
import { Stepper } from "./stepper";
import type { Lesson } from "./types";

/** How many bits are shown on each side of those being read, and how many of the last bytes. */
const BITS_AROUND = 32;
const BYTES_SHOWN = 48;

export class Reading {
  private lesson: Lesson | undefined;
  private bits = "";
  private labels = new Map<number, string>();
  readonly forest = new Forest(byId("read-forest"), "The decoder's tree");
  private readonly stepper = new Stepper({
    prefix: "read-",
    unit: "Step",
    playMs: 800,
    show: (index) => this.show(index),
  });

  /** Starts before the first bit. */
  load(lesson: Lesson): void {
    this.lesson = lesson;
    this.bits = lesson.parts.flatMap((part) => part.fields.map((field) => field.bits)).join("");
    this.labels = new Map(lesson.codes.map(({ symbol, label }) => [symbol, bare(label)]));
    this.forest.draw(lesson.nodes, { hasWeights: lesson.reading.hasWeights, canPoint: false });
    this.stepper.load(lesson.reading.steps.length - 1, 0);
  }

  private show(index: number): void {
    const step = this.lesson?.reading.steps[index];
    if (!this.lesson || !step) return;
    const { knownFrom } = this.lesson.reading;
    byId("read-caption").textContent = step.caption;
    this.showBits(step.start, step.end);
    this.showOutput(this.lesson.text.slice(0, step.written));
    this.forest.showPart((id) => (knownFrom[id] ?? 0) <= index, step.node, step.isWalking);
  }

  private showBits(start: number, end: number): void {
    const from = Math.max(0, start - BITS_AROUND);
    const to = end + BITS_AROUND;
    byId("read-bits").replaceChildren(
      element("span", { class: "done" }, (from > 0 ? "…" : "") + this.bits.slice(from, start)),
      element("mark", {}, this.bits.slice(start, end)),
      this.bits.slice(end, to) + (to < this.bits.length ? "…" : ""),
    );
  }

  private showOutput(bytes: number[]): void {
    const labels = bytes.slice(-BYTES_SHOWN).map((byte) => this.labels.get(byte) ?? "");
    if (bytes.length > BYTES_SHOWN) labels.unshift("…");
    byId("read-output").replaceChildren(...labels.map((label) => element("li", {}, label)));
  }
}
