/** Widths in ems, rounded up from DejaVu Sans's. Vega's own guess is too wide for Latin text, and too narrow for CJK. */
const WIDTHS: [RegExp, number][] = [
  [/[ ijl.,:;'|/]/, 0.34],
  [/[ftr()[\]!-]/, 0.42],
  [/[mwMW%@]|[\u2e80-\u{10ffff}]/u, 1],
  [/[a-z0-9_]/, 0.64],
];

interface TextItem {
  fontSize?: number;
  fontWeight?: string;
}

export function textWidth({ fontSize = 11, fontWeight }: TextItem, text: unknown): number {
  const ems = [...String(text ?? "")].reduce(
    (sum, character) => sum + (WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.84),
    0,
  );
  return ems * fontSize * (fontWeight === "bold" ? 1.14 : 1);
}
