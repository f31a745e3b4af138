/** Says whose code each contender is, with the version and the flags that it ran with. */
import { BUILT_INS } from "../../algorithms/built-ins.js";
import type { Results } from "../../record/results.js";
import { listed } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";

type Contender = Results["contenders"][number];

/** The built-ins that do not follow someone else's algorithm, and those that only call Node's zlib module. */
const ORIGINAL = ["optimal", "mix", "relink"];
const FROM_NODE = ["gzip", "brotli", "dcb", "dcz"];
/** A program with more configs than this has their commands written as one. */
const MAX_COMMANDS = 3;

function isBuiltIn({ name, version, commands, toolchain }: Contender, { deltabench }: Results): boolean {
  return version === deltabench && !commands && !toolchain && BUILT_INS.some((builtIn) => builtIn.name === name);
}

function builtInSentences(names: string[], { deltabench, machines }: Results): string[] {
  const about = (some: string[], one: string, several: string): string[] =>
    some.length > 0 ? [`${listed(some, Infinity)} ${some.length > 1 ? several : one}.`] : [];
  const node = `the compression libraries of Node ${listed([...new Set(machines.map((machine) => machine.node))])}`;
  return [
    ...about(
      names.filter((name) => !ORIGINAL.includes(name) && !FROM_NODE.includes(name)),
      `is the implementation in deltabench ${deltabench}, not the original authors' program`,
      `are the implementations in deltabench ${deltabench}, not the original authors' programs`,
    ),
    ...about(
      names.filter((name) => ORIGINAL.includes(name)),
      `is an algorithm of deltabench ${deltabench} itself`,
      `are algorithms of deltabench ${deltabench} itself`,
    ),
    ...about(
      names.filter((name) => FROM_NODE.includes(name)),
      `calls ${node}`,
      `call ${node}`,
    ),
  ];
}

/** A program's version is stored as the line that it printed, which may have a banner and a copyright around the number. */
function versionOf({ version, code }: Contender): string {
  const number = /\d+(\.\d+)+([-+]?[a-z][a-z\d.]*)?/i.exec(version ?? "")?.[0];
  return number ? `version ${number}` : (version ?? (code ? `code hash ${code.slice(0, 12)}` : ""));
}

/** Joins the commands that differ only in their numbers. A number that varies becomes a range, as in `-B 512..4096`. */
function merged(commands: string[]): string[] {
  return [...groupBy(commands, (command) => command.replace(/\d+/g, "0")).values()].map((alike) => {
    const numbers = alike.map((command) => command.match(/\d+/g) ?? []);
    let place = 0;
    return alike[0].replace(/\d+/g, () => {
      const values = numbers.map((each) => each[place]).sort((a, b) => Number(a) - Number(b));
      place++;
      return [...new Set([values[0], values.at(-1)])].join("..");
    });
  });
}

function programSentences(contender: Contender, entries: ConfigResults[], withDecoder: boolean): string[] {
  const areMerged = entries.length > MAX_COMMANDS;
  const commandsOf = (group: ConfigResults[]): string[] => {
    const ran = group.flatMap(({ cells }) => [...cells.values()].flatMap(({ commands }) => commands ?? []));
    const all = [...new Set(ran.length > 0 ? ran : contender.commands)];
    return all.filter((command) => withDecoder || !command.includes("{out}"));
  };
  const groups = (areMerged ? [entries] : entries.map((entry) => [entry])).map(commandsOf);
  const lines = [...new Set(groups.flatMap(merged))];
  const written = lines.map((line) => line.replace(/\{(\w+)\}/g, (_, name: string) => name.toUpperCase()));
  const cause = areMerged ? "the config or the sizes of the files" : "the sizes of the files";
  const hasRange = groups.some((commands) => merged(commands).length < commands.length);
  const range = hasRange ? `, where the value in a range depends on ${cause}` : "";
  const version = versionOf(contender);
  return [`${contender.name} is an outside program${version && ` (${version})`}, run as ${listed(written)}${range}.`];
}

function librarySentences(contender: Contender): string[] {
  const details = [versionOf(contender), contender.toolchain].filter(Boolean).join("; ");
  return details ? [`${contender.name} runs as a function call (${details}).`] : [];
}

/** A program's decoding command is given only `withDecoder`, to keep the other captions short. */
export function contenderSentences({ results }: Dataset, shown: ConfigResults[], withDecoder: boolean): string[] {
  const families = groupBy(shown, ({ algorithm }) => algorithm);
  const contenders = results.contenders.filter(({ name }) => families.has(name));
  const builtIns = contenders.filter((contender) => isBuiltIn(contender, results));
  return [
    ...builtInSentences(
      builtIns.map(({ name }) => name),
      results,
    ),
    ...contenders
      .filter((contender) => !builtIns.includes(contender))
      .flatMap((contender) =>
        contender.commands
          ? programSentences(contender, families.get(contender.name) ?? [], withDecoder)
          : librarySentences(contender),
      ),
  ];
}
