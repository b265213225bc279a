import type { TSESTree } from "@typescript-eslint/utils";
import { annotated } from "../../../edit/attach-comments";
import { code, commentText, excerptOf, expression, fits, ifStatement, type Text } from "../../../edit/code";
import { replaceStatements } from "../../../edit/declarations";
import type { Edit } from "../../../edit/edits";
import { commentsIn } from "../../../syntax/comments";
import { indentAt } from "../../../syntax/lines";
import { contains, type Node } from "../../../syntax/nodes";
import { Precedence } from "../../../syntax/precedence";
import { isGlobal } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { resultOf, type ArmResults } from "../detect/arm-results";
import { endsInExit } from "../detect/dispatch";
import { isNeverCheck } from "../detect/readability";
import { loneDeclarator } from "../plan/assigned-variable";
import type { Arms } from "./entries";
import type { Lookup } from "./lookup";

/** Puts a lookup in place of a dispatch. The default stays there, as it was written. */
export function writeSite(source: Source, arms: Arms, lookup: Lookup, neverUses: readonly Node[]): Edit {
  const site = new Site(source, arms, lookup, neverUses);
  const body = site.asOneStatement() ?? site.asBranches();
  const { head } = arms.column.outcome.dispatch;
  const { above, after } = arms.notes.of(head);
  const remarks = [...above, ...after].map((comment) => commentText(source, comment));
  const first = site.absorbed ?? head;
  return replaceStatements(source, first, [first.range[0], arms.range[1]], [...remarks, ...lookup.setup, ...body]);
}

class Site {
  /** The `let` above the dispatch, if it has become the `const` that takes the result. */
  absorbed: Node | undefined;
  private readonly outcome: ArmResults;
  private readonly rest: readonly TSESTree.Statement[];
  private readonly casts: readonly Edit[];

  constructor(
    private readonly source: Source,
    private readonly arms: Arms,
    private readonly lookup: Lookup,
    neverUses: readonly Node[],
  ) {
    this.outcome = arms.column.outcome;
    const { dispatch, movedDefault } = this.outcome;
    const isSpent = (statement: Node): boolean =>
      neverUses.length > 0 &&
      statement.type === "ExpressionStatement" &&
      isNeverCheck(statement) &&
      !this.isRemarkedOn(statement);
    this.rest = movedDefault ? [] : (dispatch.fallback?.body ?? []).filter((statement) => !isSpent(statement));
    this.casts = neverUses.map((use) => castToNever(source, use));
  }

  /** The forms that need no `if`. */
  asOneStatement(): Text[] | undefined {
    const { check, result, optional } = this.lookup;
    const { mode, leaves, isLast, dispatch, movedDefault } = this.outcome;
    const remarks =
      dispatch.fallback && !movedDefault ? this.arms.remarksOf(dispatch.fallback) : { above: [], after: [] };
    const finish = (value: Text): Text[] => {
      const [first = "", ...others] = this.finish(value, true);
      return [...annotated(this.source, first, remarks), ...others];
    };
    if (!check) return finish(result);
    if (this.arms.column.awaiting !== "none" || mode === "throw") return undefined;
    const isIdle = this.rest.length === 0;
    if (mode === "effect") return isIdle && optional && (isLast || !leaves) ? finish(optional) : undefined;

    const [only, another] = this.rest;
    const value = only && !another ? resultOf(this.source, this.outcome, only) : undefined;
    const isBare = mode === "return" && (only ? only.type === "ReturnStatement" && !only.argument && !another : isLast);
    if (!value && !isBare) return undefined;
    const excerpt = value && excerptOf(this.source, value);
    if (only && commentsIn(this.source, only.range).some(({ range }) => !excerpt || !contains(excerpt.range, range))) {
      return undefined;
    }
    if (optional && (!value || isGlobal(this.source, value, "undefined"))) return finish(optional);
    const fallback = (needed: number): Text =>
      excerpt ? expression(this.source, excerpt, needed, this.casts) : "undefined";
    const coalesced =
      optional && this.lookup.coalesces ? code`${optional} ?? ${fallback(Precedence.bitwise)}` : undefined;
    if (coalesced && this.fits(coalesced)) return finish(coalesced);
    const chosen = code`${check.found} ? ${result} : ${fallback(Precedence.conditional)}`;
    return this.fits(chosen) && value?.type !== "ConditionalExpression"
      ? [...check.prelude, ...finish(chosen)]
      : undefined;
  }

  asBranches(): Text[] {
    const { source, rest } = this;
    const { check, result } = this.lookup;
    const { mode, leaves, isLast, dispatch } = this.outcome;
    const { prelude = [], found = "", missing = "" } = check ?? {};
    const tail = dispatch.fallback ? this.arms.tailOf(dispatch.fallback) : [];
    const otherwise = [...this.arms.statements(rest, this.casts), ...tail];
    const endsInOwnExit = leaves && (mode !== "effect" || !isLast);
    // Out of their braces, a declaration could clash, and an opening bracket could continue the line above.
    const canStandBare = rest.every(
      ({ type, range }) => type.endsWith("Statement") && /\w/.test(source.text.charAt(range[0])),
    );
    const isGuard = endsInExit(rest) && (!endsInOwnExit || !canStandBare || rest.at(-1)?.type === "ThrowStatement");
    if (isGuard) return [...prelude, ifStatement(source, missing, otherwise), ...this.finish(result, true)];

    const taken = this.finish(result, false);
    if (rest.length > 0 && !(endsInOwnExit && canStandBare)) {
      return [...prelude, ifStatement(source, found, taken, otherwise)];
    }
    const end = mode === "return" && isLast && rest.length === 0 ? [`return undefined${styleOf(source).semi}`] : [];
    return [...prelude, ifStatement(source, found, taken), ...otherwise, ...end];
  }

  /** The statements that do with a result what the arms did. `isCertain` says that no path goes around them. */
  private finish(value: Text, isCertain: boolean): Text[] {
    const { mode, leaves, isLast, assignment } = this.outcome;
    const { semi } = styleOf(this.source);
    const result = this.arms.column.awaiting === "none" ? value : code`await ${value}`;
    if (mode === "effect") return [code`${result}${semi}`, ...(leaves && !isLast ? [`return${semi}`] : [])];
    if (!assignment) return [code`${mode} ${result}${semi}`];
    const declarator = isCertain ? loneDeclarator(this.source, this.outcome) : undefined;
    this.absorbed = declarator?.parent;
    if (this.lookup.fillsTarget) return [];
    const { code: text } = this.source;
    const target = declarator ? `const ${text.getText(declarator.id)}` : text.getText(assignment.left);
    return [code`${target} ${assignment.operator} ${result}${semi}`];
  }

  private fits(value: Text): boolean {
    const { dispatch, assignment } = this.outcome;
    const target = assignment ? `${this.source.code.getText(assignment.left)} =` : "return";
    return fits(this.source, code`${target} ${value};`, indentAt(this.source, dispatch.head.range[0]));
  }

  private isRemarkedOn(statement: Node): boolean {
    const { above, after } = this.arms.notes.of(statement);
    return above.length + after.length + commentsIn(this.source, statement.range).length > 0;
  }
}

function castToNever(source: Source, use: Node): Edit {
  const text = source.code.getText(use);
  const { parent } = use;
  if (parent?.type === "TSSatisfiesExpression") return { range: parent.range, text };
  if (parent?.type === "Property" && parent.shorthand) return { range: use.range, text: `${text}: ${text} as never` };
  const isLoose = /^((Call|New)Expression|VariableDeclarator|ReturnStatement|Property)$/.test(parent?.type ?? "");
  return { range: use.range, text: isLoose ? `${text} as never` : `(${text} as never)` };
}
