/** The base of `compare --base-ref`: the same modules as they are at a git ref, built if need be. */
import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, relative, sep } from "node:path";
import { checkParam } from "../../../algorithms/params.js";
import { findCommit, git } from "../../../corpus/git.js";
import { outsideHook } from "../../../corpus/git-environment.js";
import { withoutNpmModes } from "../../../corpus/npm-client.js";
import { InputError, withFile } from "../../../files/errors.js";
import type { Grid } from "../../plan/configs.js";
import { describeContender } from "../../plan/describe.js";
import { MARK } from "../../platform/process-groups.js";
import type { Config } from "../../runtimes/contender.js";
import type { Workspace } from "../workspace.js";
import { BaseCopy } from "./base-copy.js";

const LOCK_FILE = /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;
const BUILD_OUTPUT_LINES = 20;

/** The working folder's place in the copy. If the commit has no such folder, this is the copy's root. */
function workingFolder(copy: BaseCopy): string {
  return (
    [process.cwd(), copy.root].map((path) => copy.counterpart(path)).find((path) => path && existsSync(path)) ?? ""
  );
}

/** npm and CI systems put paths of the work tree in the environment. This rewrites them to lead into the copy. */
function buildEnvironment(copy: BaseCopy): NodeJS.ProcessEnv {
  const redirect = (name: string, path: string): string => {
    const moved = isAbsolute(path) ? copy.counterpart(path) : undefined;
    // A toolchain that git ignores is not in the copy, so its entry in PATH stays as it is.
    const isToolchain = moved && name.toUpperCase() === "PATH" && !existsSync(moved) && !path.includes("node_modules");
    return moved && !isToolchain ? moved : path;
  };
  const variables = Object.entries(withoutNpmModes(outsideHook()));
  return Object.fromEntries(
    variables.map(([name, value = ""]) => [
      name,
      value
        .split(delimiter)
        .map((part) => redirect(name, part))
        .join(delimiter),
    ]),
  );
}

export class BaseRef {
  /** Differences that the comparison cannot detect. They are added to its summary. */
  readonly caveats: string[] = [];
  private readonly copies = new Map<string, BaseCopy>();
  private readonly scratch: string;

  constructor(
    private readonly ref: string,
    private readonly build: string | undefined,
    private readonly workspace: Pick<Workspace, "workers" | "observer">,
  ) {
    this.scratch = realpathSync(workspace.workers.scratch);
  }

  /** The same module and parameters as they are at the ref. */
  async gridOf({ contender, axes }: Grid): Promise<Grid> {
    const { source, typed, name } = contender;
    const notOwn = new InputError(`--base-ref needs a module of your own, and ${typed} is not one`);
    if (!source.path) throw notOwn;
    const real = realpathSync(source.path);
    const root = realpathSync(git(dirname(real), "rev-parse", "--show-toplevel"));
    const isInstalled = relative(root, real).split(sep).includes("node_modules");
    if (isInstalled && !git(root, "ls-files", "--", real)) throw notOwn;
    const copy = this.copies.get(root) ?? this.makeCopy(root);
    const path = copy.counterpart(source.path);
    if (!path || !existsSync(path)) throw new InputError(`${typed} is not in ${this.ref}. ${this.buildHint()}`);

    const isolation = {
      workTree: root,
      scratch: this.scratch,
      folder: workingFolder(copy),
      copy: copy.counterpart(root) as string,
    };
    const isolated = { runtime: source.runtime, path, isolation };
    const base = await describeContender(`${typed}@${this.ref}`, isolated, this.workspace.workers).catch((error) => {
      throw error instanceof InputError ? new InputError(this.explain(error.message)) : error;
    });
    base.name = `${name}@${this.ref}`;
    for (const { key, values } of axes) for (const value of values) checkParam(base, key, value);
    return { contender: base, axes };
  }

  /** The base's config with the same typed parameters. */
  twinOf(candidate: Config, bases: Config[]): Config {
    const given = ({ spec, contender }: Config): string => spec.slice(contender.typed.length);
    const twin = bases.find((base) => given(base) === given(candidate));
    if (!twin)
      throw new InputError(`${this.ref} rejects ${candidate.spec}; give only parameters that both versions take`);
    return twin;
  }

  /** Rewrites the base's error message with the ref in place of scratch paths, and adds advice if a file is missing. */
  explain(failure: string): string {
    let message = failure;
    for (const [root, copy] of this.copies) message = message.replaceAll(copy.counterpart(root) + sep, `${this.ref}:`);
    return /cannot find|ENOENT|no such file/i.test(message) ? `${message}. ${this.buildHint()}` : message;
  }

  private buildHint(): string {
    return this.build === undefined
      ? 'The base has only what is committed; to build the rest, give --build COMMAND, such as --build "npm run build"'
      : "The base has only what is committed, and what --build made";
  }

  private makeCopy(root: string): BaseCopy {
    const commit = findCommit(root, this.ref);
    const copy = new BaseCopy(root, join(this.scratch, `base-${this.copies.size}`), this.build !== undefined);
    withFile("write", `the copy of ${this.ref} in ${this.scratch}`, () => copy.fill(commit));
    this.copies.set(root, copy);
    if (this.build !== undefined) this.runBuild(this.build, copy);
    const changed = git(root, "diff-index", "--name-only", "-z", "--cached", commit).split("\0");
    const edited = git(root, "ls-files", "--modified", "-z").split("\0");
    const lock = [...changed, ...edited].find((path) => LOCK_FILE.test(path));
    if (lock) {
      this.caveats.push(
        `${lock} differs from ${this.ref}'s: a change of dependencies is gated only if --build installs the base's own.`,
      );
    }
    return copy;
  }

  private runBuild(command: string, copy: BaseCopy): void {
    this.workspace.observer.log?.(`Building ${this.ref}: ${command}`);
    const cwd = workingFolder(copy);
    const { status, signal, error, stdout, stderr } = spawnSync(command, {
      shell: true,
      cwd,
      env: {
        ...buildEnvironment(copy),
        PWD: cwd,
        GIT_CEILING_DIRECTORIES: this.scratch,
        [MARK]: this.workspace.workers.scratch,
      },
      stdio: ["ignore", "pipe", "pipe"],
      encoding: "utf8",
      maxBuffer: Infinity,
    });
    if (status === 0) return;
    const cause = error?.message ?? signal ?? `exit status ${status}`;
    const output = [stdout, stderr].flatMap((text) =>
      (text ?? "").split("\n").filter(Boolean).slice(-BUILD_OUTPUT_LINES),
    );
    throw new InputError([`--build failed in the copy of ${this.ref} (${cause}): ${command}`, ...output].join("\n"));
  }
}
