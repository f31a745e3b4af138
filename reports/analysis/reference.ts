import { InputError } from "../../files/errors.js";

interface Named {
  config: string;
  label: string;
  baseline?: boolean;
}

/** A config has a label, the spec that was typed, and a spec with every parameter. A module's specs start with its path. */
function namesOf({ config, label }: Named): string[] {
  const withoutParams = (text: string): string => text.split(/:(?=[\w-]+=)/)[0];
  return [label, config, withoutParams(config) + label.slice(withoutParams(label).length)];
}

/** The config that ratios are against: the one that is named, or else the first that is not a baseline. */
export function chooseReference<T extends Named>(configs: T[], wanted?: string): T | undefined {
  if (wanted === undefined) return configs.find(({ baseline }) => !baseline) ?? configs[0];
  const named = configs.find((config) => namesOf(config).includes(wanted));
  if (named) return named;
  const labels = configs.slice(0, 12).map(({ label }) => label);
  if (configs.length > labels.length) labels.push("...");
  throw new InputError(`--reference ${wanted} is not among the configs. Choose from: ${labels.join(", ")}`);
}
