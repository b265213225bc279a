import fs from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { npm } from "../../../scripts/packages.mjs";

export const ESLINT_10 = { eslint: "10.17.0" };

const TYPESCRIPT = {
  typescript: "6.0.3",
  "@typescript-eslint/parser": "8.76.0",
  "@types/node": "24.19.5",
  jiti: "2.7.0",
};

/** What is installed beside the packed plugin. */
const HOSTS = {
  plain: ESLINT_10,
  "ESLint 10": {
    ...ESLINT_10,
    ...TYPESCRIPT,
    "@eslint/js": "10.0.1",
    "@eslint/markdown": "9.0.0",
    "@microsoft/eslint-formatter-sarif": "3.1.0",
    "eslint-plugin-unicorn": "81.0.2",
    "typescript-eslint": "8.76.0",
    "vue-eslint-parser": "10.5.1",
  },
  "ESLint 9": { eslint: "9.39.5", ...TYPESCRIPT },
  "ESLint 8": { eslint: "8.57.1", ...TYPESCRIPT },
  oxlint: { oxlint: "1.98.0" },
};

export const ESLINTS = ["ESLint 10", "ESLint 9", "ESLint 8"];

/** A new folder with `devDependencies` installed, as a user would install them. */
export function install(name, devDependencies) {
  const folder = path.join(inject("scratch"), name.replace(" ", "-"));
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify({ private: true, devDependencies }));
  npm(["install", "--no-audit", "--no-fund", "--prefer-offline"], folder);
  return folder;
}

/** The folder of one of `HOSTS`, which is installed on first use. */
export function hostFolder(name) {
  const folder = path.join(inject("scratch"), name.replace(" ", "-"));
  if (fs.existsSync(path.join(folder, "package-lock.json"))) return folder;
  return install(name, { ...HOSTS[name], "eslint-plugin-clean-exit": `file:${inject("tarball")}` });
}
