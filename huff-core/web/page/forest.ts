// The picture of the forest. Each node is drawn once, and glides to its place at each step.

import { bare, shape } from "./dom";
import type { Step, TreeNode } from "./types";

const COLUMN = 48;
const ROW = 58;
const TOP = 28;
const BOTTOM = 42;
/** Left to itself, the picture is never too small to read; it scrolls instead. */
const SCALES = { least: 0.7, scrolling: 0.9, most: 1.3 };
/** Below this nothing can be read, so only the shape is shown, at its full height. */
const OVERVIEW = 0.4;

export interface Drawing {
  hasWeights: boolean;
  /** Whether pointing at a leaf lights its symbol up elsewhere. */
  canPoint: boolean;
}

function drawNode(node: TreeNode, { hasWeights, canPoint }: Drawing): SVGGElement {
  const { id, symbol, label } = node;
  const weight = hasWeights ? String(node.weight) : "";
  if (label === null) {
    return shape(
      "g",
      { class: "node" },
      shape("circle", { r: 17 }),
      shape("text", { y: 5 }, weight),
    );
  }
  const name = bare(label);
  return shape(
    "g",
    {
      class: "node leaf",
      "data-symbol": canPoint ? symbol : null,
      "data-id": id,
      role: "img",
      "aria-label": hasWeights ? `Leaf ${label}, weight ${weight}` : `Leaf ${label}`,
    },
    shape("rect", { x: -22, y: -17, width: 44, height: 34, rx: 6 }),
    shape("text", { y: 5, class: name.length > 2 ? "long" : "short" }, name),
    shape("text", { y: 33, class: "weight" }, weight),
  );
}

/** The line from a parent, which is at the origin, and its bit beside it. */
function drawEdge(child: TreeNode, parent: TreeNode): SVGGElement {
  const across = (child.x - parent.x) * COLUMN;
  // On a long line the bit stays near the parent, where the choice is made.
  const share = Math.min(0.5, 44 / Math.abs(across));
  const bit = { x: across * share + Math.sign(across) * 10, y: ROW * share - 3 };
  return shape(
    "g",
    { class: "edge" },
    shape("line", { x2: across, y2: ROW }),
    shape("text", bit, String(child.bit)),
  );
}

export class Forest {
  private readonly picture = shape("svg", { role: "group", preserveAspectRatio: "none" });
  private nodes: TreeNode[] = [];
  private groups: SVGGElement[] = [];
  private edges = new Map<number, SVGGElement>();
  private places = new Map<number, { x: number; y: number }>();
  private size = { width: 1, height: 1 };
  private zoomedTo: number | undefined;
  private centre: number | undefined;

  constructor(
    private readonly frame: HTMLElement,
    name: string,
  ) {
    this.picture.setAttribute("aria-label", name);
    frame.append(this.picture);
    addEventListener("resize", () => this.rescale());
  }

  draw(nodes: TreeNode[], drawing: Drawing): void {
    this.nodes = nodes;
    this.groups = nodes.map((node) => drawNode(node, drawing));
    this.edges = new Map();
    for (const node of nodes) {
      const parent = nodes[node.parent ?? -1];
      if (!parent) continue;
      const edge = drawEdge(node, parent);
      this.edges.set(node.id, edge);
      this.groups[parent.id]?.prepend(edge);
    }
    const depth = Math.max(0, ...nodes.map((node) => node.depth));
    this.size = { width: (nodes[0]?.width ?? 1) * COLUMN, height: TOP + depth * ROW + BOTTOM };
    this.picture.setAttribute("viewBox", `0 0 ${this.size.width} ${this.size.height}`);
    this.picture.replaceChildren(...this.groups);
    this.zoomedTo = undefined;
    this.rescale();
  }

  /** The trees stand side by side, in the order of the queue. */
  show({ queue, made }: Step): void {
    this.arrange(queue, () => true, made);
    this.reveal(made ?? queue[0]);
  }

  /** The known nodes stand where they do in the whole tree. `current` is new, or is walked to. */
  showPart(isKnown: (id: number) => boolean, current: number | null, isWalking: boolean): void {
    this.arrange([0], isKnown, isWalking ? null : current);
    this.lightWays(isWalking ? this.nodes.filter(({ id }) => id === current) : []);
    this.reveal(current ?? undefined);
  }

  /** In pre-order, the nodes under a root follow it until one is no deeper. */
  private subtree(root: TreeNode): TreeNode[] {
    const end = this.nodes.findIndex(({ id, depth }) => id > root.id && depth <= root.depth);
    return this.nodes.slice(root.id, end < 0 ? undefined : end);
  }

  private arrange(roots: number[], isShown: (id: number) => boolean, made: number | null): void {
    this.places = new Map();
    let left = 0;
    for (const root of roots.flatMap((id) => this.nodes[id] ?? [])) {
      for (const { id, x, depth } of this.subtree(root)) {
        this.places.set(id, {
          x: (left + x - root.start) * COLUMN,
          y: TOP + (depth - root.depth) * ROW,
        });
      }
      left += root.width;
    }
    this.groups.forEach((group, id) => {
      const place = this.places.get(id);
      group.classList.toggle("absent", !place || !isShown(id));
      group.classList.toggle("made", id === made);
      if (place) group.style.transform = `translate(${place.x}px, ${place.y}px)`;
    });
  }

  /** Marks the way from the root to each leaf of `symbol`. */
  lightPath(symbol: number | undefined, isRevealed: boolean): void {
    const leaves = this.nodes.filter((node) => node.symbol === symbol);
    this.lightWays(leaves);
    if (isRevealed) this.reveal(leaves[0]?.id);
  }

  private lightWays(ends: TreeNode[]): void {
    for (const lit of this.picture.querySelectorAll(".on-path")) lit.classList.remove("on-path");
    for (const end of ends) {
      for (let node: TreeNode | undefined = end; node; node = this.nodes[node.parent ?? -1]) {
        this.groups[node.id]?.classList.add("on-path");
        this.edges.get(node.id)?.classList.add("on-path");
      }
    }
  }

  zoom(factor: number): void {
    this.zoomedTo = Math.min(
      Math.max(this.scale * factor, Math.min(this.fitting, SCALES.least)),
      3,
    );
    this.rescale();
  }

  fit(): void {
    this.zoomedTo = Math.min(this.fitting, SCALES.most);
    this.rescale();
  }

  rescale(): void {
    this.picture.setAttribute("width", String(Math.floor(this.size.width * this.scale)));
    this.picture.setAttribute("height", String(Math.floor(this.size.height * this.heightScale)));
    this.picture.classList.toggle("overview", this.scale < OVERVIEW);
    this.reveal(this.centre);
  }

  private get fitting(): number {
    return this.frame.clientWidth / this.size.width;
  }

  private get scale(): number {
    const byHeight = (0.5 * innerHeight) / this.size.height;
    const whole = Math.max(Math.min(this.fitting, byHeight, SCALES.most), SCALES.least);
    return this.zoomedTo ?? (this.fitting < SCALES.least ? SCALES.scrolling : whole);
  }

  private get heightScale(): number {
    return this.scale < OVERVIEW ? SCALES.least : this.scale;
  }

  /** Scrolls the frame, and not the page, to a node. */
  private reveal(id: number | undefined): void {
    const place = this.places.get(id ?? -1);
    if (!place) return;
    this.centre = id;
    const { clientWidth, clientHeight } = this.frame;
    this.frame.scrollTo(
      place.x * this.scale - clientWidth / 2,
      place.y * this.heightScale - clientHeight / 2,
    );
  }
}
