// Choosing a format: a course, a teacher's description, and a tie rule where that counts.

import { element } from "./dom";
import { Slot, withFiles } from "./slot";
import type { Catalogue, Choice } from "./types";

const CUSTOM = "custom";

export interface PickerOptions {
  title: string;
  onlyCourses?: boolean;
  /** Whether the file itself may tell the format and the tie rule. */
  canDetect?: boolean;
}

/** The courses in groups, by the alphabet. Those of no known university come last. */
function byUniversity({ formats }: Catalogue): HTMLOptGroupElement[] {
  const courses = formats.filter(({ isCourse }) => isCourse);
  const known = new Set(courses.flatMap(({ university }) => university ?? []));
  return [...[...known].sort(), null].map((group) => {
    const options = courses
      .filter(({ university }) => university === group)
      .map(({ name, title }) => new Option(`${title} (${name})`, name));
    return element("optgroup", { label: group ?? "Other courses" }, ...options);
  });
}

export class Picker {
  readonly description: Slot;
  private readonly format = element("select");
  private readonly ties = element("select");
  private readonly tiesField: HTMLElement;

  constructor(
    place: HTMLElement,
    private readonly catalogue: Catalogue,
    { title, onlyCourses, canDetect }: PickerOptions,
    changed: () => void,
  ) {
    if (canDetect) {
      this.format.add(new Option("Find out from the file", ""));
      this.ties.add(new Option("Any", ""));
    }
    for (const { name, title, isCourse } of catalogue.formats) {
      if (!isCourse && !onlyCourses) this.format.add(new Option(`${name}: ${title}`, name));
    }
    this.format.append(...byUniversity(catalogue));
    this.format.add(new Option("A teacher's description…", CUSTOM));
    for (const name of catalogue.ties) this.ties.add(new Option(name, name));

    const field = (text: string, select: HTMLElement, id: string): HTMLElement => {
      select.id = `${place.id}-${id}`;
      return element("div", { class: "field" }, element("label", { for: select.id }, text), select);
    };
    this.tiesField = field("Tie rule", this.ties, "ties");
    this.description = new Slot(
      "description",
      "Description",
      "Drop or pick its .toml file",
      changed,
    );
    place.append(field(title, this.format, "format"), this.tiesField, this.description.box);
    this.showWhatCounts();
    this.ties.onchange = changed;
    this.format.onchange = () => {
      this.showWhatCounts();
      changed();
    };
  }

  get choice(): Choice {
    const choice = {
      format: this.format.value,
      ties: this.tiesField.hidden ? "" : this.ties.value,
      files: {},
    };
    return withFiles(choice, choice.format === CUSTOM ? [this.description] : []);
  }

  /** A name that is not on the list gives the list's first. */
  select(format: string, ties: string): void {
    for (const [select, value] of [
      [this.format, format],
      [this.ties, ties],
    ] as const) {
      select.value = value;
      select.selectedIndex = Math.max(select.selectedIndex, 0);
    }
    this.showWhatCounts();
  }

  private showWhatCounts(): void {
    const chosen = this.catalogue.formats.find(({ name }) => name === this.format.value);
    this.tiesField.hidden = !chosen?.takesTies;
    this.description.box.hidden = this.format.value !== CUSTOM;
  }
}
