import type { WorkerMessage } from "../worker/protocol.js";

/** Taken before any contender is loaded, in case one replaces it. */
const send = process.send?.bind(process);

export function tell(message: WorkerMessage): void {
  send?.(message);
}

/** Tells the harness how many of the contender's calls come next, so that `--timeout` applies to each call. */
export function announceCalls(calls: number, extraSeconds = 0): void {
  tell({ deltabench: "calls", calls, extraSeconds });
}
