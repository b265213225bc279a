// Which library function a call reaches, and what the functions of `fs` do with their arguments.
import { outermost } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { isCall, isFunction, keyName, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { isGlobalName, resolveConstant, variableOf, type Variable } from "../../../syntax/scope";
import { perNode, perSource, type Source } from "../../../syntax/source";
import { walk } from "../../../syntax/walk";
import type { OptionValue } from "./catalogue";
import { byName, NAMES } from "./words";

/** What a file system call does with one of its arguments. */
export type Access =
  | "check"
  | "read"
  | "write"
  | "make"
  | "open"
  | "stream"
  | "resolve"
  | "link"
  | "move"
  | "close"
  /** Removes a file. */
  | "unlink"
  /** Removes a file, or with `recursive` a tree. */
  | "rm"
  /** Removes an empty directory, or with `recursive` a tree. */
  | "rmdir"
  | "wipe";

const ACCESSES: readonly (readonly [string, ...Access[]])[] = [
  ["exists pathExists access stat lstat", "check"],
  ["readFile readdir readlink readJson readJSON statfs chmod chown lchown utimes lutimes truncate emptyDir", "read"],
  ["read readv write writev fstat fsync fdatasync ftruncate fchmod fchown futimes", "read"],
  ["writeFile appendFile outputFile outputJson outputJSON writeJson writeJSON ensureFile createFile", "write"],
  ["mkdir mkdirp mkdirs ensureDir mkdtemp mkdtempDisposable", "make"],
  ["open opendir", "open"],
  ["createReadStream createWriteStream watch watchFile openAsBlob", "stream"],
  ["realpath", "resolve"],
  ["copyFile cp copy", "read", "write"],
  ["symlink link ensureSymlink ensureLink createSymlink createLink", "link", "write"],
  ["rename move", "move", "write"],
  ["close", "close"],
  ["unlink", "unlink"],
  ["rm", "rm"],
  ["rmdir", "rmdir"],
  ["remove", "wipe"],
];
const FS_CALLS = byName(ACCESSES);
export const FS_MODULE = /^(fs|fs\/promises|graceful-fs|fs-extra(\/esm)?)$/;
const REMOVER_MODULE = /^(rimraf|del|premove|trash)$/;
const PATH_MODULE = /^(path(\/(posix|win32))?|upath|pathe)$/;

export interface FsCall {
  /** Without `Sync`. */
  readonly name: string;
  readonly style: "sync" | "promise" | "callback";
  readonly accesses: readonly Access[];
}

/** Every call of the file, in source order. */
export const callsOf = perSource((source): Call[] => {
  const calls: Call[] = [];
  walk(source, source.code.ast, (node) => void (isCall(node) && calls.push(node)));
  return calls;
});

/** The module and export that a call reaches, as in "fs mkdtempSync". For a global the module is "". */
export const apiOf: (source: Source, call: Node) => string | undefined = perNode((source, call) => {
  if (!isCall(call)) return undefined;
  const origin = originOf(source, call.callee);
  if (origin) return `${PATH_MODULE.test(origin.module) ? "path" : origin.module} ${origin.path.join(".")}`;
  const name = globalNameOf(source, unwrap(call.callee));
  return name && ` ${name.replace(/^globalThis\./, "")}`;
});

function globalNameOf(source: Source, node: Node, steps = 0): string | undefined {
  if (node.type === "Identifier") return isGlobalName(source, node.name, node) ? node.name : undefined;
  const owner = node.type === "MemberExpression" && steps < 2 && globalNameOf(source, node.object, steps + 1);
  return owner ? `${owner}.${keyName(node) ?? ""}` : undefined;
}

/** What the export of `fs` with this name does. */
export function accessesOfName(member: string): Omit<FsCall, "style"> | undefined {
  const name = member.replace(/Sync$/, "");
  const accesses = FS_CALLS.get(name);
  return accesses && { name, accesses };
}

export const fsCallOf: (source: Source, call: Node) => FsCall | undefined = perNode((source, call) => {
  const origin = isCall(call) && originOf(source, call.callee);
  if (!origin) return undefined;
  const member = origin.path[0] ?? "";
  if (REMOVER_MODULE.test(origin.module)) {
    return { name: "remove", style: /sync$/i.test(origin.path.join()) ? "sync" : "promise", accesses: ["wipe"] };
  }
  const known = FS_MODULE.test(origin.module) ? accessesOfName(member) : undefined;
  if (!known) return undefined;
  const { name, accesses } = known;
  if (name !== member || accesses[0] === "stream") return { name, style: "sync", accesses };
  const mayPromise = origin.module.startsWith("fs-extra") && !callbackOf(source, call);
  const isPromise = origin.module === "fs/promises" || origin.promisified === true || mayPromise;
  return { name, style: isPromise ? "promise" : "callback", accesses };
});

/** The name of the path helper that `call` is, such as "join". */
export function pathHelperOf(source: Source, call: Call): string | undefined {
  return /^path (?:\w+\.)?(\w+?)(?:Safe)?$/.exec(apiOf(source, call) ?? "")?.[1];
}

export function isRemoval(access: Access | undefined): boolean {
  return access === "unlink" || access === "rm" || access === "rmdir" || access === "wipe";
}

/** The last argument, if it is a function or is named as callbacks are. */
export function callbackOf(source: Source, call: Call): Node | undefined {
  const last = call.arguments.at(-1);
  if (!last) return undefined;
  const value = resolveConstant(source, last);
  return isFunction(value) || NAMES.callback.test(lastNameOf(last) ?? "") ? value : undefined;
}

/** What an options argument says of the option `name`. */
export function optionOf(source: Source, options: Node | undefined, name: string): OptionValue {
  const object = options && resolveConstant(source, options);
  if (!object || isFunction(object) || object.type === "Literal") return "absent";
  if (object.type !== "ObjectExpression") return "unknown";
  const property = object.properties.findLast((one) => one.type !== "Property" || (keyName(one) ?? name) === name);
  if (!property) return "absent";
  if (property.type !== "Property") return "unknown";
  const value = unwrap(property.value);
  return value.type === "Literal" ? Boolean(value.value) : "unknown";
}

/** Whether the call opens a database that is only in memory, by its argument or one of its options. */
export function isInMemory(source: Source, call: Node): boolean {
  const given = isCall(call) && call.arguments[0] && resolveConstant(source, call.arguments[0]);
  const values =
    given && given.type === "ObjectExpression"
      ? given.properties.map((one) => ("value" in one ? one.value : one))
      : [given];
  return values.some((value) => value && value.type === "Literal" && value.value === ":memory:");
}

/** The variable that the result of `call` is put in, at once or after an `await`. */
export function resultVariableOf(source: Source, call: Call): Variable | undefined {
  const outer = outermost(call).parent;
  const holder = outer?.type === "AwaitExpression" ? outermost(outer).parent : outer;
  const declared = holder?.type === "VariableDeclarator" ? holder.id : undefined;
  const name = holder?.type === "AssignmentExpression" ? holder.left : declared;
  return name?.type === "Identifier" ? variableOf(source, name) : undefined;
}

/** The object whose method `call` calls. */
export function receiverOf(call: Call): Node | undefined {
  const callee = unwrap(call.callee);
  return callee.type === "MemberExpression" ? unwrap(callee.object) : undefined;
}

/** Whether the call prints its arguments: the console, the standard streams, or something named as loggers are. */
export function isLogging(source: Source, call: Call): boolean {
  if (/^( console\.|console |( process\.|process )std(out|err)\.write$)/.test(apiOf(source, call) ?? "")) return true;
  const callee = unwrap(call.callee);
  // A global of unknown origin could be anything.
  if (callee.type === "Identifier") return NAMES.logger.test(callee.name) && !isGlobalName(source, callee.name, callee);
  const receiver = receiverOf(call);
  const name = lastNameOf(callee) ?? "";
  return (
    NAMES.logMethod.test(name) || NAMES.logger.test(name) || NAMES.logger.test((receiver && lastNameOf(receiver)) ?? "")
  );
}

/** Whether `call` runs a generator as an async function, which is how compilers write one for old targets. */
export function isAwaiter(call: Node | undefined): boolean {
  return call?.type === "CallExpression" && NAMES.awaiter.test(lastNameOf(call.callee) ?? "");
}
