import { InputError } from "../../files/errors.js";

interface Named {
  config: string;
  label: string;
  baseline?: boolean;
}

/**
 * Returns the names by which a user may refer to a config: its label, its spec with every parameter, and the spec as it
 * was typed. The last differs from the label for a module, whose specs start with its path.
 */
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
