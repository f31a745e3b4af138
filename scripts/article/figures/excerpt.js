// One paragraph of GPL-3, coloured by where each algorithm takes its bytes from.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { renderAsync } from "@resvg/resvg-js";
import { BUILT_INS, inspectPatch } from "../../../dist/algorithms/index.js";
import { escapeMarkup } from "../../../dist/files/escape.js";
import { INK } from "../../../dist/reports/charts/chart.js";
import { nameOf } from "../names.js";
import { CLASSIC, inDocs } from "../runs.js";

const FIRST_WORDS = "  To protect your rights";
const FONT_FILES = ["DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"].map((name) =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`),
);
const FILLS = { copy: "#9ecae9", "copy-new": "#b5e2a5" };
const LEGEND = [
  ["copied from GPL-2", FILLS.copy],
  ["copied from earlier in GPL-3", FILLS["copy-new"]],
  ["spelled out in the patch", "white"],
];
const [WIDTH, MARGIN, TEXT_LEFT] = [820, 18, 176];
const CELL = { width: 8.43, height: 21 };

const text = (x, y, words, style = "") =>
  `<text x="${x}" y="${y}" xml:space="preserve" ${style}>${escapeMarkup(words)}</text>`;
const box = (x, y, width, style) => `<rect x="${x}" y="${y - 14}" width="${width}" height="18" rx="3" ${style}/>`;

/** The paragraph's lines, each with its place in the file. */
function paragraphOf(file) {
  const all = file.toString("latin1");
  let at = all.indexOf(FIRST_WORDS);
  return all
    .slice(at, all.indexOf("\n\n", at))
    .split("\n")
    .map((words) => {
      at += words.length + 1;
      return { words, start: at - words.length - 1 };
    });
}

/** Results do not store instructions, so the patch is made again, and must be the one that was measured. */
async function copiesOf(evidence, label, old, next) {
  const patch = await BUILT_INS.find(({ name }) => name === label).encode(old, next);
  if (patch.length !== evidence.figures("gpl", "written", label)[0])
    throw new Error(`${label} has changed: measure gpl again`);
  const copies = [];
  inspectPatch(patch, evidence.entry("gpl", label).params.format, (each) => FILLS[each.kind] && copies.push(each));
  return copies;
}

function block(top, heading, notes, lines, copies = []) {
  const drawn = lines.flatMap(({ words, start }, row) => {
    const y = top + row * CELL.height;
    const boxes = copies.flatMap(({ kind, at, length }) => {
      const [first, end] = [Math.max(0, at - start), Math.min(words.length, at + length - start)];
      return first < end
        ? box(TEXT_LEFT + first * CELL.width + 1, y, (end - first) * CELL.width - 2, `fill="${FILLS[kind]}"`)
        : [];
    });
    return [...boxes, text(TEXT_LEFT, y, words, 'font-family="DejaVu Sans Mono" font-size="14"')];
  });
  return [
    text(MARGIN, top, heading, 'font-weight="bold" font-size="14"'),
    ...notes.map((note, i) => text(MARGIN, top + (i + 1) * CELL.height, note)),
    ...drawn,
  ].join("");
}

export async function excerpt(evidence) {
  const [old, next] = ["GPL-2", "GPL-3"].map((name) => readFileSync(inDocs(`../corpus/data/licenses/${name}.txt`)));
  const parts = [
    text(MARGIN, 34, "What each algorithm copies in one paragraph of GPL-3", 'font-weight="bold" font-size="17"'),
    ...LEGEND.flatMap(([words, fill], i) => {
      const x = MARGIN + [0, 180, 425][i];
      return [box(x, 62, 22, `fill="${fill}" stroke="#aaaaaa"`), text(x + 28, 62, words)];
    }),
    block(108, "GPL-2", ["the old text,", "for comparison"], paragraphOf(old)),
  ];
  let top = 108;
  for (const label of ["rsync", ...CLASSIC.filter((each) => each !== "rsync")]) {
    top += 5.3 * CELL.height;
    const copies = await copiesOf(evidence, label, old, next);
    const share = Math.round((100 * copies.reduce((sum, { length }) => sum + length, 0)) / next.length);
    parts.push(`<path d="M${MARGIN} ${top - 27}H${WIDTH - MARGIN}" stroke="#dddddd"/>`);
    parts.push(block(top, nameOf(label), [`copies ${share}%`, "of the whole file"], paragraphOf(next), copies));
  }
  const size = `width="${WIDTH}" height="${Math.round(top + 4 * CELL.height)}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans" font-size="13" fill="${INK}">${parts.join("")}</svg>`;
  const font = { fontFiles: FONT_FILES, loadSystemFonts: false };
  return (await renderAsync(svg, { font, background: "white", fitTo: { mode: "zoom", value: 2 } })).asPng();
}
