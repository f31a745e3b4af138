/** Words that the captions of several figures and tables share. */

export const INTERVAL_CAVEAT = "The intervals are not corrected for the number of comparisons.";

/** A reason for leaving configs out. */
export const UNLIKE_TIMES =
  "because a program's time includes its start-up and its files, and a function call's does not";
