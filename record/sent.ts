/** What a server would send, and the times that go with it. It compresses a patch only if that makes it smaller. */
import type { Cell, Phase, Round } from "./results.js";

export function isSentCompressed({ patchBytes = 0, compressedBytes = Infinity }: Cell): boolean {
  return compressedBytes < patchBytes;
}

export function sentBytes(cell: Cell): number | undefined {
  return isSentCompressed(cell) ? cell.compressedBytes : cell.patchBytes;
}

/** A phase's rounds, with the compressor's time added where it is used. Empty if it is used but was not timed. */
export function sentRounds(cell: Cell, phase: Phase): Round[] {
  const rounds = cell[phase]?.rounds ?? [];
  if (!isSentCompressed(cell)) return rounds;
  const withCompressor = rounds.flatMap(({ batch, samples, paired, compressor }) => {
    if (!compressor) return [];
    const total = paired && { to: paired.to, ratio: paired.ratio * (1 + compressor.share) };
    return { batch, samples: samples.map((ms) => ms + compressor.ms), paired: total };
  });
  return withCompressor.length === rounds.length ? withCompressor : [];
}
