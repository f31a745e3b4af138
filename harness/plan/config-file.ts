/** The schema of the file given to `--config`, and its reader. */
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { suggest } from "../../algorithms/params.js";
import { SERIES } from "../../corpus/pair.js";
import { formatVersion1, readJsonFile } from "../../files/json-file.js";
import { parseAmount } from "../../record/quantities.js";
import { PLACEHOLDER, PLACEHOLDERS } from "../runtimes/command/definition.js";
import { aboutSchema } from "./about-schema.js";
import { RESERVED_NAMES, type Scope } from "./resolve.js";

const args = z
  .array(z.string(), 'expected a list of arguments, such as ["prog", "{old}"]: no shell splits a string')
  .min(1);
const step = z.union([
  args.transform((list) => ({ args: list })),
  z.strictObject({ args, stdin: z.string().optional(), stdout: z.string().optional() }),
]);
const steps = z.union([step.transform((one) => [one]), z.array(step).min(1)]);

const commandSchema = z
  .strictObject({
    ...aboutSchema.shape,
    name: aboutSchema.shape.name
      .refine((name) => !RESERVED_NAMES.includes(name), "a built-in contender has this name; choose another")
      .refine((name) => !name.includes(":"), "a name cannot hold a colon"),
    encode: steps,
    decode: steps,
    version: args.optional(),
    format: z.string().optional(),
    compresses: z.boolean().optional(),
    install: z.string().optional(),
  })
  .superRefine((command, context) => {
    for (const [phase, output] of [
      ["encode", "patch"],
      ["decode", "out"],
    ] as const) {
      const known = [...PLACEHOLDERS[phase], ...Object.keys(command.params ?? {})];
      const used = [...JSON.stringify(command[phase]).matchAll(PLACEHOLDER)].map(([, key]) => key);
      const unknown = used.find((key) => !known.includes(key));
      const complain = (message: string): void => context.addIssue({ code: "custom", path: [phase], message });
      if (unknown) complain(`{${unknown}} is not a placeholder for ${phase}. ${suggest(unknown, known)}`);
      else if (!used.includes(output)) complain(`it must write {${output}}, as an argument or as "stdout"`);
    }
  });

export const settingsSchema = z.object({
  sample: z.int().min(1).optional(),
  sizesOnly: z.boolean().optional(),
  unpack: z.boolean().optional(),
  asTar: z.boolean().optional(),
  compressor: z.string().min(1).optional(),
  instructions: z.boolean().optional(),
  rounds: z.int().min(1).max(10_000).optional(),
  timeout: z.number().positive().optional(),
  maxMemory: z
    .preprocess(
      (value) => (typeof value === "string" ? parseAmount(value) : value),
      z.number('expected a size, such as "4GiB"').positive(),
    )
    .optional(),
  seed: z
    .int()
    .min(0)
    .max(2 ** 31 - 1)
    .optional(),
  jobs: z.int().min(1).max(1024).optional(),
});

const configSchema = z.strictObject({
  formatVersion: formatVersion1.optional(),
  corpus: z.string().min(1).optional(),
  series: z.enum(SERIES).optional(),
  pairs: z.array(z.string()).optional(),
  algorithms: z.array(z.string()).min(1).optional(),
  reference: z.string().min(1).optional(),
  commands: z
    .array(commandSchema)
    .refine(
      (commands) => new Set(commands.map(({ name }) => name)).size === commands.length,
      "two commands have the same name",
    )
    .optional(),
  ...settingsSchema.shape,
});

export type ConfigFile = z.infer<typeof configSchema> & { folder: string };

export function readConfigFile(path: string | undefined): ConfigFile {
  return path === undefined
    ? { folder: resolve() }
    : { ...readJsonFile(path, configSchema), folder: resolve(dirname(path)) };
}

/**
 * Returns the scope in which to resolve specs. Paths from the command line are relative to the working folder, and
 * paths from a config file are relative to that file.
 */
export function scopeOf(file: ConfigFile, fromCommandLine: boolean): Scope {
  const commands = (file.commands ?? []).map((definition) => ({ definition, folder: file.folder }));
  return { folder: fromCommandLine ? resolve() : file.folder, commands };
}
