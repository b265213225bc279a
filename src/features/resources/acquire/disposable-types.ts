// What the type checker says of a value: which dispose methods it has, and whether it is normal to forget it.
import type * as ts from "typescript";
import {
  checkerOf,
  intrinsicName,
  isOpaque,
  servicesOf,
  typeOf,
  unionParts,
  type Type,
} from "../../../semantics/types/checker";
import type { Call, Node } from "../../../syntax/nodes";
import { perSource, type Source } from "../../../syntax/source";
import { receiverOf } from "../knowledge/calls";
import { LEAKING_NODE_TYPES } from "../knowledge/catalogue";
import { MOCK_PACKAGES } from "../knowledge/test-frameworks";
import { contentMemo } from "../model/context";

/** Which of the two dispose methods a value has. */
export interface DisposeMethods {
  readonly sync: boolean;
  readonly async: boolean;
}

interface Disposers {
  readonly sync: ts.Symbol | undefined;
  readonly async: ts.Symbol | undefined;
}

const disposers = new WeakMap<Type, Disposers>();

function disposersOf(type: Type): Disposers {
  const known = disposers.get(type);
  if (known) return known;
  const properties = type.getApparentProperties();
  // The compiler names a property that is keyed by a symbol `__@name@id`.
  const named = (prefix: string): ts.Symbol | undefined =>
    properties.find(({ escapedName }) => (escapedName as string).startsWith(prefix));
  const found = { sync: named("__@dispose@"), async: named("__@asyncDispose@") };
  disposers.set(type, found);
  return found;
}

function presentParts(type: Type): Type[] {
  return unionParts(type).filter((part) => !/^(null|undefined|void)$/.test(intrinsicName(part) ?? ""));
}

/** What every value of `node`'s type has, `null` and `undefined` aside. Undefined if the type does not say. */
export function disposeMethodsAt(source: Source, node: Node): DisposeMethods | undefined {
  const type = typeOf(source, node);
  const parts = type ? presentParts(type) : [];
  if (parts.length === 0 || parts.some(isOpaque)) return undefined;
  const all = parts.map(disposersOf);
  return { sync: all.every(({ sync }) => sync), async: all.every(({ async }) => async) };
}

export function hasDisposer(methods: DisposeMethods | undefined): methods is DisposeMethods {
  return !!methods && (methods.sync || methods.async);
}

const fileOf = (declaration: ts.Node | undefined): string => declaration?.getSourceFile().fileName ?? "";
const NODE_TYPES = /\/(@types\/node|undici-types)\//;

const NODE_ACQUIRES = /createSession|Utf8Stream|BoundSocket|GCProfiler|start(Cpu|Heap)Profile/;
const DECLARES = /Symbol\.(asyncD|d)ispose|Disposable|FileHandle|DatabaseSync/;

const remember = contentMemo<boolean>();

/** Whether the checker could find a Disposable that matters in this file. Most programs declare none, and it is slow. */
export function mayHaveDisposableTypes(source: Source): boolean {
  return prospectsOf(source).isWorthAsking;
}

const prospectsOf = perSource((source) => {
  const program = servicesOf(source)?.program;
  if (!program) return { isWorthAsking: false };
  const declares = (file: ts.SourceFile): boolean =>
    !program.isSourceFileDefaultLibrary(file) &&
    !NODE_TYPES.test(file.fileName) &&
    !MOCK_PACKAGES.test(file.fileName) &&
    remember(file, () => DECLARES.test(file.text));
  const isDeclared = remember(program, () => program.getSourceFiles().some(declares));
  return { isWorthAsking: isDeclared || NODE_ACQUIRES.test(source.text) };
});

/** Whether forgetting a value of `node`'s type is normal: a timer, an iterator, a stream, a mock. */
export function isHarmless(source: Source, node: Node): boolean {
  const type = typeOf(source, node);
  return (type ? presentParts(type) : []).some((part) => {
    const { sync, async } = disposersOf(part);
    const file = fileOf((sync ?? async)?.declarations?.[0]);
    const name = part.getSymbol()?.name ?? "";
    if (NODE_TYPES.test(file)) return !LEAKING_NODE_TYPES.test(name);
    return (
      MOCK_PACKAGES.test(file) ||
      /^(Mock|Spy)|(Mock|Spy|Timeout)$/.test(name) ||
      !!part.getProperty("next") ||
      !!part.getProperty("mock")
    );
  });
}

/** Whether a call gives what it was given, as `start(): this` and `openAll<T>(items: T): T` do, or one of Node's listeners. */
export function passesOn(source: Source, call: Call): boolean {
  const compilerCall = call.type === "CallExpression" && servicesOf(source)?.esTreeNodeToTSNodeMap.get(call);
  if (!compilerCall) return false;
  const signature = checkerOf(source)?.getResolvedSignature(compilerCall)?.getDeclaration();
  const written = signature?.type?.getText() ?? "";
  if (written === "Disposable" && NODE_TYPES.test(fileOf(signature))) return true;
  if (/^(Promise<)?(this|[A-Z])(\W|$)/.test(written)) return true;
  const others = [receiverOf(call), ...call.arguments].flatMap((node) => (node ? [typeOf(source, node)] : []));
  const result = typeOf(source, call)?.getNonNullableType();
  return others.some((type) => type?.getNonNullableType() === result);
}

const ALIAS = 2097152 satisfies ts.SymbolFlags.Alias;

/** The name and the file of the function that a call of a plain name runs, if the checker has its body. */
export function declaredFunctionOf(source: Source, { callee }: Call): { name: string; fileName: string } | undefined {
  const symbol = callee.type === "Identifier" ? servicesOf(source)?.getSymbolAtLocation(callee) : undefined;
  const target = symbol && symbol.flags & ALIAS ? checkerOf(source)?.getAliasedSymbol(symbol) : undefined;
  const withBody = target?.declarations?.find((one) => "body" in one && one.body);
  return target && withBody && { name: target.name, fileName: fileOf(withBody) };
}

export function givesPromise(source: Source, node: Node): boolean {
  const type = typeOf(source, node);
  return !!type && presentParts(type).some((part) => part.getProperty("then") !== undefined);
}

/** Whether the value is a primitive, or a promise of one, and so cannot lead back to a resource. Undefined without types. */
export function isPlainData(source: Source, node: Node): boolean | undefined {
  const type = typeOf(source, node);
  const result = type && (checkerOf(source)?.getAwaitedType(type) ?? type);
  if (!result) return undefined;
  return presentParts(result).every(
    (part) => part.isLiteral() || (intrinsicName(part) !== undefined && !isOpaque(part)),
  );
}

/** Whether the installed types of one of Node's modules declare `name`. Undefined without them. */
export function hasExport(source: Source, module: string, name: string): boolean | undefined {
  const checker = checkerOf(source);
  const symbol = checker?.getAmbientModules().find((one) => one.name === `"node:${module}"`);
  return symbol && checker?.tryGetMemberInModuleExports(name, symbol) !== undefined;
}

/** Whether no value of `node`'s type has either dispose method. */
export function hasNoDisposer(source: Source, node: Node): boolean {
  const type = typeOf(source, node);
  return (
    !!type &&
    presentParts(type).every((part) => !disposersOf(part).sync && !disposersOf(part).async && !part.isTypeParameter())
  );
}
