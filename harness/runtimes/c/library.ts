/** Calls a shared library in this process, through the FFI, without copying the inputs. */
import { constants, loadavg } from "node:os";
import type { ParamSpec, ParamSpecs, Params, ParamValue } from "../../../algorithms/params.js";
import { type CFunction, ffi, findFunction, openLibrary, systemFunction } from "../../platform/ffi.js";
import { enterCopy, refuseMappedFiles } from "../base-isolation.js";
import { type Declared, type FunctionName, type HostedContender, parseDeclared } from "../hosted.js";
import type { Meter } from "../meter.js";
import { OutOfMemory } from "../process-failure.js";
import type { LibrarySource } from "./libraries.js";
import { binaryOf, LIBRARIES } from "./libraries.js";

const CODER = "(void *, size_t, void *, size_t, void *, void *)";
/** An empty array has no address, and memcpy may not be given a null pointer. */
const NOTHING = new Uint8Array(1);
const PROBE = { batches: 20, calls: 100 };

export function asDouble({ values }: ParamSpec, value: ParamValue): number {
  return values?.some((each) => typeof each === "string") ? values.indexOf(value) : Number(value);
}

function refuseText(specs: ParamSpecs): void {
  const [key] = Object.entries(specs).find(([, spec]) => typeof spec?.default === "string" && !spec.values) ?? [];
  if (key) throw new Error(`params.${key}: a library is given numbers, so a text parameter must list its values`);
}

function argumentsFor(inputs: Uint8Array[], doubles: number[], out: BigUint64Array): unknown[] {
  const spans = inputs.flatMap((bytes) => [bytes.length > 0 ? bytes : NOTHING, bytes.length]);
  return [...spans, Float64Array.of(...doubles, 0), out];
}

/** Makes `repeat` calls, or stops at the first that fails. `ms` leaves out the work between them. The last output is kept. */
function repeatCall(
  call: CFunction,
  args: unknown[],
  { repeat, marks }: Pick<Meter, "repeat" | "marks">,
  release: () => void,
): { length: number; ms: number; betweenMs: number } {
  const begin = performance.now();
  for (let ms = 0, made = 1; ; made++) {
    if (marks) loadavg();
    const start = performance.now();
    const result = call(...args);
    const end = performance.now();
    if (marks) loadavg();
    ms += end - start;
    const length = Number(result);
    if (made >= repeat || length < 0) return { length, ms, betweenMs: end - begin - ms };
    release();
  }
}

let overhead: number | undefined;

/** The time of an FFI call that does nothing. `abs` stands in for such a function, because C ignores surplus arguments. */
export function ffiOverheadMs(): number {
  if (overhead !== undefined) return overhead;
  const nothing = systemFunction(`uint8_t abs${CODER}`);
  if (!nothing) return 0;
  const args = argumentsFor([NOTHING, NOTHING], [], new BigUint64Array(1));
  const batch = (): number => repeatCall(nothing, args, { repeat: PROBE.calls, marks: false }, () => {}).ms;
  overhead = Math.min(...Array.from({ length: PROBE.batches }, batch)) / PROBE.calls;
  return overhead;
}

function failure(name: FunctionName, code: number): Error {
  const message = `delta_${name} returned ${code}`;
  return ffi().errno() === constants.errno.ENOMEM ? new OutOfMemory(`${message} with ENOMEM`) : new Error(message);
}

interface Library extends Omit<HostedContender, "call"> {
  functions: Record<FunctionName, CFunction>;
  free: CFunction;
  unload(): void;
}

function open(source: LibrarySource): Library {
  if (source.isolation) enterCopy(source.isolation);
  const handle = openLibrary(binaryOf(source));
  if (source.isolation) refuseMappedFiles(source.isolation);
  const [encode, decode] = ["encode", "decode"].map((name) => findFunction(handle, `int64_t delta_${name}${CODER}`));
  if (!encode || !decode) {
    const missing = [!encode && "delta_encode", !decode && "delta_decode"].filter(Boolean).join(" or ");
    throw new Error(`it does not export ${missing}; deltabench.h declares what it needs`);
  }
  const signature = findFunction(handle, "int64_t delta_signature(void *, size_t, void *, void *)");
  const about = findFunction(handle, "const char *delta_about()")?.() ?? "{}";
  const declared = { ...LIBRARIES[source.shipped ?? ""]?.about, ...parseDeclared(String(about), "delta_about") };
  refuseText(declared.params ?? {});
  const free = findFunction(handle, "void delta_free(void *)") ?? findFunction(handle, "void free(void *)");
  return {
    declared,
    signs: signature !== undefined,
    functions: { encode, decode, signature: signature as CFunction },
    free: free ?? ffi().free,
    unload: () => handle.unload(),
  };
}

/** Asks a library about itself, and unloads it. Windows cannot delete a library that is still loaded. */
export function describeLibrary(source: LibrarySource): Declared {
  const { declared, unload } = open(source);
  unload();
  return declared;
}

/** Keeps the handles alive. Collecting one may unload its library, which would lose a warmed-up contender's state. */
const opened = new Map<string, Library>();

export function loadLibrary(source: LibrarySource, meter: Meter): HostedContender<Uint8Array> {
  const key = binaryOf(source);
  const library = opened.get(key) ?? open(source);
  opened.set(key, library);
  const { declared, signs, functions, free } = library;
  const overheadMs = ffiOverheadMs();
  const out = new BigUint64Array(1);
  const release = (): void => {
    if (out[0]) free(out[0]);
    out[0] = 0n;
  };

  const call = (name: FunctionName, inputs: Uint8Array[], params: Params): Uint8Array => {
    const doubles = Object.entries(declared.params ?? {}).map(([key, spec]) => asDouble(spec, params[key]));
    const args = argumentsFor(inputs, doubles, out);
    out[0] = 0n;
    // Return freed memory to the system. If the call reused it, resident memory would not grow, and the peak would read too low.
    if (meter.peaks) systemFunction("int malloc_trim(size_t)")?.(0);
    const peak = meter.peaks?.begin("self", 0);
    ffi().errno(0);
    const before = process.cpuUsage();
    const { length, ms, betweenMs } = repeatCall(functions[name], args, meter, release);
    const { user, system } = process.cpuUsage(before);
    if (length < 0) throw failure(name, length);
    if (peak) meter.peakBytes = peak();
    // Subtract the FFI overhead, but report at least half of it, because smaller values are noise.
    const ownMs = Math.max(ms - overheadMs * meter.repeat, (overheadMs * meter.repeat) / 2);
    meter.charge(ownMs, Math.max(0, (user + system) / 1000 - betweenMs - (ms - ownMs)));
    if (length > 0 && !out[0]) throw new Error(`delta_${name} returned ${length} but did not set *out`);
    const output = length > 0 ? new Uint8Array(ffi().view(out[0], length)).slice() : new Uint8Array(0);
    release();
    return output;
  };
  meter.repeats = true;
  meter.cpuMs ??= 0;
  return { declared, signs, call };
}
