/** The names by which programs and scripts reach a build of deltabench, one on each line. */
import { readFileSync } from "node:fs";
import { Command } from "commander";

const COMMAND_FILES = ["run", "tune", "choose", "gates", "patches", "list", "calibrate"];

function commandLines(command) {
  const name = `deltabench ${command.name()}`;
  const args = command.registeredArguments;
  const arity = ({ required, variadic }) => `${required ? "<>" : "[]"}${variadic ? "..." : ""}`;
  return [
    [name, ...args.map(arity)].join(" "),
    // A command that gains optional arguments can still be called without them.
    ...args.flatMap(({ required }, i) => (required ? [] : [name, ...args.slice(0, i).map(arity)].join(" "))),
    ...command.options.flatMap(({ short, long, required, defaultValue, argChoices = [] }) => [
      ...[short, long].filter(Boolean).map((flag) => `${name} ${flag}${required ? " <>" : ""}`),
      ...(defaultValue === undefined ? [] : [`${name} ${long} is ${defaultValue} by default`]),
      ...argChoices.map((choice) => `${name} ${long} ${choice}`),
    ]),
  ];
}

function algorithmLines({ name, params = {} }) {
  return [
    `-a ${name}`,
    ...Object.entries(params).flatMap(([key, spec]) => [
      `-a ${name}:${key} is ${spec.default} by default`,
      ...(spec.values && key !== "format" ? spec.values.map((value) => `-a ${name}:${key}=${value}`) : []),
    ]),
  ];
}

/** Types leave no trace at run time, so they are read from the declarations. */
function typeLines(dist, path) {
  const lists = readFileSync(`${dist}/${path}.d.ts`, "utf8").matchAll(/^export (type )?\{(.*?)\}/gms);
  return [...lists].flatMap(([, allTypes, names]) =>
    names
      .split(",")
      .map((name) => name.trim())
      .filter((name) => name && (allTypes || name.startsWith("type ")))
      .map((name) => `${path} exports the type ${name.split(" ").at(-1)}`),
  );
}

function memberLines([name, value]) {
  const isClass = typeof value === "function" && /^class\b/.test(String(value));
  return isClass ? Object.getOwnPropertyNames(value.prototype).map((member) => `${name} has ${member}`) : [];
}

export async function commandsOf(dist: string) {
  const program = new Command();
  for (const file of COMMAND_FILES) {
    for (const [name, add] of Object.entries(await import(`${dist}/harness/cli/${file}.js`)))
      if (/^add\w+Commands?$/.test(name)) add(program);
  }
  return program.commands;
}

export async function surfaceOf(dist: string): Promise<string[]> {
  const load = (path) => import(`${dist}/${path}.js`);
  const [library, codecs] = await Promise.all(["harness/index", "algorithms/index"].map(load));
  const { TOOLS } = await load("harness/runtimes/command/tools");
  const { LIBRARIES } = await load("harness/runtimes/c/libraries");
  const { CORPORA } = await load("harness/plan/corpora");
  const peers = [
    ...Object.values(TOOLS).map((define) => define({})),
    ...Object.values(LIBRARIES).map(({ about }) => about),
  ];
  return [
    ...Object.entries(library).map(([name, value]) => `deltabench exports the ${typeof value} ${name}`),
    ...Object.entries(codecs).map(([name, value]) => `deltabench/algorithms exports the ${typeof value} ${name}`),
    ...["harness/index", "algorithms/index"].flatMap((path) => typeLines(dist, path)),
    ...Object.entries(library).flatMap(memberLines),
    ...(await commandsOf(dist)).flatMap(commandLines),
    ...codecs.BUILT_INS.flatMap(algorithmLines),
    ...peers.flatMap(algorithmLines),
    ...CORPORA.flatMap(algorithmLines).map((line) => line.replace("-a", "--corpus")),
    ...codecs.FORMATS.map(({ name }) => `the format ${name}`),
    ...Object.entries(library.METRICS).flatMap(([name, { unit, pass, phase }]) => [
      `the column ${name}`,
      `the column ${name} is in ${unit}, from the ${[phase, pass].filter(Boolean).join(" ")} pass`,
    ]),
  ];
}
