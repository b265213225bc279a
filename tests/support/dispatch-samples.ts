// Short ways to write the samples of the dispatch rules.

/** Calls with each key of `switchOn`, and with some that an object literal would wrongly answer to. */
export const LETTERS = '[["a"], ["b"], ["c"], ["z"], ["constructor"], ["__proto__"], [["a"]], [undefined]]';

/** A switch with the cases "a", "b" and "c" and, if there is a fourth body, a default. It fits a function's body. */
export function switchOn(selector: string, bodies: string[], labels = ['"a"', '"b"', '"c"']): string {
  const clauses = bodies.map((body, at) => `    ${labels[at] ? `case ${labels[at]}` : "default"}:\n      ${body}\n`);
  return `  switch (${selector}) {\n${clauses.join("")}  }`;
}

export const returning = (...values: string[]) => values.map((value) => `return ${value};`);
export const breaking = (...statements: string[]) => statements.map((statement) => `${statement};\n      break;`);

/** The switch on `key` that returns 1, 2, 3 or else 0. */
export const NUMBERS = switchOn("key", returning("1", "2", "3", "0"));

export const subjectOf = (body: string, signature = "(key)") => `export function subject${signature} {\n${body}\n}\n`;
