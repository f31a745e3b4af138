export const MAGIC = [0xd6, 0xc3, 0xc4];
/** The version byte "S" switches on open-vcdiff's interleaving and its kind of checksum. */
export const OPEN_VCDIFF_VERSION = 0x53;

// Bits of the header indicator. The last is xdelta3's.
export const VCD_DECOMPRESS = 1;
export const VCD_CODETABLE = 2;
export const VCD_APPHEADER = 4;

// Bits of a window indicator. The last is an extension of both xdelta3 and open-vcdiff.
export const VCD_SOURCE = 1;
export const VCD_TARGET = 2;
export const VCD_CHECKSUM = 4;

/** A window's sections in order, which is also the order of the delta indicator's bits that mark them as compressed. */
export const SECTIONS = ["data", "instructions", "addresses"];
/** xdelta3's number for its default secondary compressor. */
export const LZMA = 2;

/** The longest window that xdelta3 3.0 decodes. */
export const MAX_WINDOW = 2 ** 24;
