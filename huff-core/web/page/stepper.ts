// The controls that move through a list of steps: five buttons, a slider and a count.

import { byId } from "./dom";

export interface StepperOptions {
  /** What the `id` of each control starts with. */
  prefix: string;
  /** What a step is called. */
  unit: string;
  playMs: number;
  show: (index: number) => void;
}

export class Stepper {
  private lastStep = 0;
  private timer: number | undefined;
  private readonly slider: HTMLInputElement;

  constructor(private readonly options: StepperOptions) {
    this.slider = this.control("step") as HTMLInputElement;
    const moves: Record<string, () => number> = {
      first: () => 0,
      back: () => this.step - 1,
      next: () => this.step + 1,
      last: () => this.lastStep,
    };
    for (const [name, target] of Object.entries(moves)) {
      this.control(name).onclick = () => this.jump(target());
    }
    this.slider.oninput = () => this.jump(this.step);
    this.control("play").onclick = () => (this.timer === undefined ? this.play() : this.pause());
  }

  load(lastStep: number, start: number): void {
    this.lastStep = lastStep;
    this.slider.max = String(lastStep);
    this.jump(start);
  }

  private control(name: string): HTMLElement {
    return byId(this.options.prefix + name);
  }

  private get step(): number {
    return this.slider.valueAsNumber;
  }

  private jump(index: number): void {
    this.pause();
    this.show(index);
  }

  private play(): void {
    this.show(this.step === this.lastStep ? 0 : this.step + 1);
    this.control("play").textContent = "Pause";
    this.timer = window.setInterval(() => {
      this.show(this.step + 1);
      if (this.step === this.lastStep) this.pause();
    }, this.options.playMs);
  }

  private pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.control("play").textContent = "Play";
  }

  private show(index: number): void {
    if (index < 0 || index > this.lastStep) return;
    this.slider.valueAsNumber = index;
    this.control("step-count").textContent = `${this.options.unit} ${index} of ${this.lastStep}`;
    // A button that is really disabled would drop the keyboard's focus.
    for (const name of ["first", "back"])
      this.control(name).setAttribute("aria-disabled", String(index === 0));
    for (const name of ["next", "last"])
      this.control(name).setAttribute("aria-disabled", String(index === this.lastStep));
    this.options.show(index);
  }
}
