// Components and application code. They are unpacked without their dependencies, compiled, and never run.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { npm, ROOT } from "../../scripts/packages.mjs";

/** Components are slow to parse, and most have no logic. */
const hasBranches = (text) => text.includes("switch (") || text.split("if (").length > 4;

const components = (version, files, rest) => ({
  version,
  files,
  sourceType: "module",
  profiles: ["strict"],
  isWorthLinting: hasBranches,
  ...rest,
});
const acquiring = (version, files) => ({ version, files, sourceType: "commonjs", profiles: ["strict", "node-24"] });

export const APPLICATIONS = {
  shelljs: acquiring("0.8.5", /^src\/.*\.js$/),
  jscodeshift: acquiring("0.13.1", /^src\/\w+\.js$/),
  "@electron/universal": acquiring("1.3.4", /^dist\/cjs\/.*\.js$/),
  "@pulumi/pulumi": acquiring("3.0.0", /^(automation|cmd\/run)\/.*\.js$/),
  pm2: acquiring("5.3.0", /^lib\/(?!templates|binaries).*\.js$/),
  "svelte-multiselect": components("11.8.0", /\.svelte$/),
  "svelte-ux": components("1.0.11", /\.svelte$/),
  layerchart: components("1.0.13", /\.svelte$/),
  "@blueprintjs/table": components("6.2.6", /^src\/(?!docs).*\.tsx?$/, {
    compilerOptions: { lib: ["esnext", "dom"], jsx: "preserve" },
  }),
  "reka-ui": components("2.12.0", /^src\/(?!.*\bstor(y|ies)\b).*Root\.vue$/),
  primevue: components("4.5.5", /^\w+\/(?!Base)\w+\.vue$/),
};

/** The folder that an application is unpacked to on first use. */
export function unpacked(name) {
  const { version } = APPLICATIONS[name];
  const folder = path.join(ROOT, ".cache/corpus/unpacked", `${name}@${version}`);
  if (fs.existsSync(folder)) return folder;

  // Unpacked aside and renamed, so that an interrupted download is done again.
  const draft = `${folder}-draft`;
  fs.mkdirSync(draft, { recursive: true });
  const tarball = npm(["pack", "--silent", `${name}@${version}`], draft).trim();
  execFileSync("tar", ["-xzf", tarball], { cwd: draft });
  fs.renameSync(path.join(draft, "package"), folder);
  fs.rmSync(draft, { recursive: true });
  return folder;
}
