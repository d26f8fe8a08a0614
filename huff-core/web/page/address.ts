// An example in the address, after the `#`, which a browser sends to no server.

export interface Example {
  bytes: Uint8Array<ArrayBuffer>;
  course: string;
  ties: string;
  description: string;
}

export const utf8 = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

/** The bytes as text, if a text box would give them back unchanged. */
export function typable(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  return /[\r\0\ufffd]/.test(text) ? undefined : text;
}

export function viewIn(hash: string): string {
  return hash.slice(1).split("?")[0] ?? "";
}

export function exampleIn(hash: string): Example | undefined {
  const values = new URLSearchParams(hash.match(/^#learn\?(.*)/s)?.[1]);
  if ([...values].length === 0) return undefined;
  const pairs = values.get("hex")?.match(/[0-9a-f]{2}/gi);
  return {
    bytes: pairs
      ? Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16))
      : utf8(values.get("text") ?? ""),
    course: values.get("course") ?? "duke",
    ties: values.get("ties") ?? "",
    description: values.get("description") ?? "",
  };
}

export function hashOf({ bytes, course, ties, description }: Example): string {
  const values = new URLSearchParams({ course });
  if (ties) values.set("ties", ties);
  if (description) values.set("description", description);
  const text = typable(bytes);
  if (text !== undefined) values.set("text", text);
  else values.set("hex", Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(""));
  return `#learn?${values}`;
}
