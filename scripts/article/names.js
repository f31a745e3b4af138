// What the article calls each config. Its readers know the tools, and not deltabench's specs.
const NAMES = {
  fossil: "Fossil",
  dez: "DEZ",
  vcdiff: "VCDIFF",
  percival: "bsdiff",
  "libzstd:level=3": "zstd -3",
  libzstd: "zstd -19",
  "xdelta3:level=9": "xdelta3 -9",
  dcb: "Brotli (dcb)",
  hdiffz: "HDiffPatch",
};

export const nameOf = (label) => NAMES[label] ?? label;

/** The kinds of data, by their run. */
export const KINDS = {
  wide: {
    text: "Manuals",
    source: "Source code",
    data: "JSON",
    minified: "Minified JavaScript",
    archive: "Packages, as tars",
    wasm: "WebAssembly",
    "x86-64": "Linux, x86-64",
    arm64: "Linux, ARM64",
  },
  native: { windows: "Windows", macos: "macOS", firmware: "Firmware" },
};
