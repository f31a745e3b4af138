/** Finds room for labels beside their points. Positions are in pixels from the top left of a panel. */

export interface Spot {
  x: number;
  y: number;
}

export interface Box extends Spot {
  width: number;
  height: number;
}

export interface Label extends Box {
  /** Where a line from the point meets the label, if the label is too far away to do without one. */
  joint?: Spot;
}

const DISTANCES = [11, 26, 46, 72, 104, 140];
/** Right, left, above and below are easier to match to a point than the corners. */
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, 1],
  [1, 1],
  [-1, -1],
];
const DOT_RADIUS = 8;

const shared = (from: number, length: number, other: number, otherLength: number): number =>
  Math.max(0, Math.min(from + length, other + otherLength) - Math.max(from, other));
const overlap = (a: Box, b: Box): number => shared(a.x, a.width, b.x, b.width) * shared(a.y, a.height, b.y, b.height);
const around = ({ x, y }: Spot, radius: number): Box => ({
  x: x - radius,
  y: y - radius,
  width: 2 * radius,
  height: 2 * radius,
});

/**
 * Each of `wanted` has the position of a point and the size of its label. A label keeps inside the panel, and clear of other
 * labels and their points. It covers as few of the `others` as it can.
 */
export function placeLabels(wanted: Box[], others: Spot[], panel: Pick<Box, "width" | "height">): Label[] {
  const taken = wanted.map((point) => around(point, DOT_RADIUS));
  const dots = others.map((point) => around(point, 2));
  return wanted.map(({ x, y, width, height }) => {
    const candidates = DISTANCES.flatMap((distance) =>
      DIRECTIONS.map(([dx, dy], order) => {
        const reach = distance / Math.hypot(dx, dy);
        const joint = { x: x + dx * reach, y: y + dy * reach };
        const box = {
          x: Math.max(2, Math.min(panel.width - width, joint.x + ((dx - 1) * width) / 2)),
          y: Math.max(0, Math.min(panel.height - height - 2, joint.y + ((dy - 1) * height) / 2)),
          width,
          height,
        };
        const clash = taken.reduce((sum, other) => sum + overlap(box, other), 0);
        const covered = dots.filter((dot) => overlap(box, dot) > 0).length;
        const nearest = {
          x: Math.max(box.x, Math.min(box.x + width, x)),
          y: Math.max(box.y, Math.min(box.y + height, y)),
        };
        const label: Label = { ...box, joint: distance > DISTANCES[0] ? nearest : undefined };
        return { label, cost: 10 * clash + 12 * covered + distance + order };
      }),
    );
    const { label } = candidates.reduce((best, next) => (next.cost < best.cost ? next : best));
    taken.push({ x: label.x - 4, y: label.y - 2, width: width + 8, height: height + 4 });
    return label;
  });
}
