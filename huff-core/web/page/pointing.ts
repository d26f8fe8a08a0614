// Pointing at a symbol, with a mouse, a finger or the keyboard, lights it up everywhere.

import { byId, count, element } from "./dom";
import type { Forest } from "./forest";
import type { Lesson } from "./types";

const END = 256;
const HINT = "Point at a character, a leaf or its bits, or use Tab and the arrow keys.";
const GROUPS = "#forest, .chips";

const itemsOf = (group: Element): HTMLElement[] => [
  ...group.querySelectorAll<HTMLElement>("[data-symbol]"),
];

export class Pointing {
  private lesson: Lesson | undefined;

  constructor(
    private readonly area: HTMLElement,
    private readonly forest: Forest,
  ) {
    // Not `pointerover`: that also comes when something scrolls under a mouse at rest.
    for (const kind of ["pointermove", "click", "focusin"]) {
      area.addEventListener(kind, ({ target }) => {
        const item = (target as Element).closest<HTMLElement>("[data-symbol]");
        if (item && (kind === "focusin" || !item.classList.contains("lit"))) {
          this.light(
            Number(item.dataset.symbol),
            kind === "focusin" ? undefined : item.closest(GROUPS),
          );
        }
      });
    }
    area.addEventListener("keydown", (event) => this.move(event));
  }

  /** Makes each group of symbols one stop of the Tab key. */
  load(lesson: Lesson): void {
    this.lesson = lesson;
    for (const group of this.area.querySelectorAll(GROUPS)) {
      itemsOf(group).forEach((item, index) => {
        item.tabIndex = index === 0 ? 0 : -1;
      });
    }
    this.light(undefined);
  }

  private move(event: KeyboardEvent): void {
    if (event.key === "Escape") this.light(undefined);
    const current = event.target as HTMLElement;
    const group = current.closest(GROUPS);
    if (!group || event.altKey) return;
    const items = itemsOf(group);
    const at = items.indexOf(current);
    const targets: Record<string, number> = {
      ArrowLeft: at - 1,
      ArrowUp: at - 1,
      ArrowRight: at + 1,
      ArrowDown: at + 1,
      Home: 0,
      End: items.length - 1,
    };
    const next = items[targets[event.key] ?? -1];
    if (!next) return;
    event.preventDefault();
    current.tabIndex = -1;
    next.tabIndex = 0;
    next.focus();
  }

  /** Each group scrolls to the symbol, but for the one under the pointer. */
  private light(symbol: number | undefined, pointedIn?: Element | null): void {
    for (const item of this.area.querySelectorAll(".lit")) item.classList.remove("lit");
    for (const item of this.area.querySelectorAll(`[data-symbol="${symbol}"]`))
      item.classList.add("lit");
    this.forest.lightPath(symbol, pointedIn?.id !== "forest");
    for (const group of this.area.querySelectorAll(".chips")) {
      const first = group.querySelector<HTMLElement>(".lit");
      if (first && group !== pointedIn && !group.contains(document.activeElement)) {
        group.scrollTop = first.offsetTop - group.clientHeight / 2;
      }
    }
    byId("pointed").replaceChildren(...this.describe(symbol));
  }

  private describe(symbol: number | undefined): (Node | string)[] {
    const entry = this.lesson?.codes.find((code) => code.symbol === symbol);
    const isWide = byId("forest").scrollWidth > byId("forest").clientWidth;
    if (!this.lesson || !entry)
      return [isWide ? `${HINT} The tree scrolls sideways; Fit shows all of it.` : HINT];
    const times = this.lesson.text.filter((byte) => byte === symbol).length;
    const what =
      symbol === END
        ? "marks the end of the data"
        : `occurs ${times === 1 ? "once" : count(times, "time")}`;
    const turns = [...entry.code].map((bit) => (bit === "0" ? "left" : "right")).join(", ");
    const path = turns
      ? [`From the root: ${turns}. Its code is `, element("code", {}, entry.code), "."]
      : ["It needs no bits."];
    return [element("code", {}, entry.label), ` ${what}. `, ...path];
  }
}
