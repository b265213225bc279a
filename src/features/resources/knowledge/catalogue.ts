// The kinds of resource, and the calls that acquire them. A new kind is one entry of `ACQUIRERS`.
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { ASYNC_CLEANUP, CLEANUP, FD, objectWith, PATH, type Value } from "../model/values";

/** A user's own acquire and release. */
export interface Pair {
  readonly module: string;
  readonly acquire: string;
  readonly release: string;
}

/** What a method of a resource does, other than release it or finish some work. */
export type MethodEffect =
  /** It starts work that goes on after the call, as `listen` does. */
  | "starts-work"
  /** Its result stops working when the resource goes, as a prepared statement does. */
  | "gives-part"
  /** Its result is a new resource of the same kind, which holds all that this one held. */
  | "moves"
  /** Its result is a stream that releases the resource if it is read to the end, unless `autoClose` is off. */
  | "gives-closing-stream"
  /** Its result is a stream that does so only if `autoClose` is on. */
  | "gives-stream";

/** A sort of resource. */
export interface Kind {
  readonly form: "directory" | "file" | "descriptor" | "object";
  /** What a message calls it. */
  readonly noun: string;
  /** What a fix calls a variable that holds it. */
  readonly variableName: string;
  /** How a message says to release it, and that it is released. By default "Close" and "closed". */
  readonly verbs?: readonly [string, string];
  /** Whether its methods are known to be over when they return, or when their promise settles. */
  readonly timing?: "sync" | "promise";
  readonly effects?: Readonly<Record<string, MethodEffect>>;
  /** What a second call of its own `close` does, if that is known. */
  readonly secondRelease?: "harmless" | "throws";
  /** Whether disposal after a release by hand is harmless. */
  readonly isRepeatable?: boolean;
  /** The first Node version in which it has a disposer. */
  readonly disposableSince?: string;
  /** Whether nothing is known of it but that it has a dispose method. */
  readonly isGeneric?: boolean;
  /** Whether it holds nothing to lose until one of its methods is called. */
  readonly isEmptyAtFirst?: boolean;
  /** Whether a `for await` over it releases it, however the loop ends. */
  readonly isReleasedByLoop?: boolean;
  /** Whether one of several acquires is likely to fail while the others succeed, as with a missing file. */
  readonly oftenFails?: boolean;
  /** Whether it ends by itself when it is read to the end, so that only a line reader that stops early loses it. */
  readonly endsWhenRead?: boolean;
  readonly pair?: Pair;
}

const ON_DISK = { verbs: ["Remove", "removed"], isRepeatable: true } as const;
const DISPOSED = { form: "object", verbs: ["Dispose of", "disposed"] } as const;
const NODE_OBJECT = { form: "object", isRepeatable: true, secondRelease: "throws" } as const;

export const DIRECTORY: Kind = { ...ON_DISK, form: "directory", noun: "temp directory", variableName: "dir" };
export const FILE: Kind = { ...ON_DISK, form: "file", noun: "temp file", variableName: "file" };
export const DISPOSABLE: Kind = { ...DISPOSED, noun: "disposable", variableName: "resource", isGeneric: true };
const DESCRIPTOR: Kind = {
  form: "descriptor",
  noun: "file descriptor",
  variableName: "fd",
  secondRelease: "throws",
  oftenFails: true,
};
const HANDLE: Kind = {
  ...NODE_OBJECT,
  noun: "file handle",
  variableName: "handle",
  timing: "promise",
  effects: {
    createReadStream: "gives-closing-stream",
    createWriteStream: "gives-closing-stream",
    readLines: "gives-closing-stream",
    readableWebStream: "gives-stream",
  },
  secondRelease: "harmless",
  disposableSince: "20.4.0",
  oftenFails: true,
};
const DIR: Kind = {
  ...NODE_OBJECT,
  noun: "directory handle",
  variableName: "handle",
  timing: "promise",
  disposableSince: "24.1.0",
  isReleasedByLoop: true,
};
const DATABASE: Kind = {
  ...NODE_OBJECT,
  noun: "database",
  variableName: "database",
  timing: "sync",
  effects: { prepare: "gives-part", createSession: "gives-part", createTagStore: "gives-part" },
  disposableSince: "22.15.0",
};
const FILE_STREAM: Kind = {
  ...NODE_OBJECT,
  noun: "file stream",
  variableName: "input",
  timing: "sync",
  secondRelease: "harmless",
  endsWhenRead: true,
};
const STACK: Kind = {
  ...DISPOSED,
  noun: "stack",
  variableName: "stack",
  timing: "sync",
  effects: { move: "moves" },
  isRepeatable: true,
  isEmptyAtFirst: true,
};

export function kindOfPair(pair: Pair): Kind {
  return { form: "object", noun: "resource", variableName: "resource", verbs: ["Release", "released"], pair };
}

export function isOnDisk({ form }: Kind): boolean {
  return form === "directory" || form === "file";
}

/** One thing that an acquire obliges its caller to release. */
export interface AcquiredResource {
  readonly kind: Kind;
  /** How the result carries it. */
  readonly value: Value;
  /** How the parameters of a callback carry it, after the error. By default the first is the result. */
  readonly parameters?: readonly (Value | undefined)[];
  /** Which argument holds the options. By default the first. */
  readonly optionsAt?: number;
  /** The options with which the caller owes no release, each with the values that say so. */
  readonly notWith?: Readonly<Record<string, readonly OptionValue[]>>;
  /** The option without which its own cleanup fails on a directory that holds anything. */
  readonly recursiveOption?: string;
  /** The option with which its own cleanup leaves it to the caller. */
  readonly detachOption?: string;
}

/** Whether an option is on or off; "absent" if the options lack it, "unknown" if they cannot be read. */
export type OptionValue = boolean | "absent" | "unknown";

/** "either" takes a callback, and gives a promise without one. */
export type CallStyle = "sync" | "promise" | "callback" | "either";

export interface Acquirer {
  readonly style: CallStyle;
  readonly resources: readonly AcquiredResource[];
}

const acquirer = (style: CallStyle, ...resources: AcquiredResource[]): Acquirer => ({ style, resources });

const directory: AcquiredResource = { kind: DIRECTORY, value: PATH };
const file: AcquiredResource = { kind: FILE, value: PATH };
const descriptor: AcquiredResource = { kind: DESCRIPTOR, value: FD };
const handle: AcquiredResource = {
  kind: HANDLE,
  value: objectWith({ close: ASYNC_CLEANUP, fd: FD, [ASYNC_DISPOSE]: ASYNC_CLEANUP }),
};
const dir: AcquiredResource = {
  kind: DIR,
  value: objectWith({ closeSync: CLEANUP, close: ASYNC_CLEANUP, [DISPOSE]: CLEANUP, [ASYNC_DISPOSE]: ASYNC_CLEANUP }),
};
const disposableDirectory = (key: string, remove: Value): AcquiredResource => ({
  kind: DIRECTORY,
  value: objectWith({ remove, path: PATH, [key]: remove }),
});

const nodeFs = (style: CallStyle): Record<string, Acquirer> => ({
  mkdtemp: acquirer(style, directory),
  mkdtempSync: acquirer("sync", directory),
  mkdtempDisposableSync: acquirer("sync", disposableDirectory(DISPOSE, CLEANUP)),
  open: acquirer(style, descriptor),
  openSync: acquirer("sync", descriptor),
  opendir: acquirer(style, dir),
  opendirSync: acquirer("sync", dir),
  createReadStream: acquirer("sync", {
    kind: FILE_STREAM,
    value: objectWith({ destroy: CLEANUP, close: CLEANUP }),
    optionsAt: 1,
    notWith: { signal: [true, "unknown"], fd: [true, "unknown"] },
  }),
});

/** What `tmp` and `tmp-promise` give, by the keys of the path and of the cleanup function. */
function tmpResources(path: string, key: string, cleanup: Value): Record<"dir" | "file", AcquiredResource[]> {
  const [value, notWith] = [objectWith({ [key]: cleanup, [path]: PATH }), { keep: [true] }];
  return {
    dir: [{ kind: DIRECTORY, value, notWith, parameters: [PATH, CLEANUP], recursiveOption: "unsafeCleanup" }],
    file: [
      { kind: FILE, value, notWith, parameters: [PATH, undefined, CLEANUP] },
      {
        kind: DESCRIPTOR,
        value: objectWith({ [key]: cleanup, fd: FD }),
        notWith: { ...notWith, discardDescriptor: [true, "unknown"] },
        parameters: [undefined, FD, CLEANUP],
        detachOption: "detachDescriptor",
      },
    ],
  };
}
const tmp = tmpResources("name", "removeCallback", CLEANUP);
const tmpPromise = tmpResources("path", "cleanup", ASYNC_CLEANUP);
const tmpSync = { dirSync: acquirer("sync", ...tmp.dir), fileSync: acquirer("sync", ...tmp.file) };
const tempFile: AcquiredResource[] = [
  { kind: FILE, value: objectWith({ path: PATH }) },
  { kind: DESCRIPTOR, value: objectWith({ fd: FD }) },
];

/** What acquires, by module and by export. The module "" holds the globals. */
export const ACQUIRERS: Readonly<Record<string, Readonly<Record<string, Acquirer>>>> = {
  "": {
    DisposableStack: acquirer("sync", { kind: STACK, value: objectWith({ dispose: CLEANUP, [DISPOSE]: CLEANUP }) }),
    AsyncDisposableStack: acquirer("sync", {
      kind: STACK,
      value: objectWith({ disposeAsync: ASYNC_CLEANUP, [ASYNC_DISPOSE]: ASYNC_CLEANUP }),
    }),
  },
  fs: nodeFs("callback"),
  "graceful-fs": nodeFs("callback"),
  "fs-extra": nodeFs("either"),
  "fs/promises": {
    mkdtemp: acquirer("promise", directory),
    mkdtempDisposable: acquirer("promise", disposableDirectory(ASYNC_DISPOSE, ASYNC_CLEANUP)),
    open: acquirer("promise", handle),
    opendir: acquirer("promise", dir),
  },
  sqlite: {
    DatabaseSync: acquirer("sync", {
      kind: DATABASE,
      value: objectWith({ close: CLEANUP, [DISPOSE]: CLEANUP }),
      optionsAt: 1,
      notWith: { open: [false] },
    }),
  },
  tmp: { ...tmpSync, dir: acquirer("callback", ...tmp.dir), file: acquirer("callback", ...tmp.file) },
  "tmp-promise": {
    ...tmpSync,
    dir: acquirer("promise", ...tmpPromise.dir),
    file: acquirer("promise", ...tmpPromise.file),
  },
  tempy: {
    temporaryDirectory: acquirer("sync", directory),
    temporaryWrite: acquirer("promise", file),
    temporaryWriteSync: acquirer("sync", file),
    // The names before version 3.
    directory: acquirer("sync", directory),
    write: acquirer("promise", file),
    writeSync: acquirer("sync", file),
  },
  temp: {
    mkdir: acquirer("either", directory),
    mkdirSync: acquirer("sync", directory),
    open: acquirer("either", ...tempFile),
    openSync: acquirer("sync", ...tempFile),
    createWriteStream: acquirer("sync", { kind: FILE, value: objectWith({ path: PATH }) }),
  },
};

const GRACEFUL = {
  call: /^tmp(-promise)? setGracefulCleanup$/,
  text: /\bsetGracefulCleanup\((?<!(\/\/|\*).*)/,
  coversEarlier: true,
};

/** The call that makes a package remove its files when the process ends, as an API and as text in another file. */
export const AUTOMATIC_CLEANUP: Readonly<Record<string, typeof GRACEFUL>> = {
  tmp: GRACEFUL,
  "tmp-promise": GRACEFUL,
  temp: { call: /^temp track$/, text: /\btemp["']?\)?\.track\(/, coversEarlier: false },
};

/** The calls that make a directory around their file if they get the `name` option. */
export const MAKES_PARENT = /^tempy (temporary)?(file|write)/i;

/** Calls that make up a unique path and create nothing. What is then written there is a resource. */
export const NAME_MAKERS = /^(tmp(-promise)? tmpName(Sync)?|tempy (temporaryFile|file)|temp path)$/;

/** What has a disposer, or seems to, but is not tracked: it often ends by itself or lives as long as the process. */
export const UNTRACKED: readonly (readonly [RegExp, "sync" | "async" | "none"])[] = [
  [/^(fs|graceful-fs|fs-extra) create(Read|Write)Stream$/, "async"],
  [/^(net|http|https|http2|tls) create(Secure)?Server$|^worker_threads Worker$/, "async"],
  [/^child_process (spawn|fork)$|^readline(\/promises)? createInterface$/, "sync"],
  [/^(fs|graceful-fs|fs-extra) watch$|^https? Agent$/, "none"],
];

/** The Disposable types of Node's own that it is a leak to forget. The rest are timers, streams and the like. */
export const LEAKING_NODE_TYPES =
  /^(DisposableTempDir|FileHandle|Dir|Utf8Stream|DatabaseSync|Session|BoundSocket|GCProfiler|\w+ProfileHandle)$/;

/** A lookup that never finds what objects inherit. */
export function entryOf<T>(table: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}
