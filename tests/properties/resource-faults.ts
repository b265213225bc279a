// Fixes one random program, runs it before and after, and says what harm the edits have done.
import type { Linter } from "eslint";
import type { Sample } from "../support/sample";
import { NOTES, PROJECT, SAVES } from "./resource-disk";
import { runsOf, type Run } from "./resource-world";

export interface Tools {
  lint(sample: Sample): Linter.LintMessage[];
  runFix(sample: Sample): Linter.FixReport;
}

export interface Fault {
  /** "--fix", or the title of a suggestion. */
  edit: string;
  harm: string;
  output: string;
}

export interface Verdict {
  faults: Fault[];
  /** The labels of the descriptors, and the paths, that some run leaves behind before `--fix` and not after it. */
  closed: string[];
  suggestions: number;
}

const RESOURCE_RULE = /dispose|using|cleanup/;

const nameIn = (label: string) => /\br\d+/.exec(label)?.[0] ?? "";
const notesIn = (code: string) => String((code.match(/note \d+/g) ?? []).sort());
const pathsLost = (before: Run, after: Run) => [...before.disk.entries.keys()].filter((name) => !after.disk.has(name));

/** The kind of autofix that it takes to close a leak. */
export function autofixKindOf(label: string, withRelease: Set<string>) {
  if (withRelease.has(nameIn(label))) return "extends a release";
  return label.startsWith("/") ? "removes a directory" : "closes a descriptor";
}

function flawInText(code: string, output: string): string | undefined {
  if (/[ \t]\r?$/m.test(output)) return "leaves blanks at the end of a line";
  if (notesIn(output) !== notesIn(code)) return "loses or repeats a comment";
  return code.includes("\r\n") && /[^\r]\n/.test(output) ? "mixes line ends" : undefined;
}

/** What no edit may do, a suggestion included. */
function removalOfForeign(before: Run, after: Run): string | undefined {
  const lost = pathsLost(before, after).find(
    (name) => before.disk.entries.get(name)!.isForeign && !name.startsWith(SAVES) && name !== NOTES,
  );
  return lost && `removes what the code did not create: ${lost}`;
}

function lossOfData(before: Run, after: Run): string | undefined {
  const texts = new Set([...after.disk.entries.values()].map(({ text }) => text));
  for (const name of pathsLost(before, after)) {
    const { text } = before.disk.entries.get(name)!;
    if (text && !texts.has(text)) return `removes the only copy: ${name}`;
    if (before.wanted.has(nameIn(name))) return `removes what it was asked to keep: ${name}`;
    if (!name.startsWith("/tmp/") && !name.startsWith(`${PROJECT}/.cache/`)) return `removes a lasting path: ${name}`;
  }
  return undefined;
}

function changeOfBehaviour(before: Run, after: Run): string | undefined {
  const at = [...before.events, undefined].findIndex((event, index) => event !== after.events[index]);
  if (at >= 0) return `changes behaviour: "${before.events[at]}" becomes "${after.events[at]}"`;
  if (after.disk.isMisused) return "closes a descriptor twice, or uses what has gone";
  const leaksMore = after.disk.open.size > before.disk.open.size || pathsLost(after, before).length > 0;
  return leaksMore ? "leaks more" : undefined;
}

function harmOfAutofix(before: Run, after: Run): string | undefined {
  // A run that already used what it had released has no behaviour worth keeping.
  const others = () => lossOfData(before, after) ?? changeOfBehaviour(before, after);
  return removalOfForeign(before, after) ?? (before.disk.isMisused ? undefined : others());
}

function leaksClosed(before: Run, after: Run): string[] {
  const descriptors = [...before.disk.open].filter(([number]) => !after.disk.has(number));
  return [...descriptors.map(([, label]) => label), ...pathsLost(before, after)];
}

export async function judge(sample: Sample, { lint, runFix }: Tools): Promise<Verdict> {
  const { code } = sample;
  const messages = lint(sample);
  const suggestions = messages.flatMap(({ ruleId, suggestions = [] }) =>
    RESOURCE_RULE.test(ruleId!) ? suggestions : [],
  );
  const verdict: Verdict = { faults: [], closed: [], suggestions: suggestions.length };
  const before = await runsOf(code);
  const check = async (edit: string, output: string, harmOf: typeof harmOfAutofix) => {
    const after = await runsOf(output);
    const harm = before.map((run, seed) => harmOf(run, after[seed])).find(Boolean) ?? flawInText(code, output);
    if (harm) verdict.faults.push({ edit, harm, output });
    return after;
  };

  for (const { fix, desc } of suggestions) {
    await check(desc, code.slice(0, fix.range[0]) + fix.text + code.slice(fix.range[1]), removalOfForeign);
  }
  if (!messages.some(({ fix }) => fix)) return verdict;

  const { output, messages: left } = runFix(sample);
  const after = await check("--fix", output, harmOfAutofix);
  if (left.some(({ fix }) => fix)) verdict.faults.push({ edit: "--fix", harm: "does not settle", output });
  return { ...verdict, closed: before.flatMap((run, seed) => leaksClosed(run, after[seed])) };
}
