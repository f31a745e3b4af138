/** The one place where JSON that people edit is read: manifests, configs and baselines. */

import { resolve } from "node:path";
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { z } from "zod";
import { InputError } from "./errors.js";
import { readBytes } from "./read.js";

/** The schema of `formatVersion`. In files that people write, the key is optional. */
export const formatVersion1 = z.literal(1, "expected the number 1; this deltabench reads only format version 1");

/** Resolves a path that was written in a file against that file's folder. Windows' separators are accepted. */
export function relativeTo(folder: string, path: string): string {
  return resolve(folder, path.replaceAll("\\", "/"));
}

/**
 * Reads a UTF-8 or UTF-16 file, with or without a byte-order mark. JSON starts with an ASCII character, so a zero in
 * the first two bytes means UTF-16.
 */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    throw new InputError(
      `${location(path, lenient, lenient.indexOf("\ufffd"))}: not valid text; save the file as UTF-8`,
    );
  }
}

function location(path: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `${path}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
}

function findRepeatedKey(node: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    if (key && seen.has(key.value)) return key;
    seen.add(key?.value);
    const inside = findRepeatedKey(child);
    if (inside) return inside;
  }
  return undefined;
}

/** A value that fails a union has issues from every alternative. Returns the deepest, which is the most specific. */
function mostSpecific(issue: z.core.$ZodIssue): z.core.$ZodIssue {
  if (issue.code !== "invalid_union") return issue;
  const depth = (each: z.core.$ZodIssue): number => each.path.length * 2 + (each.code === "invalid_type" ? 0 : 1);
  const [deepest] = issue.errors
    .flat()
    .map(mostSpecific)
    .sort((a, b) => depth(b) - depth(a));
  return deepest ? { ...deepest, path: [...issue.path, ...deepest.path] } : issue;
}

/** Comments and trailing commas are allowed. An error gives the line, the column and the key. */
export function readJsonFile<T>(path: string, schema: z.ZodType<T>): T {
  const text = readText(path);
  const fail = (offset: number, reason: string): never => {
    throw new InputError(`${location(path, text, offset)}: ${reason}`);
  };
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0) {
    const reason = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const hint = reason.includes("escape") ? "; write paths with / or \\\\" : "";
    fail(errors[0].offset, `not valid JSON: ${reason}${hint}`);
  }
  if (!root) return fail(0, "the file is empty");
  const repeated = findRepeatedKey(root);
  if (repeated) fail(repeated.offset, `"${repeated.value}" is given twice`);

  const parsed = schema.safeParse(getNodeValue(root));
  if (parsed.success) return parsed.data;
  // A misspelt key is reported both as unknown and as missing. Show the first, because it is the cause.
  const issues = parsed.error.issues.map(mostSpecific);
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const keys = issue.path as (string | number)[];
  const exact = findNodeAtLocation(root, issue.code === "unrecognized_keys" ? [...keys, issue.keys[0]] : keys);
  const node = exact ?? findNodeAtLocation(root, keys.slice(0, -1)) ?? root;
  const name = keys
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
    .join("")
    .replace(/^\./, "");
  return fail(node.offset, exact ? `${name ? `${name}: ` : ""}${issue.message}` : `${name} is missing`);
}
