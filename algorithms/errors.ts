/** A patch or signature is cut, corrupt, or made for another old file. */
export class PatchError extends Error {
  override readonly name = "PatchError";

  constructor(
    readonly format: string,
    readonly offset: number,
    readonly reason: string,
  ) {
    super(`invalid ${format} data at byte ${offset}: ${reason}`);
  }
}

/** A name or parameter is unknown, out of range, or rejected together with the others. */
export class ParamError extends Error {
  override readonly name = "ParamError";
}

/** The input is past a bound that the algorithm states. The harness records the cell as `unavailable`. */
export class LimitError extends Error {
  override readonly name = "LimitError";
}
