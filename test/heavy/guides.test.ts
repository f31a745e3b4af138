/** Follows the README and each guide in an empty folder. What they would download is replaced by small files of the same names. */
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { concat, LICENSES } from "../data.js";
import { stepsOf } from "../manual.js";
import { CLI, need, ROOT, sandbox } from "../sandbox.js";

const [TEXT, ADDITIONS] = LICENSES.gpl;
/** Each version has one more passage than the one before. */
const version = (n) =>
  concat(TEXT.subarray(0, 6000), ADDITIONS.subarray(9000, 9000 + 300 * n), TEXT.subarray(6000, 11_000));

function install(box) {
  box.write("package.json", { scripts: { start: "deltabench run" } });
  mkdirSync(box.path("node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, box.path("node_modules/deltabench"));
  symlinkSync(CLI, box.path("node_modules/.bin/deltabench"));
}

const versionsIn = (command) => command.match(/\d+\.\d+\.\d+/g);

/** `download` stands in for the page's commands that need the network, and `corpus` for the one that it names. */
const GUIDES = {
  "README.md": {},
  "docs/library.md": {},
  "docs/tuning.md": {
    download(box, command) {
      for (const [i, name] of versionsIn(command).entries()) box.write(`bundle/preact-${name}.js`, version(i));
    },
  },
  "docs/ci.md": { needs: ["git", "valgrind"], download: (box) => box.git("init") },
  "docs/shipping.md": {
    needs: ["zstd", "tar"],
    download(box, command) {
      mkdirSync(box.path("releases"));
      for (const [i, name] of versionsIn(command).entries()) {
        box.write("package/index.js", version(i));
        box.exec("tar", ["czf", `releases/preact-${name}.tgz`, "package"]);
      }
    },
  },
  "docs/paper.md": {
    needs: ["xdelta3", "pdflatex"],
    corpus(box) {
      const files = Array.from({ length: 31 }, (_, i) => box.write(`files/${i}`, version(i)));
      return box.write("corpus.json", {
        pairs: files.slice(1).map((next, i) => ({ name: `p${i}`, old: files[i], new: next })),
      });
    },
  },
};

const AUTHOR = { NAME: "test", EMAIL: "test@example.invalid" };
const env = { ...process.env, npm_config_offline: "true" };
for (const [key, value] of Object.entries(AUTHOR)) env[`GIT_AUTHOR_${key}`] = env[`GIT_COMMITTER_${key}`] = value;

test.for(Object.entries(GUIDES))("the commands of %s work", { timeout: 600_000 }, ([page, guide], context) => {
  need(context, ...(guide.needs ?? []));
  const box = sandbox();
  install(box);
  const corpus = guide.corpus?.(box);
  const steps = stepsOf(page);
  expect(steps.length).toBeGreaterThan(1);
  for (const { file, text, command, network, exits, exact, shown } of steps) {
    if (file) box.write(file, text);
    else if (network) guide.download?.(box, command);
    else {
      const script = corpus ? command.replaceAll("--corpus wide", `--corpus ${corpus}`) : command;
      const { status, stdout, stderr } = spawnSync("bash", ["-ec", script], { cwd: box.dir, env, encoding: "utf8" });
      expect(status, `${command}\n${stdout}${stderr}`).toBe(exits);
      if (exact) for (const line of shown) expect(stdout + stderr, command).toContain(line);
    }
  }
});
