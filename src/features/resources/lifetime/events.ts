// Sorts the uses of a resource by node, and finds the flags and branches that matter along its paths.
import type { TSESTree } from "@typescript-eslint/utils";
import { outermost, unitOf } from "../../../semantics/classes";
import { alwaysExits } from "../../../semantics/control/reachability";
import { closest, contains, isFunction, isLoop, listOf, siblingOf, unwrap, type Node } from "../../../syntax/nodes";
import { isReassigned, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { Site } from "../acquire/from-catalogue";
import { isOnDisk } from "../knowledge/catalogue";
import { isHandover, isRelease, type Trace, type Use } from "../model/uses";
import { AWAITED, carries, itemOf } from "../model/values";
import { asksToKeep, atomsOf, conditionsAround, flagOf, presenceOf, type Condition } from "./conditions";

/** A write that changes what a path knows. */
export type Write =
  | { readonly flag: number; readonly value: boolean | undefined }
  /** The variable that held the resource gets something else. `isOnly` if no other variable can release it. */
  | { readonly flag?: undefined; readonly isOnly: boolean };

/** What the walk along a function's paths needs to know about one resource. */
export interface Events {
  readonly site: Site;
  readonly trace: Trace;
  /** The nodes after which it exists. None if it does from the start of the function. */
  readonly acquiredAt: ReadonlySet<Node>;
  readonly uses: ReadonlyMap<Node, readonly Use[]>;
  readonly writes: ReadonlyMap<Node, Write>;
  /** The variables whose truth is followed along each path. */
  readonly flags: readonly Variable[];
  /** Branches in which the author has decided what becomes of it. */
  readonly excused: ReadonlySet<Node>;
  /** The `catch` and `finally` blocks that release it. */
  readonly cleanups: ReadonlySet<Node>;
  /** Whether a release has a condition of its own, or comes only after a failure. */
  readonly isReleaseConditional: boolean;
  readonly points: readonly number[];
  /** The smallest block that holds all of the above. */
  readonly extent: Node;
}

const MOST_FLAGS = 3;

export function eventsOf(source: Source, site: Site, trace: Trace): Events {
  const { home } = trace;
  const acquiredAt = acquirePointsOf(site, trace);
  const acquire = acquiredAt[0] ?? home;
  const settling = trace.uses.filter((use) => isRelease(use) || (isHandover(use) && use.is !== "return"));
  const conditions = conditionsAroundAll(settling, acquire);
  const atoms = conditions
    .flatMap(({ test }) => (test ? atomsOf(test) : []))
    .filter((atom) => presenceOf(trace, atom) === undefined);
  const flags = [...new Set(atoms.flatMap((atom) => flagOf(source, atom) ?? []))].slice(0, MOST_FLAGS);
  const cleanups = new Set(settling.flatMap(({ node }) => cleanupBlocksOf(node, acquire)));
  const releases = new ConditionalReleases(source, site, trace, acquire, cleanups);
  const excused = new Set([
    ...conditions.filter((condition) => releases.excuses(condition)).map(({ node }) => node),
    ...releases.keepingExits(settling),
  ]);

  const uses = groupByNode(trace.uses);
  const writes = new Map([...overwritesOf(trace), ...flags.flatMap(flagWritesOf)]);
  const flagReads = flags.flatMap(({ references }) => references.map(({ identifier }) => identifier));
  const errors = errorParameterOf(source, site)?.references.map(({ identifier }) => identifier) ?? [];
  const nodes = [
    ...acquiredAt,
    ...uses.keys(),
    ...trace.carriers.keys(),
    ...writes.keys(),
    ...flagReads,
    ...errors,
    ...excused,
  ].filter((node) => contains(home.range, node.range));
  const isReleaseConditional =
    conditions.some((condition) => releases.isOwnCondition(condition)) ||
    (settling.length > 0 &&
      settling.every(({ node }) =>
        cleanupBlocksOf(node, acquire).some((block) => block.parent?.type === "CatchClause"),
      ));
  const points = nodes.map(({ range }) => range[0]).sort((a, b) => a - b);
  const extent = extentOf(home, acquiredAt, [
    ...nodes,
    ...[...trace.variables.keys()].flatMap(({ identifiers }) => identifiers),
  ]);
  return {
    site,
    trace,
    acquiredAt: new Set(acquiredAt),
    uses,
    writes,
    flags,
    excused,
    cleanups,
    isReleaseConditional,
    points,
    extent,
  };
}

function groupByNode(uses: readonly Use[]): Map<Node, Use[]> {
  const groups = new Map<Node, Use[]>();
  for (const use of uses) groups.set(use.node, (groups.get(use.node) ?? []).concat(use));
  return groups;
}

/** The first parameter of an error-first callback, which is empty whenever there is a resource. */
export function errorParameterOf(source: Source, { callback }: Site): Variable | undefined {
  const first = callback && !callback.parameters[0] ? callback.fn.params[0] : undefined;
  return (
    first &&
    callback &&
    source.code.getDeclaredVariables(callback.fn).find(({ identifiers }) => identifiers[0] === first)
  );
}

function acquirePointsOf(site: Site, { home, uses }: Trace): Node[] {
  const { call, callback, named, kind, value } = site;
  const isInParameters = isFunction(home) && !contains(home.body.range, call.range);
  if (callback || isInParameters) return [];
  // An empty stack holds nothing to lose.
  const isBare =
    kind.isEmptyAtFirst &&
    site.basis === "catalogue" &&
    !uses.some(({ is }) => is === "guard" || is === "field" || is === "store");
  const fills = isBare
    ? uses.filter(({ is, node }) => (is === "operation" || is === "lent") && unitOf(node) === home)
    : [];
  if (fills.length > 0) return fills.map(({ node }) => node);
  const calls = named?.writes.filter((write) => unitOf(write) === home) ?? [call];
  return calls.map((one) =>
    named || value.members?.has(AWAITED) || site.basis === "pair" ? (awaitOf(one) ?? one) : one,
  );
}

/** The `await` that waits for `call`, alone or in a `Promise.all`. */
export function awaitOf(call: Node): Node | undefined {
  const stop = closest(
    call,
    (node) => /Statement$|Declaration$|^(Await|FactoryResult)Expression$/.test(node.type) || isFunction(node),
  );
  return stop?.type === "AwaitExpression" || stop?.type === "YieldExpression" ? stop : undefined;
}

function conditionsAroundAll(uses: readonly Use[], acquire: Node): Condition[] {
  return [
    ...new Map(
      uses
        .flatMap(({ node }) => conditionsAround(node, acquire).slice(0, 8))
        .map((condition) => [condition.arm, condition]),
    ).values(),
  ];
}

function cleanupBlocksOf(node: Node, acquire: Node): Node[] {
  const isCleanup = (block: Node): boolean => block.parent?.type !== "TryStatement" || block.parent.finalizer === block;
  const blocks: Node[] = [];
  for (
    let outer = node.parent;
    outer && !isFunction(outer) && !contains(outer.range, acquire.range);
    outer = outer.parent
  ) {
    if (outer.type === "BlockStatement" && /^(TryStatement|CatchClause)$/.test(outer.parent.type)) blocks.push(outer);
  }
  // A `try` within cleanup code is cleanup code too.
  return blocks.slice(0, blocks.findLastIndex(isCleanup) + 1);
}

/** Tells a release that the author means to be conditional from one that a path misses. */
class ConditionalReleases {
  private readonly isAcquireConditional: boolean;
  private readonly isInList: boolean;
  /** The branches that hold a release. */
  private released: Set<Node> | undefined;

  constructor(
    private readonly source: Source,
    private readonly site: Site,
    private readonly trace: Trace,
    private readonly acquire: Node,
    private readonly cleanups: ReadonlySet<Node>,
  ) {
    this.isInList = [...trace.carriers].some(([node, value]) => itemOf(value) && !isArgumentList(node));
    const declared = [...trace.variables.keys()][0]?.identifiers[0];
    const isDefault = outermost(site.call).parent?.type === "AssignmentPattern";
    this.isAcquireConditional =
      isDefault || (!!declared && conditionsAround(site.call, declared).some(({ test }) => test));
  }

  isOwnCondition({ node, test, arm }: Condition): boolean {
    if (!test || atomsOf(test).every((atom) => presenceOf(this.trace, atom) !== undefined)) return false;
    return (
      !alwaysExits(this.source, arm) && !(node.type === "IfStatement" && node.alternate && this.releasesIn(node, arm))
    );
  }

  excuses(condition: Condition): boolean {
    const { node, test } = condition;
    // `for (const fd of fds) close(fd)` is taken to release every item.
    if (!test) return this.isInList;
    const onDisk = isOnDisk(this.site.kind);
    const isChoice = node.type === "IfStatement" && !!node.alternate;
    if (onDisk && isChoice && asksToKeep(this.source, test)) return true;
    if (!this.isOwnCondition(condition)) return false;
    // The walk knows the value of a flag such as `done` on each path, so it can check this condition.
    if (!onDisk && atomsOf(test).every((atom) => this.isSetFlag(atom) || presenceOf(this.trace, atom) !== undefined)) {
      return false;
    }
    if (this.isAcquireConditional || conditionsAround(node, this.acquire).some((outer) => !outer.test)) return true;
    if (onDisk && asksToKeep(this.source, test)) return true;
    return cleanupBlocksOf(node, this.acquire).some((block) => this.cleanups.has(block));
  }

  /** The arms of `if (keep) return;` and the like that stand before a release. */
  keepingExits(settling: readonly Use[]): Node[] {
    if (!isOnDisk(this.site.kind)) return [];
    return settling.flatMap(({ node }) => {
      const statement = closest(node, (outer) => !!outer.parent && !!listOf(outer.parent));
      const before = statement && siblingOf(statement, -1);
      const isExit = before?.type === "IfStatement" && alwaysExits(this.source, before.consequent);
      return isExit && asksToKeep(this.source, before.test) ? [before.consequent] : [];
    });
  }

  private releasesIn(node: TSESTree.IfStatement, arm: Node): boolean {
    const other = arm === node.consequent ? node.alternate : node.consequent;
    this.released ??= new Set(
      this.trace.uses.filter(isRelease).flatMap((use) =>
        conditionsAround(use.node, this.acquire)
          .slice(0, 8)
          .map((one) => one.arm),
      ),
    );
    return !!other && this.released.has(other);
  }

  private isSetFlag(atom: Node): boolean {
    const flag = flagOf(this.source, atom);
    return (
      !!flag &&
      isReassigned(flag) &&
      flag.references.every((one) => !one.isWrite() || one.writeExpr?.type === "Literal")
    );
  }
}

/** The `[dir]` of `spawn("ls", [dir])`, which nothing in the function loops over. */
function isArgumentList({ type, parent }: Node): boolean {
  return type === "ArrayExpression" && parent?.type === "CallExpression" && parent.arguments.length > 1;
}

function writeAround(identifier: Node): Node {
  return (
    closest(identifier, ({ type }) =>
      /^(AssignmentExpression|VariableDeclarator|UpdateExpression)$|Statement$/.test(type),
    ) ?? identifier
  );
}

function flagWritesOf({ references, defs }: Variable, flag: number): [Node, Write][] {
  const declarator = defs[0]?.node;
  const isBare = declarator?.type === "VariableDeclarator" && !declarator.init && !isLoop(declarator.parent.parent);
  const writes = references
    .filter((one) => one.isWrite())
    .map(({ identifier, writeExpr }): [Node, Write] => {
      const write = writeAround(identifier);
      const isPlain = identifier.parent === write && (write.type !== "AssignmentExpression" || write.operator === "=");
      const value = isPlain && writeExpr ? unwrap(writeExpr) : undefined;
      return [write, { flag, value: value?.type === "Literal" ? Boolean(value.value) : undefined }];
    });
  return isBare ? [[declarator, { flag, value: false }], ...writes] : writes;
}

function overwritesOf({ variables, carriers }: Trace): [Node, Write][] {
  const owners = [...variables].filter(
    ([, value]) => carries(value, "path", "fd", "object", "cleanup") && !itemOf(value),
  );
  return owners.flatMap(([{ references }]) =>
    references
      .filter((one) => one.isWrite() && !one.init && !carriers.has(one.identifier))
      .map(({ identifier }) => writeAround(identifier))
      .filter((write) => write.type === "AssignmentExpression" && write.operator === "=")
      .map((write): [Node, Write] => [write, { isOnly: variables.size === 1 }]),
  );
}

function extentOf(home: Node, acquiredAt: readonly Node[], nodes: readonly Node[]): Node {
  const body = isFunction(home) ? home.body : home;
  const [first] = acquiredAt;
  if (!first) return body;
  const start = nodes.reduce((lowest, { range }) => Math.min(lowest, range[0]), Infinity);
  const end = nodes.reduce((highest, { range }) => Math.max(highest, range[1]), 0);
  return (
    closest(first, (node) => node === body || (node.type === "BlockStatement" && contains(node.range, [start, end]))) ??
    body
  );
}
