// Starts the page, and shows the view that the address names.

import { viewIn } from "./address";
import { startCheck } from "./check";
import { byId } from "./dom";
import { Engine } from "./engine";
import { Learn } from "./learn";
import type { Catalogue } from "./types";
import { startUse } from "./use";

const VIEWS = ["learn", "check", "use"];

function setTheme(isDark: boolean): void {
  document.documentElement.classList.toggle("dark", isDark);
  const other = isDark ? "Light" : "Dark";
  byId("theme").textContent = other;
  byId("theme").setAttribute("aria-label", `${other} theme`);
  byId("theme").onclick = () => setTheme(!isDark);
}

function start(catalogue: Catalogue): void {
  const learn = new Learn(catalogue);
  startCheck(catalogue);
  startUse(catalogue);
  byId("version").textContent = catalogue.version;
  const showView = (): void => {
    const shown = VIEWS.find((view) => view === viewIn(location.hash)) ?? "learn";
    for (const view of VIEWS) {
      byId(`${view}-view`).hidden = view !== shown;
      byId(`to-${view}`).setAttribute("aria-current", view === shown ? "page" : "false");
    }
    if (shown === "learn") learn.open();
  };
  addEventListener("hashchange", showView);
  showView();
}

const dark = matchMedia("(prefers-color-scheme: dark)");
setTheme(dark.matches);
dark.onchange = () => setTheme(dark.matches);

// A file that is dropped beside its place would replace the page.
for (const kind of ["dragover", "drop"] as const) {
  addEventListener(kind, (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}

new Engine(byId("start-status")).run("catalogue", { format: "", ties: "", files: {} }, start);
