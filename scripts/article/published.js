/** hsize, hstep, and the size in Michael Zucchi's post "versioning, deltas and diffs" of 22 March 2015. */
export const PUBLISHED = [
  [6, 1, 18064],
  [6, 2, 19053],
  [6, 4, 20421],
  [8, 1, 19128],
  [8, 8, 23159],
  [16, 16, 28877],
];
