/** Finds out what a contender says of itself. Users' code is asked in a worker. */
import { BUILT_INS } from "../../algorithms/built-ins.js";
import { fillParams } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import { moduleAboutSchema } from "../contenders/about-schema.js";
import { fingerprintBuiltIns, fingerprintModule, VERSION } from "../contenders/fingerprint.js";
import { inspectCommand } from "../contenders/programs.js";
import type { Contender, Source } from "../contenders/source.js";
import { TOOLS } from "../contenders/tools.js";
import type { Workers } from "../measure/workers.js";

async function describeModule(
  typed: string,
  source: Source & { kind: "module" },
  workers: Workers,
): Promise<Contender> {
  const reply = await workers.once("describe", { source });
  if (!reply.ok) throw new InputError(`cannot load ${typed}: ${reply.message}`);
  const about = moduleAboutSchema.safeParse(reply.value);
  if (!about.success) {
    const [{ path, message }] = about.error.issues;
    throw new InputError(`cannot load ${typed}: ${path.join(".")}: ${message}`);
  }
  return { ...about.data, typed, source, code: await fingerprintModule(source.path) };
}

export async function describeContender(typed: string, source: Source, workers: Workers): Promise<Contender> {
  if (source.kind === "module") return describeModule(typed, source, workers);
  if (source.kind === "built-in") {
    const [{ name, description, params, maxInputBytes, baseline, wasm }] = BUILT_INS.filter(
      (each) => each.name === source.name,
    );
    return {
      name,
      description,
      params,
      maxInputBytes,
      baseline,
      wasm,
      typed,
      source,
      version: VERSION,
      code: fingerprintBuiltIns(),
    };
  }
  const definition =
    source.kind === "tool" ? TOOLS[source.name](fillParams(TOOLS[source.name]({}))) : source.definition;
  const { name, description, params, maxInputBytes, baseline } = definition;
  const found = inspectCommand(definition, source.kind === "command" ? source.folder : undefined);
  return { name, description, params, maxInputBytes, baseline, typed, source, ...found };
}
