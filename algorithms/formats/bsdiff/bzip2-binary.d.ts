/** libbz2 as WebAssembly, from the bzip2-wasm package, in base 64. The build writes this module. */
export declare const BZIP2_BINARY: string;
