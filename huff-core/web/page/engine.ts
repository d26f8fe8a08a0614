// Asking the library, and showing that an answer is on its way or has failed.

import { element, visible } from "./dom";
import { NOT_ALLOWED } from "./failure";
import type { Choice, Reply, Reports, Request } from "./types";

declare const WORKER_SOURCE: string;
declare const WASM_BASE64: string;

const wasm = Uint8Array.from(atob(WASM_BASE64), (character) => character.charCodeAt(0));
const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** Shorter work shows no sign, so that typing does not flicker. */
const PATIENCE_MS = 250;

/** Does one job at a time: a new one stops the last. Each has its own worker, whose memory ends with it. */
export class Engine {
  private worker: Worker | undefined;
  private timer: number | undefined;

  constructor(private readonly status: HTMLElement) {}

  /** Calls `done` if the job works, and `failed` once the reason why not is shown. */
  run<Action extends keyof Reports>(
    action: Action,
    choice: Choice,
    done: (report: Reports[Action], outputs: Blob[]) => void,
    failed: () => void = () => {},
  ): void {
    this.halt();
    const finish = (reply: Reply<Reports[Action]>): void => {
      this.stop();
      if ("report" in reply) {
        done(reply.report, reply.outputs);
        return;
      }
      this.status.append(element("p", { class: "problem" }, visible(reply.error)));
      failed();
    };
    this.timer = window.setTimeout(() => this.showWork(), PATIENCE_MS);
    try {
      this.worker = new Worker(workerAddress);
      this.worker.onmessage = (event) => finish(event.data);
      this.worker.onerror = () => finish({ error: NOT_ALLOWED });
      this.worker.postMessage({ ...choice, action, wasm } satisfies Request);
    } catch {
      finish({ error: NOT_ALLOWED });
    }
  }

  stop(): void {
    this.halt();
    this.status.replaceChildren();
  }

  private halt(): void {
    clearTimeout(this.timer);
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
  }

  private showWork(): void {
    const cancel = element("button", { type: "button" }, "Cancel");
    cancel.onclick = () => this.stop();
    const bar = element("progress", { "aria-label": "Working" });
    this.status.replaceChildren(element("p", { class: "working" }, "Working", bar, cancel));
  }
}
