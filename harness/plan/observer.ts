/** Where the library's remarks go. Both are optional, and silent by default. */
export interface Observer {
  /** A note or a warning. */
  log?(message: string): void;
  /** A passing status, which the next one replaces. */
  progress?(status: string): void;
}
