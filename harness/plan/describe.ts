/** Asks a contender's runtime what the contender is: its name, its parameters and the hash of its code. */
import { InputError } from "../../files/errors.js";
import { Workers } from "../processes/workers.js";
import { type Contender, NOT_A_CONTENDER, type Source } from "../runtimes/contender.js";
import { RUNTIMES, runtimeOf } from "../runtimes/index.js";
import { type Inspector, LoadError } from "../runtimes/runtime.js";
import { moduleAboutSchema } from "./about-schema.js";

function inspectorOf(workers: Workers): Inspector {
  return {
    scratch: workers.scratch,
    async loadInWorker(source) {
      const reply = await workers.once("describe", { source });
      if (!reply.ok) throw new LoadError(reply.message, reply.status);
      // An ordinary library may happen to export an encode and a decode.
      if ((reply.value as { name?: unknown }).name === undefined) throw new InputError(NOT_A_CONTENDER);
      const about = moduleAboutSchema.safeParse(reply.value);
      if (about.success) return about.data;
      const [{ path, message }] = about.error.issues;
      throw new InputError(`${path.join(".")}: ${message}`);
    },
  };
}

export async function describeContender(typed: string, source: Source, workers: Workers): Promise<Contender> {
  try {
    return { ...(await runtimeOf(source).describe(source, inspectorOf(workers))), typed };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot load ${typed}: ${error.message}`) : error;
  }
}

/** Every contender that comes with deltabench, under its runtime's heading. */
export function describeShipped(): Promise<{ heading: string; contenders: Contender[] }[]> {
  return Workers.use({ timeout: 1 }, async (workers) => {
    const lists = [];
    for (const { name: runtime, shipped } of RUNTIMES) {
      if (!shipped) continue;
      const described = shipped.names.map((name) => describeContender(name, { runtime, shipped: name }, workers));
      lists.push({ heading: shipped.heading, contenders: await Promise.all(described) });
    }
    return lists;
  });
}
