/** Lets a worker tell the harness when a contender is running, so that `--timeout` applies to each call and to nothing else. */

export interface CallsMessage {
  deltabench: "calls";
  calls: number;
  extraSeconds: number;
}

/** Saved before any contender is loaded, in case one replaces `process.send`. */
export const sendToHarness: ((message: object) => void) | undefined = process.send?.bind(process);

/** Restarts the time limit, with room for this many calls. 0 means that the harness's own work follows, which has no limit. */
export function announceCalls(calls: number, extraSeconds = 0): void {
  sendToHarness?.({ deltabench: "calls", calls, extraSeconds } satisfies CallsMessage);
}

/** A call whose memory is measured is cold and has no helper threads, so it may take this many times the limit. */
export const WEIGHING_SLOWDOWN = 3;
/** Extra time for a counted call, in which Valgrind starts and translates the code. */
export const VALGRIND_START_SECONDS = 2;
