import plugin from "eslint-plugin-clean-exit";
import { percent, table } from "../../scripts/table.mjs";

export function reportTable(reports) {
  const rows = Object.keys(plugin.rules).map((rule) => {
    const own = reports.filter((report) => report.rule === rule);
    const counts = ["fix", "suggestion", "none"].map((kind) => own.filter(({ offer }) => offer === kind).length);
    return [rule, own.length, ...counts];
  });
  return table(
    ["Rule", "Reports", "Autofix", "Suggestion", "Neither"],
    rows.filter(([, count]) => count > 0),
  );
}

/** The shares of the work that the rules do for the user, each with the least that the whole corpus must show. */
export function sharesOf(resultsOf) {
  const depths = resultsOf("control-flow").flatMap((result) => result.depths);
  const sum = (key) => depths.reduce((total, depth) => total + depth[key], 0);
  return [
    { title: "Functions over 3 deep that `--fix` brings within 3", part: sum("fixed"), of: sum("deep"), floor: 0.3 },
    {
      title: "Those fixed, or with a suggestion that compiles",
      part: sum("fixed") + sum("suggested"),
      of: sum("deep"),
      floor: 0.7,
    },
  ];
}

export function shareTable(shares) {
  const rows = shares
    .filter(({ of }) => of > 0)
    .map(({ title, part, of, floor }) => [title, `${part} of ${of}`, percent(part / of), percent(floor)]);
  return table(["Measure", "Count", "Share", "Floor"], rows);
}
