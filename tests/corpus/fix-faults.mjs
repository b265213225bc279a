// What can be wrong with one run of `--fix` on one file, as sentences.
import { surplus, withoutOverlaps } from "./edits.mjs";

const STYLE_RULE = /\/(prefer-|no-loop-invariant)/;

export function faultsOf(passes) {
  const [first, last] = [passes[0], passes.at(-1)];
  const fatal = last.messages.find((message) => message.fatal);
  if (fatal) return [`line ${fatal.line} does not parse: ${fatal.message}`];

  const unsettled = last.messages.filter(({ fix }) => fix);
  const editless = last.messages.filter(
    ({ ruleId, fix, suggestions }) => STYLE_RULE.test(ruleId) && !fix && !suggestions?.length,
  );
  const [before, after] = [first, last].map(({ comments }) => comments.map((text) => text.replace(/\s+/g, " ").trim()));
  return [
    ...unsettled.map(({ ruleId, line }) => `line ${line}: ${ruleId} still has a fix after one run`),
    ...editless.map(({ ruleId, line }) => `line ${line}: ${ruleId} reports a matter of style, and has no edit`),
    ...surplus(after, before).map((comment) => `a comment is lost: ${comment.slice(0, 80)}`),
  ];
}

/**
 * The reports that one rule makes on text that another rule's fix wrote, and that the text it replaced did not have.
 * One that has a fix is left out: it is the next step of the same run, and `faultsOf` sees to it that the run ends.
 */
export function reportsOnFixes(passes) {
  return passes.slice(1).flatMap((next, index) => {
    const previous = passes[index];
    const [reportsBefore, reportsAfter] = [previous, next].map(reportsByRange);
    let shift = 0;
    return withoutOverlaps(previous.messages.filter(({ fix }) => fix)).flatMap(({ ruleId: writer, fix, line }) => {
      const [start, end] = fix.range;
      const written = reportsAfter(start + shift, start + shift + fix.text.length);
      shift += fix.text.length - (end - start);
      const replaced = reportsBefore(start, end);
      // Lifting the outermost `if` of a tower can leave two lower towers, which is no new nesting.
      const hadTower = replaced.some(isTower);
      const lasting = written.filter(
        (report) => report.ruleId !== writer && !report.fix && !(hadTower && isTower(report)),
      );
      return surplus(replaced, lasting, ({ ruleId }) => ruleId).map(
        ({ ruleId, message }) =>
          `${ruleId} reports what ${writer} wrote in pass ${index + 1} at line ${line}: ${message}`,
      );
    });
  });
}

const isTower = ({ ruleId }) => ruleId === "clean-exit/max-conditional-depth";

function reportsByRange({ text, messages }) {
  const lineStarts = [0, ...[...text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)].map((end) => end.index + end[0].length)];
  const offsetOf = ({ line, column }) => lineStarts[line - 1] + column - 1;
  return (start, end) => messages.filter((message) => offsetOf(message) >= start && offsetOf(message) < end);
}
