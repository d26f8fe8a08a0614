// A place to drop or pick one file.

import { count, element, visible } from "./dom";
import type { Choice, Role } from "./types";

export class Slot {
  readonly box: HTMLElement;
  file: File | undefined;
  private readonly shown: HTMLElement;
  private readonly remove: HTMLElement;

  constructor(
    readonly role: Role,
    title: string,
    private readonly hint: string,
    changed: () => void,
  ) {
    const input = element("input", { type: "file", "data-role": role });
    this.shown = element("span");
    this.remove = element(
      "button",
      { type: "button", class: "quiet", "aria-label": `Remove: ${title}` },
      "Remove",
    );
    const label = element("label", {}, element("b", {}, title), this.shown, input);
    this.box = element("div", { class: "slot" }, label, this.remove);
    this.set(undefined);

    const take = (file: File | undefined): void => {
      this.set(file);
      changed();
    };
    input.onchange = () => {
      if (input.files?.[0]) take(input.files[0]);
      // A student picks the same name again after each fix.
      input.value = "";
    };
    this.remove.onclick = () => {
      take(undefined);
      input.focus();
    };
    this.box.ondragover = () => this.box.classList.add("over");
    this.box.ondragleave = () => this.box.classList.remove("over");
    this.box.ondrop = (event) => {
      this.box.classList.remove("over");
      if (event.dataTransfer?.files[0]) take(event.dataTransfer.files[0]);
    };
  }

  set(file: File | undefined): void {
    this.file = file;
    this.shown.textContent = file
      ? `${visible(file.name)}, ${count(file.size, "byte")}`
      : this.hint;
    this.box.classList.toggle("filled", file !== undefined);
    this.remove.hidden = !file;
  }
}

/** `choice`, with the files that are in `slots`. */
export function withFiles(choice: Choice, slots: Slot[]): Choice {
  const files = { ...choice.files };
  for (const { role, file } of slots) {
    if (file) files[role] = file;
  }
  return { ...choice, files };
}
