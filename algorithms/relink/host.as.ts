/** What the kernel asks of JavaScript. Old and the patch stay outside, so that the decoder holds no second copy of them. */

/** These copy bytes into the kernel's memory. Bytes outside the file are zeros. */
export declare function fetchOld(to: usize, from: i32, length: i32): void;
export declare function fetchBody(to: usize, from: i32, length: i32): void;
/** Throws. */
export declare function reportDamage(): void;
