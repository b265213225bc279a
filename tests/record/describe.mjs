// The text of a record: each report under the name of its input, and each edit as the lines before and after it.

const quoted = (mark, text) => text.replace(/^/gm, `  ${mark} `);

function describeEdit(text, { range: [start, end], text: replacement }) {
  const lineStart = text.slice(0, start).lastIndexOf("\n") + 1;
  const rest = /.*/.exec(text.slice(end))[0];
  const head = text.slice(lineStart, start);
  return `${quoted("<", head + text.slice(start, end) + rest)}\n${quoted(">", head + replacement + rest)}\n`;
}

export function describeReports({ title, text }, messages) {
  // ESLint's ranges do not count a byte order mark.
  const code = text.replace(/^\uFEFF/, "");
  const entries = messages.map(({ ruleId, messageId, message, line, column, endLine, endColumn, fix, suggestions }) => {
    const edits = [
      ...(fix ? [["fix", fix]] : []),
      ...(suggestions ?? []).map((one) => [`suggestion ${one.messageId}: ${one.desc}`, one.fix]),
    ];
    return [
      `report ${title} ${line}:${column}-${endLine}:${endColumn} ${ruleId} ${messageId}\n`,
      `  message: ${message}\n`,
      ...edits.map(([heading, edit]) => `  ${heading}\n${describeEdit(code, edit)}`),
    ].join("");
  });
  return entries.join("");
}
