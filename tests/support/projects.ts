import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

const ENGINES = { 24: { node: ">=24.4" }, 20: { node: ">=20.19" }, none: undefined };
export type Target = keyof typeof ENGINES;

export const MODULES = path.join(import.meta.dirname, "../../node_modules");

/** A new folder that goes when the test run ends. */
export function scratchFolder(): string {
  const folder = path.join(process.env.CLEAN_EXIT_TEST_ROOT!, `folder-${randomUUID()}`);
  fs.mkdirSync(folder);
  return folder;
}

const projects = new Map<Target, string>();

/** A project whose `engines.node` is `target`, and whose files can import the dev dependencies. */
export function projectFor(target: Target): string {
  const known = projects.get(target);
  if (known) return known;
  const project = scratchFolder();
  fs.writeFileSync(path.join(project, "package.json"), JSON.stringify({ type: "module", engines: ENGINES[target] }));
  fs.writeFileSync(
    path.join(project, "tsconfig.json"),
    JSON.stringify({ compilerOptions: { target: "ES2022", lib: ["es2024", "esnext.disposable"] } }),
  );
  fs.symlinkSync(MODULES, path.join(project, "node_modules"), "junction");
  projects.set(target, project);
  return project;
}
