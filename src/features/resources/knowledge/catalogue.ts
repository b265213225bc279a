import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { ASYNC_CLEANUP, CLEANUP, FD, objectWith, PATH, type Value } from "../model/values";

/** A user's own acquire and release. */
export interface Pair {
  readonly module: string;
  readonly acquire: string;
  readonly release: string;
}

/** A sort of resource. */
export interface Kind {
  readonly form: "directory" | "file" | "descriptor" | "object";
  /** What a message calls it. */
  readonly noun: string;
  /** Whether its methods are known to be over when they return, or when their promise settles. */
  readonly methods?: "sync" | "promise";
  /** Whether disposal after a release by hand is harmless. */
  readonly isRepeatable?: boolean;
  /** The first Node version in which it has a disposer. */
  readonly disposableSince?: string;
  readonly pair?: Pair;
}

export const DIRECTORY: Kind = { form: "directory", noun: "temp directory", isRepeatable: true };
export const FILE: Kind = { form: "file", noun: "temp file", isRepeatable: true };
export const DESCRIPTOR: Kind = { form: "descriptor", noun: "file descriptor" };
export const DISPOSABLE: Kind = { form: "object", noun: "disposable" };
const KNOWN_OBJECT = { form: "object", isRepeatable: true } as const;
export const HANDLE: Kind = { ...KNOWN_OBJECT, noun: "file handle", methods: "promise", disposableSince: "20.4.0" };
export const DIR: Kind = { ...KNOWN_OBJECT, noun: "directory handle", methods: "promise", disposableSince: "24.1.0" };
export const DATABASE: Kind = { ...KNOWN_OBJECT, noun: "database", methods: "sync", disposableSince: "22.15.0" };
export const STACK: Kind = { ...KNOWN_OBJECT, noun: "stack", methods: "sync" };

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
}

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
});

const tmpDirectory: AcquiredResource = {
  kind: DIRECTORY,
  value: objectWith({ removeCallback: CLEANUP, name: PATH }),
  parameters: [PATH, CLEANUP],
};
const tmpFile: AcquiredResource[] = [
  { kind: FILE, value: objectWith({ removeCallback: CLEANUP, name: PATH }), parameters: [PATH, undefined, CLEANUP] },
  { kind: DESCRIPTOR, value: objectWith({ removeCallback: CLEANUP, fd: FD }), parameters: [undefined, FD, CLEANUP] },
];
const tmpSync = { dirSync: acquirer("sync", tmpDirectory), fileSync: acquirer("sync", ...tmpFile) };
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
    DatabaseSync: acquirer("sync", { kind: DATABASE, value: objectWith({ close: CLEANUP, [DISPOSE]: CLEANUP }) }),
  },
  tmp: { ...tmpSync, dir: acquirer("callback", tmpDirectory), file: acquirer("callback", ...tmpFile) },
  "tmp-promise": {
    ...tmpSync,
    dir: acquirer("promise", { kind: DIRECTORY, value: objectWith({ cleanup: ASYNC_CLEANUP, path: PATH }) }),
    file: acquirer(
      "promise",
      { kind: FILE, value: objectWith({ cleanup: ASYNC_CLEANUP, path: PATH }) },
      { kind: DESCRIPTOR, value: objectWith({ cleanup: ASYNC_CLEANUP, fd: FD }) },
    ),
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
