// Where a fault can be planted. A site is the keyword to blank out, and the lines on which a report counts as finding it.

const DECLARED_VOID = /@returns? \{(Promise<)?void\b|^: (Promise<)?void\b/;

/** The text that declares a function's result: its annotation, or else the comment above it. */
function declarationOf(code, fn) {
  if (fn.returnType) return code.getText(fn.returnType);
  let node = fn;
  while (/^(Variable|Method|Property|Export|Assignment|ExpressionStatement)/.test(node.parent.type)) node = node.parent;
  return [fn.parent, node].map((one) => code.getCommentsBefore(one).at(-1)?.value).join();
}

/** The `return` of a function's last statement. Where no caller gets a value from it, taking it out plants no fault. */
function forgottenReturn(code, node) {
  const fn = node.parent.parent;
  const value = node.argument && code.getText(node.argument);
  if (
    !value ||
    /^(undefined\b|void\b|(\w*[cC]allback|resolve|reject)\()/.test(value) ||
    DECLARED_VOID.test(declarationOf(code, fn))
  )
    return undefined;
  // As a statement, these would be read as a block or a declaration.
  if (/^(\{|function\b|class\b|async function\b)/.test(value)) return undefined;
  const first = fn.parent.type === "MethodDefinition" ? fn.parent : fn;
  return { range: code.getFirstToken(node).range, lines: [first.loc.start.line, fn.body.loc.start.line] };
}

/** The `break` that ends a case with code in it. */
function missingBreak(code, node) {
  const clause = node.parent.type === "SwitchCase" ? node.parent : node.parent.parent;
  const next = clause.parent.cases[clause.parent.cases.indexOf(clause) + 1];
  if (!next || node.label || (node.parent.consequent ?? node.parent.body).length === 1) return undefined;
  return { range: code.getFirstToken(node).range, lines: [next.loc.start.line, next.loc.start.line] };
}

export const FAULTS = {
  "Forgotten returns": {
    rule: "consistent-return",
    selector: ":function > BlockStatement > ReturnStatement:last-child",
    siteAt: forgottenReturn,
  },
  "Missing breaks": {
    rule: "no-fallthrough",
    selector: "SwitchCase > BreakStatement:last-child, SwitchCase > BlockStatement > BreakStatement:last-child",
    siteAt: missingBreak,
  },
};
