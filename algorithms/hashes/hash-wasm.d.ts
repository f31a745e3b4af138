/** hash-wasm's builds of a single hash, which load far faster than the whole package. They have no types of their own. */
declare module "hash-wasm/dist/*.umd.min.js" {
  const hashes: typeof import("hash-wasm");
  export default hashes;
}
