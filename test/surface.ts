/** The names by which programs and scripts reach a build of deltabench, one on each line. */
import { Command } from "commander";

const COMMAND_FILES = ["run", "tune", "gates", "patches", "list", "calibrate"];

function commandLines(command) {
  const name = `deltabench ${command.name()}`;
  const arity = ({ required, variadic }) => `${required ? "<>" : "[]"}${variadic ? "..." : ""}`;
  return [
    [name, ...command.registeredArguments.map(arity)].join(" "),
    ...command.options.flatMap(({ short, long, required, defaultValue, argChoices = [] }) => [
      ...[short, long].filter(Boolean).map((flag) => `${name} ${flag}${required ? " <>" : ""}`),
      ...(defaultValue === undefined ? [] : [`${name} ${long} is ${defaultValue} by default`]),
      ...argChoices.map((choice) => `${name} ${long} ${choice}`),
    ]),
  ];
}

function algorithmLines({ name, params }) {
  return [
    `-a ${name}`,
    ...Object.entries(params).flatMap(([key, spec]) => [
      `-a ${name}:${key} is ${spec.default} by default`,
      ...(spec.values && key !== "format" ? spec.values.map((value) => `-a ${name}:${key}=${value}`) : []),
    ]),
  ];
}

export async function surfaceOf(dist: string): Promise<string[]> {
  const load = (path) => import(`${dist}/${path}.js`);
  const [library, codecs] = await Promise.all(["harness/index", "algorithms/index"].map(load));
  const program = new Command();
  for (const file of COMMAND_FILES) {
    for (const [name, add] of Object.entries(await load(`harness/cli/${file}`)))
      if (/^add\w+Commands?$/.test(name)) add(program);
  }
  return [
    ...Object.entries(library).map(([name, value]) => `deltabench exports the ${typeof value} ${name}`),
    ...Object.entries(codecs).map(([name, value]) => `deltabench/algorithms exports the ${typeof value} ${name}`),
    ...program.commands.flatMap(commandLines),
    ...codecs.BUILT_INS.flatMap(algorithmLines),
    ...codecs.FORMATS.map(({ name }) => `the format ${name}`),
    ...Object.keys(library.METRICS).map((name) => `the column ${name}`),
  ];
}
