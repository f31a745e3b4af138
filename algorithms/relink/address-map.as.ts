/** Says how far an address of old has moved, going by the regions alone. */
import { get, oldLength, set } from "./files.as";
import { newBiasOf, oldBiasOf, segmentOfAddress } from "./layout.as";
import { fromOf, lengthOf, regionCount, startOf } from "./regions.as";

const BLOCK_BITS: i32 = 5;

/** For each block of old: the longest region that touches it, or else the owner of the block before. */
let owners: usize = 0;
/** Whether the last address lay in a region. If not, its shift is that of a region nearby. */
export let wasInRegion = false;

/** There must be at least one region. */
export function makeMap(): void {
  const blocks = (oldLength >> BLOCK_BITS) + 2;
  if (owners === 0) owners = heap.alloc(4 * blocks);
  memory.fill(owners, 255, 4 * blocks);
  for (let region = 0; region < regionCount; region++) {
    const length = lengthOf(region);
    const last = (fromOf(region) + length - 1) >> BLOCK_BITS;
    for (let block = fromOf(region) >> BLOCK_BITS; block <= last; block++)
      if (get(owners, block) < 0 || length > lengthOf(get(owners, block))) set(owners, block, region);
  }
  for (let block = 0; block < blocks; block++)
    if (get(owners, block) < 0) set(owners, block, block > 0 ? get(owners, block - 1) : 0);
}

function holds(region: i32, place: i32): bool {
  return u32(place - fromOf(region)) < u32(lengthOf(region));
}

export function shiftOf(address: i32): i32 {
  const segment = inline.always(segmentOfAddress(address));
  const place = address - oldBiasOf(segment);
  wasInRegion = false;
  if (u32(place) >= u32(oldLength)) return 0;
  const block = place >> BLOCK_BITS;
  let owner = get(owners, block);
  wasInRegion = inline.always(holds(owner, place));
  if (!wasInRegion) {
    if (place < fromOf(owner)) owner = get(owners, max(0, block - 1));
    else if (holds(get(owners, block + 1), place)) owner = get(owners, block + 1);
    wasInRegion = holds(owner, place);
  }
  return startOf(owner) - fromOf(owner) + newBiasOf(segment) - oldBiasOf(segment);
}
