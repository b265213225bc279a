import { code, excerptOf, expression, moved, type Text } from "../../../edit/code";
import type { Place } from "../../../edit/declarations";
import { blockLocalName, camelCase } from "../../../edit/fresh-names";
import { isPlainSelector } from "../../../semantics/access-paths";
import { UNKNOWN } from "../../../semantics/constants";
import { Precedence } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { quoted, styleOf } from "../../../syntax/style";
import { endsInExit } from "../detect/dispatch";
import { loneDeclarator } from "../plan/assigned-variable";
import type { RecordFacts } from "../types/table-types";
import type { Arms } from "./entries";
import { selectorWords } from "./naming";

/** The ways in which a site can get an arm's result out of a table. */
export interface Lookup {
  /** Statements that come first, whichever way is taken. */
  readonly setup: readonly Text[];
  /** A test for whether there is an entry, and its opposite. There is none if the lookup cannot miss. */
  readonly check?: { readonly prelude: readonly Text[]; readonly found: Text; readonly missing: Text } | undefined;
  /** The result, where there is an entry. */
  readonly result: Text;
  /** The result, or else `undefined`, with no need of the check. */
  readonly optional?: Text | undefined;
  /** Whether no result is null or undefined, so that `??` can give the default. */
  readonly coalesces?: boolean;
  /** Whether the check already declares the variable that the arms assigned. */
  readonly fillsTarget?: boolean;
}

/** With `hoistTo`, the `setup` fetches the entry into a variable, and is to stand at that place. */
export function lookupIn(
  source: Source,
  arms: Arms,
  table: string,
  record: RecordFacts | undefined,
  hoistTo: Place | undefined,
): Lookup {
  const isEarly = hoistTo !== undefined;
  const { constants, outcome } = arms.column;
  const { head, selectors } = outcome.dispatch;
  const { semi } = styleOf(source);
  const hasUndefined = constants?.some(({ value }) => value === undefined || value === UNKNOWN) === true;
  const { setup, keys } = keysOf(source, arms, record ? !record.isTotal : hasUndefined);
  const [key = "", second] = keys;
  const call = constants ? "" : arms.call;
  const noun = constants ? "value" : "handler";
  const declare = (value: Text): [string, Text] => {
    const longer = camelCase([...selectorWords(selectors[0]), noun]);
    const name = blockLocalName(source, [noun, longer], head, hoistTo?.body);
    return [name, code`const ${name} = ${value}${semi}`];
  };
  const certain = (entry: Text): Lookup => {
    const [name, declaration] = declare(entry);
    return { setup: [...setup, declaration], result: name + call };
  };

  if (record) {
    const entry = code`${table}[${key}]`;
    if (isEarly) return certain(entry);
    return {
      setup,
      result: code`${entry}${call}`,
      check: record.isTotal ? undefined : ownCheck(source, table, key, record),
    };
  }
  const inner = second ? code`${table}.get(${key})?` : table;
  const get = code`${inner}.get(${second ?? key})`;
  const hasOptional = source.ecmaVersion >= 2020;
  const fallback = outcome.movedDefault && arms.nameOf(outcome.movedDefault);
  if (fallback) return certain(code`${get} ${hasOptional ? "??" : "||"} ${fallback}`);
  if (hasUndefined) {
    const found = code`${inner}.has(${second ?? key})`;
    return { setup, result: get, optional: get, check: { prelude: [], found, missing: code`!${found}` } };
  }

  // Where the default leaves, the variable that the arms assigned can take the value at once.
  const leaves = constants && !isEarly && endsInExit(outcome.dispatch.fallback?.body ?? []);
  const target = leaves ? loneDeclarator(source, outcome)?.id : undefined;
  const own = target?.type === "Identifier" && !target.typeAnnotation ? target.name : undefined;
  const [name, declaration] = own ? [own, code`const ${own} = ${get}${semi}`] : declare(get);
  const entry = isEarly ? name : get;
  const check = {
    prelude: isEarly ? [] : [declaration],
    found: constants ? `${name} !== undefined` : name,
    missing: constants ? `${name} === undefined` : `!${name}`,
  };
  const optionalCall = hasOptional ? code`${entry}?.${call}` : undefined;
  return {
    setup: isEarly ? [...setup, declaration] : setup,
    check,
    result: name + call,
    optional: constants ? entry : optionalCall,
    fillsTarget: own !== undefined,
    coalesces: hasOptional && constants?.every(({ value }) => value !== null) === true,
  };
}

/** The lookup of one field of an entry that `holder` has already fetched. With `isOptional`, an entry may lack it. */
export function stepLookup(arms: Arms, holder: string, field: string, isOptional: boolean): Lookup {
  const { constants } = arms.column;
  const call = constants ? "" : arms.call;
  const step = `${holder}?.${field}`;
  const guarded = constants
    ? { found: `${step} !== undefined`, missing: `${step} === undefined` }
    : { found: step, missing: `!${step}` };
  return {
    setup: [],
    check: { prelude: [], ...(isOptional ? guarded : { found: holder, missing: `!${holder}` }) },
    result: `${holder}.${field}${call}`,
    optional: isOptional && call ? `${step}?.${call}` : step + call,
    coalesces: constants?.every(({ value }) => value !== null && value !== undefined) === true,
  };
}

/** The selectors as code. One that does more than read is evaluated once, first, as the switch did. */
function keysOf(source: Source, arms: Arms, isRepeated: boolean): { setup: Text[]; keys: Text[] } {
  const { dispatch, assignment } = arms.column.outcome;
  const { head, selectors } = dispatch;
  if (head.type !== "SwitchStatement") return { setup: [], keys: selectors.map(({ range }) => moved(source, range)) };
  const key = expression(source, excerptOf(source, head.discriminant, 1), Precedence.assignment);
  const readsTargetFirst = assignment && (assignment.left.type !== "Identifier" || assignment.operator !== "=");
  if (isPlainSelector(head.discriminant) || !(isRepeated || readsTargetFirst)) return { setup: [], keys: [key] };
  const name = blockLocalName(source, [camelCase(selectorWords(head.discriminant)), "key"], head);
  return { setup: [code`const ${name} = ${key}${styleOf(source).semi}`], keys: [name] };
}

/** An object also answers to inherited names, and to anything that turns into one of its keys. */
function ownCheck(source: Source, table: string, key: Text, record: RecordFacts): Lookup["check"] {
  const kind = quoted(source, record.keyKind);
  const owns = code`${record.hasOwnMethod ? "Object.hasOwn" : "Object.prototype.hasOwnProperty.call"}(${table}, ${key})`;
  return {
    prelude: [],
    found: code`typeof ${key} === ${kind} && ${owns}`,
    missing: code`typeof ${key} !== ${kind} || !${owns}`,
  };
}
