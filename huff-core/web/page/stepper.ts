// Stepping through the merges: the buttons, the caption and the queue.

import { bare, byId, element } from "./dom";
import type { Forest } from "./forest";
import type { Lesson } from "./types";

const PLAY_MS = 1400;

export class Stepper {
  private lesson: Lesson | undefined;
  private timer: number | undefined;
  private readonly slider = byId<HTMLInputElement>("step");

  constructor(private readonly forest: Forest) {
    const moves: Record<string, () => number> = {
      first: () => 0,
      back: () => this.step - 1,
      next: () => this.step + 1,
      last: () => this.lastStep,
    };
    for (const [id, target] of Object.entries(moves)) {
      byId(id).onclick = () => this.jump(target());
    }
    this.slider.oninput = () => this.jump(this.step);
    byId("play").onclick = () => (this.timer === undefined ? this.play() : this.pause());
  }

  /** Starts at the finished tree. */
  load(lesson: Lesson): void {
    this.lesson = lesson;
    this.slider.max = String(this.lastStep);
    this.jump(this.lastStep);
  }

  private get step(): number {
    return this.slider.valueAsNumber;
  }

  private get lastStep(): number {
    return (this.lesson?.steps.length ?? 1) - 1;
  }

  private jump(index: number): void {
    this.pause();
    this.show(index);
  }

  private play(): void {
    this.show(this.step === this.lastStep ? 0 : this.step + 1);
    byId("play").textContent = "Pause";
    this.timer = window.setInterval(() => {
      this.show(this.step + 1);
      if (this.step === this.lastStep) this.pause();
    }, PLAY_MS);
  }

  private pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    byId("play").textContent = "Play";
  }

  private show(index: number): void {
    const step = this.lesson?.steps[index];
    if (!step) return;
    this.slider.valueAsNumber = index;
    byId("step-count").textContent = `Merge ${index} of ${this.lastStep}`;
    byId("caption").textContent = step.caption;
    // A button that is really disabled would drop the keyboard's focus.
    for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", String(index === 0));
    for (const id of ["next", "last"])
      byId(id).setAttribute("aria-disabled", String(index === this.lastStep));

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
