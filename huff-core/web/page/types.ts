// What passes between the page and the library. `../src/` has the other side.

export type Role = "original" | "compressed" | "side" | "decoded" | "description";

export interface Choice {
  /** A format's name, `custom` for the description, or empty if the file is to tell. */
  format: string;
  ties: string;
  files: Partial<Record<Role, File>>;
}

export interface Reports {
  catalogue: Catalogue;
  learn: Lesson;
  check: Check;
  encode: Converted;
  decode: Converted;
}

export interface Request extends Choice {
  action: keyof Reports;
  /** The library, compressed with gzip to keep the page small. */
  wasm: Uint8Array<ArrayBuffer>;
}

export type Reply<Report> = { report: Report; outputs: Blob[] } | { error: string };

export interface Catalogue {
  version: string;
  formats: {
    name: string;
    title: string;
    university: string | null;
    isCourse: boolean;
    takesTies: boolean;
  }[];
  ties: string[];
  maxMebibytes: number;
}

export interface TreeNode {
  id: number;
  parent: number | null;
  bit: number | null;
  depth: number;
  weight: number;
  symbol: number | null;
  label: string | null;
  /** Measured in leaves: where its subtree starts, how wide that is, and its own middle. */
  start: number;
  width: number;
  x: number;
}

export interface Step {
  queue: number[];
  made: number | null;
  caption: string;
}

export interface ReadingStep {
  caption: string;
  /** The bits of the file that it reads. */
  start: number;
  end: number;
  /** The node that it makes, or walks to. */
  node: number | null;
  isWalking: boolean;
  /** How many bytes of the text have been written. */
  written: number;
}

export interface Part {
  title: string;
  bits: number;
  fields: { bits: string; label: string; meaning: string; symbol: number | null }[];
}

export interface Lesson {
  nodes: TreeNode[];
  steps: Step[];
  /** `knownFrom` has, for each node, the step from which the decoder knows it. */
  reading: { steps: ReadingStep[]; knownFrom: number[]; hasWeights: boolean };
  codes: { symbol: number; label: string; code: string }[];
  text: number[];
  parts: Part[];
  hex: string;
  sideFile: string | null;
  /** The text of a teacher's description. */
  description: string | null;
  stats: { bits_read: number; bits_on_disk: number; mean_code_length: number; entropy: number };
  warnings: string[];
}

export interface BitDifference {
  position: number;
  rows: {
    position: number;
    meaning: string;
    expected: string;
    found: string;
    expected_value: string | null;
    found_value: string | null;
  }[];
}

export interface Evidence {
  kind: string;
  text: string;
  rows?: { what: string; expected: string; found: string }[];
}

export interface Check {
  comparison: Comparison;
  /** The program's tree beside the right one, as SVG, if they differ. */
  picture: string | null;
}

export interface Comparison {
  format: string;
  matches: boolean;
  recovered_percent: number;
  size: number;
  optimal_size: number;
  ties: string | null;
  first_difference: { offset: number; line: number; expected: string; got: string } | null;
  fault: string | null;
  warnings: string[];
  stage: string | null;
  right: string[];
  evidence: Evidence[];
  findings: { mistake: string; bug: string; step: string; fix: string }[];
  notes: string[];
  bits: BitDifference | null;
}

export interface Converted {
  format: string;
  originalSize: number;
  compressedSize: number;
  names: string[];
  warnings: string[];
}
