// Stepping through the merges: the caption, the queue and the forest.

import { bare, byId, element } from "./dom";
import type { Forest } from "./forest";
import { Stepper } from "./stepper";
import type { Lesson } from "./types";

export class Merging {
  private lesson: Lesson | undefined;
  private readonly stepper = new Stepper({
    prefix: "",
    unit: "Merge",
    playMs: 1400,
    show: (index) => this.show(index),
  });

  constructor(private readonly forest: Forest) {}

  /** Starts at the finished tree. */
  load(lesson: Lesson): void {
    this.lesson = lesson;
    this.stepper.load(lesson.steps.length - 1, lesson.steps.length - 1);
  }

  private show(index: number): void {
    const step = this.lesson?.steps[index];
    if (!step) return;
    byId("caption").textContent = step.caption;
    const waiting = step.queue.flatMap((id) => this.lesson?.nodes[id] ?? []);
    const entries = waiting.map(({ id, label, weight }, place) => {
      const isNext = place < 2 && waiting.length > 1;
      const kind = `${isNext ? "next" : ""} ${id === step.made ? "made" : ""}`;
      const name = label === null ? element("i", {}, "tree") : element("code", {}, bare(label));
      return element("li", { class: kind }, name, element("b", {}, String(weight)));
    });
    byId("queue").replaceChildren(...entries);
    this.forest.show(step);
  }
}
