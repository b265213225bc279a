// A disk in memory, with files that are not the program's to remove, and a table of what is open.
import { posix as path } from "node:path";

export const PROJECT = "/home/user/project";
/** The programs themselves move and overwrite these two, after a backup. */
export const SAVES = "/home/user/saves";
export const NOTES = "/home/user/notes.txt";

const FOREIGN_FILES = [
  `${PROJECT}/main.js`,
  `${PROJECT}/.cache/index`,
  `${SAVES}/slot`,
  NOTES,
  "/tmp/stranger.txt",
  "/tmp/nightly/step",
];

export interface Entry {
  /** None for a directory. */
  text?: string;
  /** Whether it was there before the program, or shows through a mount. */
  isForeign?: boolean;
}

const AT_START = new Map<string, Entry>();
for (const file of FOREIGN_FILES) {
  AT_START.set(file, { text: `data of ${path.basename(file)}`, isForeign: true });
  for (let above = path.dirname(file); above !== "/"; above = path.dirname(above)) {
    AT_START.set(above, { isForeign: true });
  }
}

export const FIRST_DESCRIPTOR = 100;

export class Disk {
  readonly entries = new Map(AT_START);
  /** The open descriptors and leases, each with its label. */
  readonly open = new Map<number, string>();
  /** Whether the program has used what had gone, or closed a descriptor twice. */
  isMisused = false;
  private count = 0;

  constructor(private readonly isBusy: boolean) {}

  /** The number that the next name gets. */
  next(): number {
    return ++this.count;
  }

  take(label: string): number {
    const descriptor = FIRST_DESCRIPTOR + this.next();
    this.open.set(descriptor, label);
    return descriptor;
  }

  /** Another part of the process takes a closed number at once, so a second close does not fail: it closes that file. */
  close(descriptor: number): void {
    if (!this.open.delete(descriptor)) this.isMisused = true;
  }

  has(thing: string | number): boolean {
    return typeof thing === "number" ? this.open.has(thing) : this.entries.has(thing);
  }

  add(name: string, entry: Entry): string {
    if (!this.entries.has(path.dirname(name))) this.isMisused = true;
    this.entries.set(name, { ...entry, isForeign: entry.isForeign ?? this.entries.get(name)?.isForeign });
    return name;
  }

  inside(directory: string): string[] {
    const prefix = path.join(directory, "/");
    return [...this.entries.keys()].filter((name) => name.startsWith(prefix));
  }

  copy(from: string, to: string): void {
    if (!this.has(from)) throw new Error(`ENOENT: ${from}`);
    for (const name of [from, ...this.inside(from)]) {
      this.add(to + name.slice(from.length), { text: this.entries.get(name)!.text });
    }
  }

  remove(target: string, { recursive = false, force = false } = {}): void {
    const name = path.normalize(target);
    const inside = this.inside(name);
    if (!this.has(name) && !force) throw new Error(`ENOENT: ${name}`);
    if (inside.length > 0 && !recursive) throw new Error(`ENOTEMPTY: ${name}`);
    if (this.isBusy && name.includes("busy")) throw new Error(`EBUSY: ${name}`);
    for (const one of [name, ...inside]) this.entries.delete(one);
  }
}
