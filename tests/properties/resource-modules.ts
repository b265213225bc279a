// Stand-ins for `fs` and the temp-file packages, over the disk in memory.
import { posix as path } from "node:path";
import type { Disk } from "./resource-disk";

export interface Effects {
  /** Logs a call, which may then fail. */
  risk(name: string): void;
  /** The same, for a call that needs the paths and descriptors in `value`. */
  touch(value: unknown): void;
  /** The same, but they are needed until some ticks later. */
  slowly(value: unknown): Promise<unknown>;
}

const WIPE = { recursive: true, force: true };

function once(release: () => void): () => void {
  let isDone = false;
  return () => {
    if (!isDone) release();
    isDone = true;
  };
}

function promised<A extends unknown[], R>(call: (...inputs: A) => R) {
  return async (...inputs: A) => call(...inputs);
}

function createFs(disk: Disk, { risk, touch }: Effects) {
  const mkdtempSync = (prefix: string) => (risk("mkdtemp"), disk.add(prefix + disk.next(), {}));
  const write = (name: string, text = "") => (touch(path.dirname(name)), void disk.add(name, { text }));
  const stat = (thing: string | number) => (touch(thing), { size: 1 });
  const copy = (from: string, to: string) => (risk("copy"), disk.copy(from, to));
  return {
    mkdtempSync,
    mkdtempDisposableSync(prefix: string, name = mkdtempSync(prefix)) {
      const remove = () => disk.remove(name, WIPE);
      return { path: name, remove, [Symbol.dispose]: remove };
    },
    mkdirSync: (name: string) => (risk("mkdir"), void disk.add(name, {})),
    openSync: (name: string) => (risk("open"), disk.take(name)),
    closeSync: (descriptor: number) => disk.close(descriptor),
    rmSync: (name: string, options) => disk.remove(name, options),
    rmdirSync: (name: string, options) => disk.remove(name, options),
    unlinkSync: (name: string) => disk.remove(name),
    existsSync: (name: string) => disk.has(name),
    readdirSync(parentPath: string, { withFileTypes = false } = {}) {
      touch(parentPath);
      const names = disk.inside(parentPath).map((name) => path.basename(name));
      return withFileTypes ? names.map((name) => ({ name, parentPath })) : names;
    },
    readFileSync: (name: string) => (touch(name), disk.entries.get(name)?.text ?? ""),
    realpathSync: (name: string) => name,
    symlinkSync: (target: string, name: string) => write(name, target),
    createReadStream: (_name: string, { fd }) => ({ fd }),
    writeFileSync: write,
    statSync: stat,
    fstatSync: stat,
    writeSync: touch,
    cpSync: copy,
    copyFileSync: copy,
    renameSync: (from: string, to: string) => (copy(from, to), disk.remove(from, WIPE)),
  };
}

type Fs = ReturnType<typeof createFs>;

function createPromises(disk: Disk, fs: Fs, { slowly }: Effects) {
  return {
    mkdtemp: promised(fs.mkdtempSync),
    async mkdtempDisposable(prefix: string) {
      const { path: name, remove } = fs.mkdtempDisposableSync(prefix);
      return { path: name, remove: promised(remove), [Symbol.asyncDispose]: promised(remove) };
    },
    async open(name: string) {
      const fd = fs.openSync(name);
      const close = promised(once(() => disk.close(fd)));
      return { fd, stat: () => slowly(fd), write: () => slowly(fd), close, [Symbol.asyncDispose]: close };
    },
    rm: promised(fs.rmSync),
    rmdir: promised(fs.rmdirSync),
    unlink: promised(fs.unlinkSync),
    readdir: slowly,
    // For `Promise.all`, where a write that outlasts a failed sibling is lost work in any case.
    appendFile: promised(fs.writeFileSync),
  };
}

function createTmp(disk: Disk, fs: Fs) {
  return {
    dirSync({ prefix, unsafeCleanup }) {
      const name = fs.mkdtempSync(`/tmp/${prefix}`);
      return { name, removeCallback: once(() => disk.remove(name, { recursive: unsafeCleanup, force: true })) };
    },
    fileSync({ prefix }) {
      const fd = fs.openSync(prefix);
      const name = disk.add(`/tmp/${prefix}${disk.next()}`, { text: "" });
      return { name, fd, removeCallback: once(() => (disk.close(fd), disk.remove(name, { force: true }))) };
    },
  };
}

/** What `require` gives, by the name of the module without `node:`. */
export function createModules(disk: Disk, effects: Effects): Record<string, unknown> {
  const fs = createFs(disk, effects);
  const promises = createPromises(disk, fs, effects);
  const tmp = createTmp(disk, fs);
  return {
    fs: { ...fs, promises },
    "fs/promises": promises,
    path,
    os: { tmpdir: () => "/tmp", homedir: () => "/home/user" },
    crypto: { randomUUID: () => `id-${disk.next()}` },
    tmp,
    "tmp-promise": {
      async dir(options) {
        const { name, removeCallback } = tmp.dirSync(options);
        return { path: name, cleanup: promised(removeCallback) };
      },
    },
    tempy: {
      // Only a file that is given a name gets a directory of its own.
      temporaryWriteSync(label: string, { name, rootDirectory = "/tmp" }) {
        effects.risk("write");
        const unique = `${rootDirectory}/${label}-${disk.next()}`;
        return disk.add(name ? `${disk.add(unique, {})}/${name}` : unique, { text: "" });
      },
    },
  };
}
