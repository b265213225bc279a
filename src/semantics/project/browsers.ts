// Whether a file goes to browsers, and the newest edition of the language that all of them have.
import type Browserslist from "browserslist";
import type { Source } from "../../syntax/source";
import { compilerOptionsOf, hasLib, importsNode, nodeTypesOf } from "./compiler";
import { attempt, briefly, folderOf, foldersFrom, loadLibrary, textIn, valueAt } from "./disk";
import { dependsOn, manifestIn, manifestsFrom } from "./packages";

const YEARS = [2015, 2017, 2020, 2022];

/** The first version that has what fixes write of each of `YEARS`. As in Babel, other browsers are passed over. */
const FIRST_VERSIONS: readonly (readonly [RegExp, readonly number[]])[] = [
  [/^(chrome|and_chr|android) /, [51, 58, 80, 94]],
  [/^edge /, [15, 15, 80, 94]],
  [/^(firefox|and_ff) /, [54, 54, 74, 93]],
  [/^(safari|ios_saf) /, [10, 11, 13.4, 16.4]],
  [/^(opera|op_mob) /, [41, 45, 67, 80]],
  [/^samsung /, [5, 7, 13, 17]],
  [/^node /, [6, 8, 14, 16.11]],
  [/^(ie|ie_mob|bb) /, []],
];

/** Packages that show that code of the project runs in a browser, or in another engine than Node. */
const CLIENT_PACKAGES =
  "vite next nuxt astro parcel react-dom react-native preact vue svelte solid-js lit @angular/core wrangler".split(" ");

/** What the nearest browserslist selects, in all its environments. One that cannot be read may select anything. */
const browsersFrom = briefly((start): readonly string[] => {
  const library = (): typeof Browserslist => loadLibrary("browserslist") as typeof Browserslist;
  for (const folder of foldersFrom(start)) {
    const text = textIn(folder, ".browserslistrc") ?? textIn(folder, "browserslist");
    const field = valueAt(manifestIn(folder)?.json, "browserslist");
    if (text === undefined && !field) continue;
    const select = (): string[] => {
      const config: unknown = text === undefined ? field : library().parseConfig(text);
      const environments = typeof config === "string" || Array.isArray(config) ? [config] : Object.values(config ?? {});
      return environments.flatMap((queries) =>
        library()(queries as string[], { path: folder, ignoreUnknownVersions: true }),
      );
    };
    return withoutAgeWarning(() => attempt(select)) ?? ["ie 11"];
  }
  return [];
});

/** Browserslist would print that its data is old into ESLint's output. Old data errs toward old browsers. */
function withoutAgeWarning<T>(run: () => T): T {
  if (process.env.BROWSERSLIST_IGNORE_OLD_DATA !== undefined) return run();
  process.env.BROWSERSLIST_IGNORE_OLD_DATA = "1";
  try {
    return run();
  } finally {
    delete process.env.BROWSERSLIST_IGNORE_OLD_DATA;
  }
}

function yearOfBrowser(browser: string): number {
  const firstVersions = FIRST_VERSIONS.find(([name]) => name.test(browser))?.[1];
  const version = Number.parseFloat(browser.split(" ")[1] ?? "") || Infinity;
  const reached = firstVersions?.filter((first) => first <= version).length ?? YEARS.length;
  return reached === YEARS.length ? Infinity : (YEARS[reached - 1] ?? 2009);
}

/** The newest edition that every listed browser has, as a year. */
export function browserYearOf(source: Source): number {
  return importsNode(source) ? Infinity : Math.min(...browsersFrom(folderOf(source)).map(yearOfBrowser));
}

export function mayRunInBrowser(source: Source): boolean {
  if (importsNode(source)) return false;
  const folder = folderOf(source);
  return (
    source.kind !== "plain" ||
    valueAt(manifestsFrom(folder)[0]?.json, "browser") !== undefined ||
    CLIENT_PACKAGES.some((name) => dependsOn(folder, name)) ||
    compilerOptionsOf(source).some((options) => hasLib(source, options, "dom") && !nodeTypesOf(source, options)) ||
    browsersFrom(folder).some((browser) => !browser.startsWith("node "))
  );
}
