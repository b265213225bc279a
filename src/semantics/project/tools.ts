// Tools that read or run a project's source apart from `tsc` and Node, and what each does to `using`.
import { foldersFrom, namesIn, textIn, valueAt } from "./disk";
import { dependsOn, manifestsFrom, scriptsOf, versionOf } from "./packages";
import { isAtLeast } from "./versions";

interface Tool {
  /** Packages that show that the project uses the tool. */
  readonly packages: readonly string[];
  /** The package that parses the source, if it is not the one that is listed. */
  readonly parser?: string;
  /** A version from which on it accepts `using`. With none, no version is known to. */
  readonly since?: string;
  /** It leaves `using` out of what it runs on an older Node, or runs nothing. The others may leave it in. */
  readonly lowers?: true;
  /** It leaves TypeScript to another tool, or accepts `using` only there. */
  readonly typescript?: "skips" | "needs";
}

const TOOLS: readonly Tool[] = [
  {
    packages: ["@babel/core", "@babel/cli", "@babel/register", "@babel/preset-env", "babel-jest"],
    parser: "@babel/core",
    since: "7.28",
  },
  { packages: ["jest", "nyc"], parser: "@babel/core", since: "7.28", lowers: true, typescript: "skips" },
  {
    packages: ["@swc/core", "@swc/cli", "@swc/jest", "@swc-node/register"],
    parser: "@swc/core",
    since: "1.16",
    typescript: "needs",
  },
  { packages: ["esbuild"], since: "0.19" },
  { packages: ["tsup"], since: "8" },
  { packages: ["tsdown", "rolldown"], since: "0" },
  { packages: ["tsx"], since: "4", lowers: true },
  { packages: ["vite", "vite-node"], parser: "vite", since: "7" },
  { packages: ["vitest"], since: "3", lowers: true },
  { packages: ["rollup"], since: "4.40" },
  { packages: ["webpack"], since: "5.101" },
  { packages: ["prettier"], since: "3.1", lowers: true },
  {
    packages: [
      "next",
      "nuxt",
      "astro",
      "parcel",
      "react-scripts",
      "browserify",
      "sucrase",
      "unbuild",
      "@vercel/ncc",
      "babel-core",
    ],
  },
];

/** The first listed tool that may refuse `using`, or, with `mustLower`, may leave it in what it runs. */
export function toolAgainstUsing(folder: string, isTypeScript: boolean, mustLower: boolean): string | undefined {
  const fails = (name: string, { parser = name, since, lowers, typescript }: Tool): boolean =>
    since === undefined ||
    (typescript === "needs" && !isTypeScript) ||
    (mustLower && !lowers) ||
    !isAtLeast(versionOf(folder, parser), since);
  return TOOLS.filter(({ typescript }) => !(typescript === "skips" && isTypeScript))
    .flatMap((tool) => tool.packages.filter((name) => dependsOn(folder, name) && fails(name, tool)))
    .at(0);
}

const JEST_ENVIRONMENTS = ["jest-environment-jsdom", "@happy-dom/jest-environment", "jest-fixed-jsdom"];

/** The test runner that runs code in a `vm` context, which before Node 24 lacks the dispose symbols. */
export function sandboxWithoutSymbols(folder: string): string | undefined {
  const usesJest = ["jest", "ts-jest", "jest-cli", "@jest/globals"].some((name) => dependsOn(folder, name));
  // Jest 30 copies them into its `node` environment.
  if (usesJest && !isAtLeast(versionOf(folder, "jest"), "30")) return "jest";
  const environment = JEST_ENVIRONMENTS.find((name) => dependsOn(folder, name));
  if (environment) return environment;
  const configs = foldersFrom(folder).flatMap((each) =>
    [...namesIn(each)].filter((name) => /^vite(st)?\.\w+\./.test(name)).map((name) => textIn(each, name)),
  );
  return /\bvm(Threads|Forks)\b/.test([...configs, ...manifestsFrom(folder).map(scriptsOf)].join())
    ? "vitest"
    : undefined;
}

const STRIPS_TYPES = /-(strip|transform)-types|\bnode(?![^&|;\n]*\b(tsx|ts-node)[\s/])\s[^&|;\n]*\.[cm]?ts\b/;

/** Whether a script has Node run TypeScript as it is, or the package hands out its TypeScript as its entry point. */
export function runsSourceAsIs(folder: string): boolean {
  const manifests = manifestsFrom(folder);
  const entries = JSON.stringify(["main", "bin", "exports"].map((field) => valueAt(manifests[0]?.json, field)));
  const isSource = /(?<!"(types|source)":)"[^"]*(?<!\.d)\.[cm]?tsx?"/.test(entries);
  return isSource || manifests.some((manifest) => STRIPS_TYPES.test(scriptsOf(manifest)));
}

/** Whether tests may put a stand-in in the place of `fs`, which lacks its newest functions. */
export function mayReplaceFs(folder: string): boolean {
  return ["memfs", "mock-fs", "unionfs", "fs-monkey", "metro-memory-fs"].some((name) => dependsOn(folder, name));
}
