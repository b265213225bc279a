import fs from "node:fs";
import path from "node:path";
import { measureDepth } from "./depth.mjs";
import { newErrors } from "./edits.mjs";
import { faultsOf, reportsOnFixes } from "./fix-faults.mjs";
import { createLinter } from "./linter.mjs";
import { copyOf, filesOf, originalOf } from "./packages.mjs";
import { PROFILES, SETTINGS } from "./profiles.mjs";

/** Makes a fresh copy of a package and fixes it. It returns the first pass's reports, and what went wrong. */
export function fixPackage(name, profile) {
  const folder = copyOf(name, profile);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(originalOf(name), folder, { recursive: true });

  const linter = createLinter(name, folder, SETTINGS[profile]);
  const files = filesOf(name).map((file) => ({ file, ...fixFile(linter, path.join(folder, file), profile) }));
  // Written last, so that every file is linted against the types of the original.
  for (const { file, output } of files.filter(({ output }) => output))
    fs.writeFileSync(path.join(folder, file), output);

  return {
    reports: files.flatMap(({ file, reports }) => reports.map((report) => ({ ...report, file: `${name}/${file}` }))),
    faults: files.flatMap(({ file, faults }) => faults.map((fault) => `${file}: ${fault}`)),
    depths: files.flatMap(({ file, depth }) => (depth ? [{ ...depth, file: `${name}/${file}` }] : [])),
  };
}

function fixFile(linter, file, profile) {
  const text = fs.readFileSync(file, "utf8");
  let run;
  try {
    run = linter.fix(file, text, PROFILES[profile]);
  } catch (error) {
    return { reports: [], faults: [`crash: ${error.stack}`] };
  }

  const { output, passes } = run;
  const faults = faultsOf(passes);
  const reports = passes[0].messages.map(summary);
  if (passes.at(-1).messages.some(({ fatal }) => fatal)) return { output, reports, faults };

  if (profile !== "unsafe") faults.push(...reportsOnFixes(passes));
  if (output !== text) {
    const errors = linter.errorsIn(file, output);
    const added = errors.length > 0 ? newErrors(linter.errorsIn(file, text), errors) : [];
    faults.push(...added.map(({ message }) => `a new error, ${message}`));
  }
  const depth = profile === "control-flow" ? measureDepth(linter, file, passes) : undefined;
  return { output: output === text ? undefined : output, reports, faults, depth };
}

function summary({ ruleId, line, column, message, fix, suggestions }) {
  const offer = suggestions?.length ? "suggestion" : "none";
  return { rule: String(ruleId).replace("clean-exit/", ""), line, column, message, offer: fix ? "fix" : offer };
}
