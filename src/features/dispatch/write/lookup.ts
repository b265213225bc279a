// The ways in which a site can get an arm's result out of a table.
import { code, excerptOf, expression, hanging, list, moved, unwrapped, type Text } from "../../../edit/code";
import type { Place } from "../../../edit/declarations";
import type { Edit } from "../../../edit/edits";
import { blockLocalName, camelCase } from "../../../edit/fresh-names";
import { ownRange } from "../../../edit/layout";
import { isPlainSelector } from "../../../semantics/access-paths";
import type { Constant } from "../../../semantics/constants";
import { mayWrite } from "../../../semantics/project/features";
import { keyName, type Node } from "../../../syntax/nodes";
import { Precedence } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { resultOf, type ArmResults } from "../detect/arm-results";
import { endsInExit } from "../detect/dispatch";
import { selectorWords } from "../names/nouns";
import type { TableNames } from "../names/table-names";
import { loneDeclarator } from "../plan/assigned-variable";
import type { TablePlan } from "../plan/plan";
import type { DataShape } from "../shape/shapes";
import { wholeObjectOf, type Column } from "../shape/template";

export interface Lookup {
  /** Statements that come first, whichever way is taken. They go before the loop where the lookup is hoisted. */
  readonly setup: readonly Text[];
  /** A test for whether there is an entry, and its opposite. There is none if the lookup cannot miss. */
  readonly check?: { readonly prelude: readonly Text[]; readonly found: Text; readonly missing: Text } | undefined;
  /** Where there is an entry: what the arms returned, threw or assigned, or else all the statements that they share. */
  readonly hit: { readonly result: Text } | { readonly statements: readonly Text[] };
  /** The result, or else `undefined`, with no need of the check. */
  readonly optional?: Text | undefined;
  /** Whether no result is null or undefined, so that `??` can give the default. */
  readonly coalesces?: boolean;
  /** Whether the check already declares the variable that the arms assigned. */
  readonly fillsTarget?: boolean;
  /** Whether the default is written already. */
  readonly hasDefault?: boolean;
}

/** Writes the lookups of one table. With `hoistTo`, the entry is fetched once, at that place. */
export class LookupWriter {
  private readonly outcome: ArmResults;
  private readonly setup: Text[] = [];
  private readonly hasOptional: boolean;

  constructor(
    private readonly source: Source,
    private readonly plan: TablePlan,
    private readonly table: string,
    private readonly hoistTo: Place | undefined,
  ) {
    this.outcome = plan.parts[0].outcome;
    this.hasOptional = mayWrite(source, "??") && mayWrite(source, "?.");
  }

  set(): Lookup {
    const found = this.call("has");
    return { setup: this.setup, check: { prelude: [], found, missing: code`!${found}` }, hit: this.sharedCode([]) };
  }

  values({ constants }: Column, nouns: readonly string[]): Lookup {
    const { setup, outcome, source } = this;
    const has = (value: unknown): boolean => constants.some((constant) => constant.value === value);
    const get = this.entry(has(undefined));
    if (this.plan.types?.isRecord) return { setup, hit: { result: get } };
    if (has(undefined) && !this.hoistTo) {
      const found = this.call("has");
      return { setup, hit: { result: get }, optional: get, check: { prelude: [], found, missing: code`!${found}` } };
    }
    // Where the default leaves, the variable that the arms assigned can take the value at once.
    const lone =
      !this.hoistTo && endsInExit(outcome.dispatch.fallback?.body ?? []) ? loneDeclarator(source, outcome) : undefined;
    const target = lone?.kind === "const" ? lone.declarator.id : undefined;
    // After the guard it has the type of the cells, so an annotation that says no more than that can go.
    const annotation = target?.typeAnnotation && source.code.getText(target.typeAnnotation.typeAnnotation);
    const isSaid = annotation?.replace(/ \| (null|undefined)\b/g, "") === this.plan.types?.parts[0]?.cells[0]?.text;
    const own = target?.type === "Identifier" && (!annotation || isSaid) ? target.name : undefined;
    const name = own ?? this.local(...nouns);
    const [only, another] = outcome.dispatch.fallback?.body ?? [];
    const otherwise = only && !another ? resultOf(source, outcome, only) : undefined;
    const missesWithNull = otherwise?.type === "Literal" && otherwise.raw === "null";
    return {
      setup,
      check: this.checkOf(name, get, constants.every(isAlwaysTruthy)),
      hit: { result: name },
      optional: this.hoistTo ? name : get,
      coalesces: this.hasOptional && (!has(null) || missesWithNull),
      fillsTarget: own !== undefined,
    };
  }

  /** `fields` name the columns. `fallback` is the default's row, if the default is like the other arms. */
  rows(
    { columns }: DataShape,
    fields: readonly string[],
    { cells, row }: TableNames,
    fallback: Text | undefined,
  ): Lookup {
    const { source, setup } = this;
    const isTruthy =
      columns.length > 1 ||
      columns.every(({ role, constants }) => constants.every(role === "value" ? isAlwaysTruthy : (one) => one.value));
    const orElse =
      fallback && (this.hasOptional || isTruthy) ? code` ${this.hasOptional ? "??" : "||"} ${fallback}` : "";
    const entry = code`${this.entry()}${orElse}`;
    const isCertain = orElse !== "" || this.plan.types?.isRecord === true;
    // Called as `row.parse(text)`, a function would get the row as its `this`.
    const unpacks = columns.length > 1 && (isCertain || columns.some(({ role }) => role === "callee"));
    const holder =
      columns.length > 1 && !(unpacks && isCertain)
        ? this.local(...row.filter((one) => !fields.includes(one)), "entry")
        : undefined;
    const names = fields.map((field, at) =>
      holder && !unpacks ? `${holder}.${field}` : this.local(field, ...(cells[at] ?? [])),
    );
    const pattern = list(
      source,
      "{}",
      fields.map((field, at) => (field === names[at] ? field : `${field}: ${names[at] ?? ""}`)),
    );
    const object = holder && !unpacks ? wholeObjectOf(columns) : undefined;
    const hasSameFields = columns.every(
      ({ holes: [hole] }, at) => hole?.parent?.type === "Property" && keyName(hole.parent) === fields[at],
    );
    const edits =
      object && hasSameFields
        ? [{ range: object.range, text: `{ ...${holder} }` }]
        : columns.flatMap((column, at) => column.holes.flatMap((hole) => fill(source, hole, names[at] ?? "")));
    const name = holder ?? names[0] ?? "";
    if (isCertain) {
      setup.push(this.declare(unpacks ? pattern : name, entry));
      return { setup, hit: this.sharedCode(edits), hasDefault: orElse !== "" };
    }
    const check = this.checkOf(name, entry, isTruthy);
    return { setup, check, hit: this.sharedCode(edits, unpacks ? [this.declare(pattern, name)] : []) };
  }

  /** `call` is the list of arguments. `fallback` names the default's handler, if it has one. */
  handlers(call: string, fallback: string | undefined, { row }: TableNames): Lookup {
    const name = this.local(...row);
    const [get, hit] = [this.entry(), { result: name + call }];
    if (fallback ?? this.plan.types?.isRecord) {
      this.setup.push(this.declare(name, fallback ? code`${get} ${this.hasOptional ? "??" : "||"} ${fallback}` : get));
      return { setup: this.setup, hit, hasDefault: fallback !== undefined };
    }
    const optional = this.hasOptional ? code`${this.hoistTo ? name : get}?.${call}` : undefined;
    return { setup: this.setup, check: this.checkOf(name, get, true), hit, optional };
  }

  /** The first site fetches the entry, and both use one of its fields. An entry may lack one that `isOptional`. */
  steps(fields: readonly { name: string; call: string; isOptional: boolean }[]): Lookup[] {
    const holder = this.local("steps");
    return fields.map(({ name, call, isOptional }, at) => {
      const found = isOptional ? `${holder}?.${name}` : holder;
      return {
        setup: at === 0 ? [this.declare(holder, this.entry())] : [],
        check: { prelude: [], found, missing: `!${found}` },
        hit: { result: `${holder}.${name}${call}` },
        optional: `${holder}?.${name}${isOptional ? "?." : ""}${call}`,
      };
    });
  }

  /** The code of the first arm, with `edits` for what differs in the others. */
  private sharedCode(edits: readonly Edit[], leading: readonly Text[] = []): Lookup["hit"] {
    const { source } = this;
    const {
      steps: [step],
      isLast,
      mode,
    } = this.outcome;
    const { value, before = [], arm } = step ?? {};
    if (value && before.length + leading.length === 0) {
      return { result: expression(source, excerptOf(source, value), Precedence.assignment, edits) };
    }
    // A bare `return` at the end of the function does nothing.
    const body = isLast && mode === "effect" && before.length > 0 ? before : (arm?.body ?? []);
    const [first, last] = [body[0], body.at(-1)];
    return {
      statements: [
        ...leading,
        ...(first && last ? [moved(source, [first.range[0], ownRange(source, last)[1]], edits)] : []),
      ],
    };
  }

  private checkOf(name: string, entry: Text, isTruthy: boolean): Lookup["check"] {
    const prelude = [this.declare(name, entry)];
    if (this.hoistTo) this.setup.push(...prelude.splice(0));
    return isTruthy
      ? { prelude, found: name, missing: `!${name}` }
      : { prelude, found: `${name} !== undefined`, missing: `${name} === undefined` };
  }

  private declare(name: Text, value: Text): Text {
    return code`${assigned(this.source, code`const ${name} =`, value)}${styleOf(this.source).semi}`;
  }

  private local(...[name = "value", ...others]: readonly string[]): string {
    const { head, selectors } = this.outcome.dispatch;
    const longer = /^[A-Z]/.test(name)
      ? `Selected${name}`
      : camelCase([...(name === "handler" ? selectorWords(selectors[0]) : ["mapped"]), name]);
    return blockLocalName(this.source, [name, ...others, longer], head, this.hoistTo?.body);
  }

  private keys: Text[] | undefined;

  /** The selectors as code. One that does more than read is evaluated once, first, as the switch did. */
  private keysOf(isRepeated: boolean): Text[] {
    const { source } = this;
    const {
      dispatch: { head, selectors },
      assignment,
    } = this.outcome;
    if (head.type !== "SwitchStatement") return selectors.map(({ range }) => moved(source, range));
    const key = expression(source, excerptOf(source, head.discriminant, 1), Precedence.assignment);
    const readsTargetFirst = assignment && (assignment.left.type !== "Identifier" || assignment.operator !== "=");
    if (isPlainSelector(head.discriminant) || !(isRepeated || readsTargetFirst)) return [key];
    const name = blockLocalName(source, [camelCase(selectorWords(head.discriminant)) || "key", "key"], head);
    this.setup.push(this.declare(name, key));
    return [name];
  }

  private entry(isRepeated = false): Text {
    this.keys ??= this.keysOf(isRepeated);
    return this.plan.types?.isRecord ? code`${this.table}[${this.keys[0] ?? ""}]` : this.call("get");
  }

  private call(method: "get" | "has"): Text {
    const [key = "", second] = (this.keys ??= this.keysOf(false));
    return second
      ? code`${this.table}.get(${key})?.${method}(${second})`
      : code`${this.table}.${method}${list(this.source, "()", [key])}`;
  }
}

/** Numbers do not count, as the next row that someone adds may be 0. */
const isAlwaysTruthy = ({ value }: Constant): boolean =>
  !!value && (typeof value === "string" || typeof value === "object");

/** `head` ends in `=`. A value that does not fit behind it goes on the next line, if it fits there. */
export function assigned(source: Source, head: Text, value: Text): Text {
  const line = unwrapped(value);
  return line.includes("\n") || /^\w+ \? /.test(line) || !/ (\?\?|\|\||\?) (?!\{)/.test(line)
    ? code`${head} ${value}`
    : hanging(source, head, value);
}

/** Puts a variable where the first arm has a cell. */
function fill({ text }: Source, hole: Node, name: string): Edit[] {
  const { parent, range } = hole;
  if (parent?.type === "Property" && keyName(parent) === name && !parent.computed) {
    return [{ range: parent.range, text: name }];
  }
  if (parent?.type === "JSXAttribute") return [{ range, text: `{${name}}` }];
  const closing = parent?.type === "JSXOpeningElement" ? parent.parent.closingElement : undefined;
  // `return"a"` needs no space, and `return name` does.
  const gapAt = (offset: number): string => (/\w/.test(text.charAt(offset)) ? " " : "");
  const spaced = gapAt(range[0] - 1) + name + gapAt(range[1]);
  return [{ range, text: spaced }, ...(closing ? [{ range: closing.name.range, text: name }] : [])];
}
