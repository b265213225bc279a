// The `package.json` files above a file: what they depend on, and which versions are installed.
import path from "node:path";
import { briefly, foldersFrom, namesIn, parseJson, readText, textIn, valueAt } from "./disk";
import { lowestVersionOf } from "./versions";

export interface Manifest {
  readonly folder: string;
  /** Undefined if the file cannot be read. */
  readonly json: object | undefined;
}

export const manifestIn = briefly((folder): Manifest | undefined => {
  if (!namesIn(folder).has("package.json")) return undefined;
  const json = parseJson(textIn(folder, "package.json") ?? "");
  return { folder, json: typeof json === "object" && json !== null ? json : undefined };
});

/** The nearest comes first. */
export const manifestsFrom = briefly((folder) => foldersFrom(folder).flatMap((each) => manifestIn(each) ?? []));

const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];

function declaredRange(folder: string, name: string): unknown {
  return manifestsFrom(folder)
    .flatMap(({ json }) => DEPENDENCY_FIELDS.map((field) => valueAt(json, field, name)))
    .find((range) => range !== undefined);
}

/** Whether the package around `folder`, or its workspace, lists `name`. What only a dependency brings does not count. */
export function dependsOn(folder: string, name: string): boolean {
  return declaredRange(folder, name) !== undefined;
}

const versionInManifest = briefly((file) => {
  const text = readText(file);
  return text === undefined ? undefined : lowestVersionOf(valueAt(parseJson(text), "version"));
});

/** The version that is installed for `folder`; without `node_modules`, the lowest that the manifest allows. */
export function versionOf(folder: string, name: string): string | undefined {
  const installed = foldersFrom(folder)
    .filter((each) => namesIn(each).has("node_modules"))
    .map((each) => versionInManifest(path.join(each, "node_modules", name, "package.json")));
  return installed.find((version) => version !== undefined) ?? lowestVersionOf(declaredRange(folder, name));
}

/** The commands in the `scripts` of a manifest, one to a line. */
export function scriptsOf({ json }: Manifest): string {
  return Object.values(valueAt(json, "scripts") ?? {}).join("\n");
}
