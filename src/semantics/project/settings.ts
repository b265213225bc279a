// Reads `settings["clean-exit"]`, and names what is wrong with it.
import { perSource } from "../../syntax/source";
import { lowestVersionOf } from "./versions";

const USING = ["auto", "always", "never"] as const;
const KEYS = ["node", "using", "resources"];

export interface Settings {
  /** The lowest version that the `node` setting allows. */
  readonly node: string | undefined;
  readonly using: (typeof USING)[number];
  /** As the user wrote it. The resource rules check it. */
  readonly resources: unknown;
}

function badSetting(name: string, wanted: string, value: unknown): TypeError {
  const shown = JSON.stringify(value) ?? String(value);
  return new TypeError(`settings["clean-exit"]${name} must be ${wanted}, but it is ${shown}.`);
}

const warned = new Set<string>();

/** A config with an unknown key has always loaded, so it gets a warning, once, and no error. */
function warnIfUnknown(key: string): void {
  if (KEYS.includes(key) || warned.has(key)) return;
  warned.add(key);
  process.emitWarning(`settings["clean-exit"] has "${key}", but takes only "node", "using" and "resources".`);
}

export const settingsOf = perSource(({ config }): Settings => {
  const written = config.settings["clean-exit"] ?? {};
  if (typeof written !== "object" || Array.isArray(written)) throw badSetting("", "an object", written);
  Object.keys(written).forEach(warnIfUnknown);

  const { node: range, using: choice = "auto", resources } = written as Readonly<Record<string, unknown>>;
  const node = lowestVersionOf(range);
  if (range !== undefined && node === undefined) {
    throw badSetting(".node", 'a version such as "24.4" or a range such as ">=20"', range);
  }
  const using = USING.find((known) => known === choice);
  if (!using) throw badSetting(".using", '"auto", "always" or "never"', choice);
  return { node, using, resources };
});
