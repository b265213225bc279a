// Reads and compares versions and ranges.
import type * as Semver from "semver";
import { attempt, briefly, loadLibrary } from "./disk";

const semver = (): typeof Semver => loadLibrary("semver") as typeof Semver;

const lowestIn = briefly((range) => attempt(() => semver().minVersion(range, { loose: true })?.version));

/** The lowest version that a range such as `>=20` or a version such as `v24.4` allows; undefined if it is neither. */
export function lowestVersionOf(range: unknown): string | undefined {
  const text = typeof range === "string" || typeof range === "number" ? String(range).trim() : "";
  return text === "" ? undefined : lowestIn(text);
}

/** Whether `version` is known and not below `wanted`, which may be short, as "5.2" is. */
export function isAtLeast(version: string | undefined, wanted: string): boolean {
  return version !== undefined && semver().gte(version, lowestIn(wanted) ?? wanted);
}

export function oldestOf(versions: readonly string[]): string | undefined {
  return versions.length > 1 ? semver().sort([...versions])[0] : versions[0];
}
