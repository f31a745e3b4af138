/** kernel.as.ts as WebAssembly, in base 64. The build writes this module. */
export declare const KERNEL_BINARY: string;
