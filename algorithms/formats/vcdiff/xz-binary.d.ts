/** XZ Embedded as WebAssembly, in base 64. The build writes this module. */
export declare const XZ_BINARY: string;
