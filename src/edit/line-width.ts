// How wide a line that a fix writes may be, and how a wrapped call ends: as the project's formatter has it, or else as the file does.
import path from "node:path";
import { briefly, folderOf, foldersFrom, namesIn, textIn, valueAt } from "../semantics/project/disk";
import { manifestIn } from "../semantics/project/packages";
import { perSource, type Source } from "../syntax/source";

/** Whether `line` is one line that fits the file, with `taken` more columns of other code on it. */
export function fitsLine(source: Source, line: string, taken = 0): boolean {
  if (line.includes("\n")) return false;
  if (line.length + taken < ALWAYS_FITS) return true;
  const { width, tab } = marginOf(source);
  return line.replaceAll("\t", tab).length + taken <= width;
}

/** As `fitsLine`, but a width that is only guessed from short lines allows 100 columns. For an edit that cannot wrap. */
export function mayFitLine(source: Source, line: string): boolean {
  return fitsLine(source, line, marginOf(source).isStated ? 0 : Math.min(0, lineWidthOf(source) - 100));
}

export function lineWidthOf(source: Source): number {
  return marginOf(source).width;
}

/** Whether wrapped arguments and parameters end without a comma, even if objects and arrays have one. */
export function omitsCommaInCalls(source: Source): boolean {
  return callCommasOf(source).areOmitted;
}

const callCommasOf = perSource((source) => {
  if (/,\r?\n[ \t]*\)/.test(source.text)) return { areOmitted: false };
  const isStated = /trailingCommas?\W+(es5|none)/.test(formatterSettingsIn(folderOf(source)));
  // Two arguments on lines of their own, and then the bracket.
  return { areOmitted: isStated || /,\r?\n.*\S\r?\n[ \t]*\)/.test(source.text) };
});

const ALWAYS_FITS = 50;
const USUAL_WIDTHS = [80, 100, 120];
const SAMPLE_LINES = 400;

const marginOf = perSource((source): { width: number; tab: string; isStated: boolean } => {
  const settings = formatterSettingsIn(folderOf(source));
  const numberAfter = (key: RegExp): number | undefined => Number(key.exec(settings)?.[1]) || undefined;
  const tab = " ".repeat(Math.min(8, numberAfter(/(?:tabWidth|indentWidth|tab_width|indent_size)\W+(\d+)/) ?? 2));
  const stated = numberAfter(/(?:printWidth|lineWidth|max_line_length)\W+(\d+)/);
  return { tab, width: stated ?? widthOfLines(source, tab), isStated: stated !== undefined };
});

/** Comments, imports, templates and lines that end in a string are left out, as no formatter wraps those. */
function widthOfLines({ code }: Source, tab: string): number {
  const widths = code.lines
    .slice(0, SAMPLE_LINES)
    .filter((line) => line.length > 40 && !/^\s*(\/?\*|\/\/|import )|["'`]\W*$|\$\{/.test(line))
    .map((line) => line.replaceAll("\t", tab).length);
  const suits = (limit: number): boolean => widths.filter((width) => width > limit).length <= widths.length / 25;
  return USUAL_WIDTHS.find(suits) ?? 120;
}

const FORMATTERS: readonly (readonly [file: RegExp, defaultWidth: number])[] = [
  [/^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/, 80],
  [/^biome\.jsonc?$/, 80],
  [/^(\.oxfmtrc\.jsonc?|oxfmt\.config\.\w+)$/, 100],
  [/^\.?dprint\.jsonc?$/, 120],
];

/** `"extends": […]`, `...base`, an import, or nothing but the name of a package. */
const BUILDS_ON_ANOTHER =
  /\bextends\b|\.\.\.\w|\brequire\(|(^|\n)(import|export)\s(?!type).*\bfrom\b|^\s*["'][^"']*["']\s*$/;

/**
 * The text of the nearest formatter config, then of `.editorconfig`, then the formatter's default, so that the first
 * match of a key holds. A config may be a program, which is not run. One that builds on another has no known default.
 */
const formatterSettingsIn = briefly((start): string => {
  const folders = foldersFrom(start);
  const editorConfig = folders.map((folder) => textIn(folder, ".editorconfig") ?? "").flatMap(sectionsForScripts);
  const [text = "", width] = folders.map(formatterIn).find(Boolean) ?? [];
  const isWhole = width && !BUILDS_ON_ANOTHER.test(text);
  const own = text.split(/\boverrides\b/)[0]?.replace(/^\s*(\/\/|#).*/gm, "");
  return [own, ...editorConfig, isWhole ? `printWidth: ${width}` : ""].join("\n");
});

function formatterIn(folder: string): [text: string, defaultWidth: number] | undefined {
  const inManifest = valueAt(manifestIn(folder)?.json, "prettier");
  if (inManifest) return [JSON.stringify(inManifest), 80];
  const names = [...namesIn(folder)];
  const [file, width = 0] = FORMATTERS.find(([pattern]) => names.some((name) => pattern.test(name))) ?? [];
  const name = names.find((one) => file?.test(one));
  return name ? [configText(folder, name), width] : undefined;
}

/** A config that only exports another file of the project is that file. */
function configText(folder: string, name: string): string {
  const text = textIn(folder, name) ?? "";
  const [, other] =
    /^\s*(?:export \{ ?default ?\} from |module\.exports = require\()["'](\.[^"']+)["'][);\s]*$/.exec(text) ?? [];
  const file = other && path.join(folder, other);
  return (file && textIn(path.dirname(file), path.basename(file))) ?? text;
}

/** The sections for every file or for scripts. A later section wins, so it comes first. */
function sectionsForScripts(editorConfig: string): string[] {
  const sections = editorConfig.replace(/^\s*[#;].*/gm, "").split(/^(?=\[)/m);
  return sections.filter((section) => /^\[(\*+\]|\*.*\b[jt]s\b)/.test(section)).reverse();
}
