// Puts a lookup in place of a dispatch. The default stays there, as it was written.
import type { TSESTree } from "@typescript-eslint/utils";
import { annotated, type Remarks } from "../../../edit/attach-comments";
import {
  bracketed,
  code,
  commentText,
  excerptOf,
  expression,
  fits,
  ifStatement,
  oneLineOr,
  parenthesised,
  unwrapped,
  withBlock,
  type Text,
} from "../../../edit/code";
import { replaceStatements } from "../../../edit/declarations";
import type { Edit } from "../../../edit/edits";
import { variableAt } from "../../../semantics/access-paths";
import { commentsIn } from "../../../syntax/comments";
import { indentAt } from "../../../syntax/lines";
import { contains, type Node } from "../../../syntax/nodes";
import { Precedence } from "../../../syntax/precedence";
import { isGlobal } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { resultOf, type ArmResults } from "../detect/arm-results";
import { endsInExit } from "../detect/dispatch";
import { loneDeclarator, NAMES_A_MISS } from "../plan/assigned-variable";
import type { SiteForm } from "../plan/worth";
import { NO_REMARKS, type ArmComments } from "./arm-comments";
import { asArrowBody } from "./arrow-body";
import { assigned, type Lookup } from "./lookup";

export function writeSite(
  source: Source,
  outcome: ArmResults,
  comments: ArmComments,
  lookup: Lookup,
): { edit: Edit; form: SiteForm } {
  const site = new Site(source, outcome, comments, lookup);
  const body = site.asOneStatement() ?? site.asBranches();
  const { head } = outcome.dispatch;
  const { above, after } = comments.notes.of(head);
  const remarks = [...above, ...after].map((comment) => commentText(source, comment));
  const first = site.absorbed ?? head;
  const [, end] = (site.returned ?? comments).range;
  const replacement = [source, first, [first.range[0], end], [...remarks, ...lookup.setup, ...body]] as const;
  const edit = asArrowBody(...replacement) ?? replaceStatements(...replacement);
  return { edit, form: site.form };
}

/** Out of their braces, a declaration could clash, and an opening bracket could continue the line above. */
export const canStandBare = (source: Source, statements: readonly Node[]): boolean =>
  statements.every(({ type, range }) => type.endsWith("Statement") && /\w/.test(source.text.charAt(range[0])));

class Site {
  form: SiteForm = "inline";
  /** The `let` above the dispatch, if it has become the declaration that takes the result. */
  absorbed: Node | undefined;
  /** The `return` below the dispatch, if it now gives the result itself. */
  returned: Node | undefined;
  /** The default, if it is still to be written. */
  private readonly rest: readonly TSESTree.Statement[];

  constructor(
    private readonly source: Source,
    private readonly outcome: ArmResults,
    private readonly comments: ArmComments,
    private readonly lookup: Lookup,
  ) {
    this.rest = lookup.hasDefault ? [] : (outcome.dispatch.fallback?.body ?? []);
  }

  /** The forms that need no `if`. */
  asOneStatement(): Text[] | undefined {
    const { source, rest } = this;
    const { check, hit, optional, coalesces } = this.lookup;
    const { mode, leaves, isLast, dispatch, movedDefault } = this.outcome;
    const { fallback } = dispatch;
    const remarks = fallback && !movedDefault ? this.comments.remarksOf(fallback) : NO_REMARKS;
    const finish = (given: Lookup["hit"]): Text[] => {
      const [first = "", ...others] = this.finish(given, true);
      return [...annotated(source, first, remarks), ...others];
    };
    if (!check) return finish(hit);
    // Above the whole lookup, `// Should not happen.` would no longer be about the default.
    const namesMiss = remarks.above.some(({ value }) => NAMES_A_MISS.test(value) && !/\w\(/.test(value));
    if (remarks.above.length > 0 && rest.length > 0 && !namesMiss) return this.withRemarkedDefault(remarks);
    if (!("result" in hit) || mode === "throw") return undefined;
    if (mode === "effect") {
      return rest.length === 0 && optional && (isLast || !leaves) ? finish({ result: optional }) : undefined;
    }

    const [only, another] = rest;
    const declarator = only ? undefined : loneDeclarator(source, this.outcome)?.declarator;
    const value = only && !another ? resultOf(source, this.outcome, only) : (declarator?.init ?? undefined);
    const returnsNothing =
      mode === "return" && (only ? only.type === "ReturnStatement" && !only.argument && !another : isLast);
    if (!value && !returnsNothing && !declarator) return this.asUpdate(finish);
    const excerpt = value && excerptOf(source, value);
    if (only && commentsIn(source, only.range).some(({ range }) => !excerpt || !contains(excerpt.range, range))) {
      return undefined;
    }
    if (optional && (!value || isGlobal(source, value, "undefined"))) return finish({ result: optional });
    const pair = [unwrapped(hit.result), value && source.code.getText(value)].join();
    const isTest = check.prelude.length === 0 && /^(true,false|false,true)$/.test(pair);
    if (isTest) return finish({ result: pair.startsWith("true") ? check.found : check.missing });

    const otherwise = (needed: number): Text =>
      excerpt ? expression(source, excerpt, value.type === "TSAsExpression" ? Infinity : needed) : "undefined";
    const coalesced = optional && coalesces ? code`${optional} ?? ${otherwise(Precedence.bitwise)}` : undefined;
    if (coalesced && this.fits(coalesced)) return finish({ result: coalesced });
    const wraps =
      coalesced &&
      optional &&
      this.fits(optional) &&
      this.fits(otherwise(0)) &&
      value?.type !== "ConditionalExpression";
    if (wraps && mode === "return") {
      return finish({
        result: parenthesised(source, { operator: "??", operands: [optional, otherwise(Precedence.bitwise)] }),
      });
    }
    const chosen = code`${check.found} ? ${hit.result} : ${otherwise(Precedence.conditional)}`;
    const { eol, indent: level } = styleOf(source);
    const broken: Text = /^\w+$/.test(unwrapped(check.found))
      ? (indent) =>
          [check.found, code`? ${hit.result}`, code`: ${otherwise(Precedence.conditional)}`]
            .map((part) => unwrapped(part))
            .join(eol + indent + level)
      : chosen;
    const isPlain =
      !coalesced && this.fits(chosen) && !/ \? |^yield/.test(`${unwrapped(hit.result)} ${unwrapped(otherwise(0))}`);
    if (check.prelude.length > 0) this.form = "branch";
    return isPlain ? [...check.prelude, ...finish({ result: oneLineOr(source, chosen, broken) })] : undefined;
  }

  /** A `return` of the lookup, with the default and its comments on lines of their own after the `??`. */
  private withRemarkedDefault(remarks: Remarks): Text[] | undefined {
    const { source } = this;
    const { optional, coalesces } = this.lookup;
    const [only, another] = this.rest;
    const value = this.outcome.mode === "return" && only && !another && resultOf(source, this.outcome, only);
    if (!value || !optional || !coalesces || commentsIn(source, only.range).length > 0) return undefined;
    const otherwise = annotated(source, expression(source, excerptOf(source, value), Precedence.bitwise), remarks);
    return this.finish({ result: bracketed(source, "()", [code`${optional} ??`, ...otherwise]) }, true);
  }

  /** `size = SIZES.get(name) ?? size`, where a miss leaves a variable of the function as it is. */
  private asUpdate(finish: (hit: Lookup["hit"]) => Text[]): Text[] | undefined {
    const { source } = this;
    const { assignment, dispatch } = this.outcome;
    const { optional, coalesces } = this.lookup;
    const variable =
      assignment?.operator === "=" && this.rest.length === 0 ? variableAt(source, assignment.left) : undefined;
    const declarator = variable?.defs[0]?.node;
    const isOwn =
      variable?.scope.variableScope === source.code.getScope(dispatch.head).variableScope &&
      variable.scope.block.type !== "Program";
    const isSet = declarator?.type !== "VariableDeclarator" || (declarator.init && declarator.parent.kind !== "const");
    return isOwn && isSet && optional && coalesces
      ? finish({ result: code`${optional} ?? ${variable.name}` })
      : undefined;
  }

  asBranches(): Text[] {
    const { source, rest, comments } = this;
    const { check, hit } = this.lookup;
    const { mode, leaves, isLast, dispatch, steps } = this.outcome;
    const { prelude = [], found = "", missing = "" } = check ?? {};
    const otherwise = [...comments.statements(rest), ...(dispatch.fallback ? comments.tailOf(dispatch.fallback) : [])];
    const endsInOwnExit = leaves && (mode !== "effect" || !isLast);
    const isBare = canStandBare(source, rest);
    const canFollow = "result" in hit || canStandBare(source, steps[0]?.arm.body ?? []);
    const isGuard =
      canFollow && endsInExit(rest) && (!endsInOwnExit || !isBare || rest.at(-1)?.type === "ThrowStatement");
    this.form = isGuard ? "guard" : "branch";
    if (isGuard) return [...prelude, ifStatement(source, missing, otherwise), ...this.finish(hit, true)];

    const taken = this.finish(hit, false);
    // One item may hold several statements, and an `if` without braces takes only the first.
    const isLong =
      "statements" in hit &&
      !/^(Expression|Return|Throw)Statement$/.test(steps[0]?.arm.body.map(({ type }) => type).join() ?? "");
    if (rest.length > 0 && !(endsInOwnExit && isBare)) {
      const isElseIf = otherwise.length === 1 && rest[0]?.type === "IfStatement";
      return [...prelude, ifStatement(source, found, taken, otherwise, isElseIf)];
    }
    const end = mode === "return" && isLast && rest.length === 0 ? [`return undefined${styleOf(source).semi}`] : [];
    const guarded = isLong
      ? withBlock(source, code`if${styleOf(source).keywordGap}(${found})`, taken)
      : ifStatement(source, found, taken);
    return [...prelude, guarded, ...otherwise, ...end];
  }

  /** The statements that do with a result what the arms did. `isCertain` says that no path goes around them. */
  private finish(hit: Lookup["hit"], isCertain: boolean): Text[] {
    const { source } = this;
    if ("statements" in hit) return [...hit.statements];
    const { mode, leaves, isLast, assignment } = this.outcome;
    const { semi } = styleOf(source);
    if (mode === "effect") return [code`${hit.result}${semi}`, ...(leaves && !isLast ? [`return${semi}`] : [])];
    if (!assignment) return [code`${mode} ${hit.result}${semi}`];
    const lone = isCertain ? loneDeclarator(source, this.outcome) : undefined;
    this.absorbed = lone?.declarator.parent;
    if (this.lookup.fillsTarget) return [];
    const returned = code`return ${hit.result}${semi}`;
    if (lone?.returned && fits(source, returned, indentAt(source, lone.returned.range[0]))) {
      this.returned = lone.returned;
      return [returned];
    }
    const target = lone
      ? `${lone.kind} ${source.code.getText(lone.declarator.id)}`
      : source.code.getText(assignment.left);
    return [code`${assigned(source, `${target} ${assignment.operator}`, hit.result)}${semi}`];
  }

  /** An assignment may go on to a second line. */
  private fits(value: Text): boolean {
    const { source } = this;
    const { dispatch, assignment } = this.outcome;
    return fits(
      source,
      code`${assignment ? styleOf(source).indent : "return "}${value};`,
      indentAt(source, dispatch.head.range[0]),
    );
  }
}
