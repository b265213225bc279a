// Holds the reports of the resource rules against the list in resource-reports.txt, so that any change shows.
import fs from "node:fs";
import { surplus } from "./edits.mjs";

const LIST = new URL("resource-reports.txt", import.meta.url);
const RESOURCE_RULE = /dispose|cleanup|using/;

function linesOf({ name, profile, reports }) {
  return reports
    .filter(({ rule }) => RESOURCE_RULE.test(rule))
    .map(
      ({ file, line, rule, offer }) => `${profile} ${name} ${file.slice(name.length + 1)}:${line} ${rule} [${offer}]`,
    );
}

/** `recommended` and `unsafe` would only repeat what `strict` says. */
const isListed = ({ profile }) => profile === "strict" || profile === "node-24";

const listedLines = () => fs.readFileSync(LIST, "utf8").split(/\r?\n/).filter(Boolean);
const belongsTo = (line, { profile, name }) => line.startsWith(`${profile} ${name} `);

/** Renews the lines of the packages and profiles that were run. */
export function writeResourceReports(results) {
  const kept = listedLines().filter((line) => !results.some((result) => belongsTo(line, result)));
  const lines = [...kept, ...results.filter(isListed).flatMap(linesOf)];
  fs.writeFileSync(LIST, `${lines.sort(new Intl.Collator("en", { numeric: true }).compare).join("\n")}\n`);
}

/** How the reports on one package with one profile differ from the list, as sentences. */
export function changedResourceReports(result) {
  if (!isListed(result)) return [];
  const [listed, found] = [listedLines().filter((line) => belongsTo(line, result)), linesOf(result)];
  return [
    ...surplus(found, listed).map((line) => `a listed report is gone: ${line}`),
    ...surplus(listed, found).map((line) => `a report is not listed: ${line}`),
  ];
}
