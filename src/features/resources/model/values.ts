// How a value carries a resource: as its path, its descriptor, a cleanup function, or a member of an object.

/** What a value is to one resource. */
export type Role =
  /** The name of the directory or file itself. */
  | "path"
  /** A path under the directory. */
  | "inside"
  /** Any other text that was made from the path. */
  | "text"
  | "fd"
  /** The object that the acquire gave. */
  | "object"
  /** A function that releases it. */
  | "cleanup"
  /** A function that uses it. */
  | "reader"
  /** A promise of work that uses it. */
  | "pending"
  /** An object that unknown code built around it, and that may own it. */
  | "wrapper"
  /** Something that stops working when it goes: a prepared statement, a stream that has yet to open its file. */
  | "part"
  /** A descriptor of a file in the directory. */
  | "opened";

/** How a value carries a resource: as itself, in its members, or both. */
export interface Value {
  readonly role?: Role | undefined;
  /** For "inside": how many levels down, if that is known. */
  readonly depth?: number | undefined;
  /** For "cleanup" and "reader": whether a call gives a promise. */
  readonly isAsync?: boolean | undefined;
  /** Whether a "cleanup" might do something else, or a "reader" might do without the resource. */
  readonly isGuess?: boolean | undefined;
  readonly members?: ReadonlyMap<string, Value> | undefined;
}

// Members that are no properties: what `await` gives, any item of a collection, what a call returns.
export const AWAITED = "<awaited>";
export const ITEM = "<item>";
export const RESULT = "<result>";
export const PATH: Value = { role: "path" };
export const TEXT: Value = { role: "text" };
export const FD: Value = { role: "fd" };
export const CLEANUP: Value = { role: "cleanup" };
export const ASYNC_CLEANUP: Value = { role: "cleanup", isAsync: true };
export const PENDING: Value = { role: "pending" };
export const WRAPPER: Value = { role: "wrapper" };
export const PART: Value = { role: "part" };

export function objectWith(members: Readonly<Record<string, Value>>): Value {
  return { role: "object", members: new Map(Object.entries(members)) };
}

export function holding(key: string, value: Value): Value {
  return { members: new Map([[key, value]]) };
}

const DEEPEST_PATH = 6;

/** The path `levels` below (or, if negative, above) `value`. Undefined if that leaves the resource. */
export function descend(value: Value, levels: number | undefined): Value | undefined {
  const from = value.role === "path" ? 0 : value.depth;
  if (from === undefined || levels === undefined) return { role: "inside" };
  if (from + levels < 0) return undefined;
  return from + levels === 0 ? PATH : { role: "inside", depth: Math.min(from + levels, DEEPEST_PATH) };
}

export function isPath({ role }: Value): boolean {
  return role === "path" || role === "inside";
}

export function isString(value: Value): boolean {
  return isPath(value) || value.role === "text";
}

/** What iterating over the value gives. */
export function itemOf({ members }: Value): Value | undefined {
  const items = [...(members ?? [])].filter(([key]) => key === ITEM || /^\d+$/.test(key));
  return items.length > 0 ? items.map(([, item]) => item).reduce(merge) : undefined;
}

/** What the property `key` holds. An unknown key may be any of them. */
export function memberAt(value: Value, key: string | undefined): Value | undefined {
  const { members, role } = value;
  if (!members) return undefined;
  if (key === undefined) return role ? undefined : [...members.values()].reduce(merge);
  return members.get(key) ?? (/^\d+$/.test(key) ? members.get(ITEM) : undefined);
}

export function awaited(value: Value): Value | undefined {
  return value.members?.get(AWAITED) ?? (value.role === "pending" ? undefined : value);
}

export function promiseOf(value: Value): Value {
  return value.role === "pending" || value.members?.has(AWAITED) ? value : holding(AWAITED, value);
}

export function merge(a: Value, b: Value): Value {
  const members = new Map(a.members);
  for (const [key, member] of b.members ?? []) {
    const known = members.get(key);
    members.set(key, known ? merge(known, member) : member);
  }
  const isBetter = !a.role || b.role === "cleanup" || b.role === "path";
  return { ...(isBetter ? b : a), members: members.size > 0 ? members : undefined };
}

/** Whether the value, or something that it holds, has one of `roles`. It does not look inside the acquired object. */
export function carries(value: Value, ...roles: Role[]): boolean {
  if (value.role && roles.includes(value.role)) return true;
  return value.role !== "object" && [...(value.members?.values() ?? [])].some((member) => carries(member, ...roles));
}

/** Whether an object that is built from the value may own the resource. One that only gets a getter of a path does not. */
export function isWrappable({ role, members }: Value): boolean {
  if (role === "path" || role === "fd" || role === "object" || role === "wrapper") return true;
  return [...(members ?? [])].some(([key, member]) => key !== RESULT && isWrappable(member));
}

export function nestingOf({ members }: Value): number {
  return members ? 1 + Math.max(...[...members.values()].map(nestingOf)) : 0;
}

const keys = new WeakMap<Value, string>();

/** Equal values have equal keys. */
export function keyOf(value: Value): string {
  const known = keys.get(value);
  if (known) return known;
  const members = [...(value.members ?? [])].map(([name, member]) => [name, keyOf(member)]);
  const key = [value.role, value.depth, value.isAsync, value.isGuess, `{${members.join(";")}}`].join();
  keys.set(value, key);
  return key;
}
