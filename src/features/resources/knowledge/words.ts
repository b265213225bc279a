// What names suggest about code that the analysis cannot read. Each answer is a guess, so none makes an edit safe.
import { wordsOf } from "../../../edit/fresh-names";

/** The sense in which a name releases something. */
export type ReleaseSense =
  /** `object.stop()` probably ends the object, and what it was built around. */
  | "method"
  /** `wipeFolder(dir)` probably releases its argument. Any word of the name counts. */
  | "function"
  /** `project.cleanUp()` probably removes the directory under it, as `server.close()` does not. Any word counts. */
  | "removal"
  /** The usual name of the method that a dispose method calls. Only the exact name counts. */
  | "disposer"
  /** It is taken not to throw, or no two resources could be released in a row. */
  | "harmless";

const RELEASE_NAMES: readonly (readonly [string, ...ReleaseSense[]])[] = [
  ["dispose", "method", "function", "removal", "disposer", "harmless"],
  ["close", "method", "function", "disposer", "harmless"],
  ["destroy", "method", "function", "removal", "disposer"],
  ["release", "method", "function", "disposer"],
  ["cleanup", "method", "function", "removal", "disposer", "harmless"],
  ["clean remove teardown", "method", "function", "removal"],
  ["delete", "function", "removal"],
  ["free", "method", "function"],
  ["removecallback", "harmless"],
  ["end stop shutdown terminate kill unlock disconnect finish quit abort commit rollback", "method"],
  ["unsubscribe cancel restore", "method"],
  ["rm rmrf rmdir rimraf del unlink clear wipe nuke purge discard trash", "function"],
];

/** The rows of a table whose first cell lists names, by name. */
export function byName<Cells extends unknown[]>(rows: readonly (readonly [string, ...Cells])[]): Map<string, Cells> {
  return new Map(rows.flatMap(([names, ...cells]) => names.split(/\s+/).map((name) => [name, cells])));
}

const SENSES = byName(RELEASE_NAMES);

export function releaseNames(sense: ReleaseSense): string[] {
  return [...SENSES].flatMap(([name, senses]) => (senses.includes(sense) ? [name] : []));
}

export function isReleaseName(name: string | undefined, sense: ReleaseSense): boolean {
  const means = (word: string): boolean => SENSES.get(word)?.includes(sense) === true;
  if (!name || sense === "disposer") return means(name ?? "");
  if (name.startsWith("[Symbol") || means(name.replace(/^[#_]+|(Sync|Async|All)$/g, "").toLowerCase())) return true;
  return (sense === "function" || sense === "removal") && wordsOf(name).some(means);
}

/** A test for a name or a phrase that has any of these words. */
export function anyWordOf(list: string): (text: string) => boolean {
  const words = new Set(list.split(/\s+/));
  return (text) => wordsOf(text).some((word) => words.has(word));
}

/** A test for a name that starts with one of these words. */
export function firstWordOf(list: string): (name: string | undefined) => boolean {
  const words = new Set(list.split(/\s+/));
  return (name) => words.has(wordsOf(name ?? "")[0] ?? "");
}

/** `track(dir)` takes over the duty to release its argument. */
export const takesOwnership = anyWordOf("register track own manage adopt defer schedule retain attach rename move mv");
/** `tree.addFrame(frame)` keeps an object. With a path, such a name says nothing of who removes it. */
export const keepsObject = firstWordOf("add set put insert store append");
/** `createStore(dir)` gives an object that may own its argument. */
export const buildsAround = firstWordOf("create make new open start connect wrap init launch spawn fork");
/** `startServer(dir)` leaves something running. */
export const startsWork = firstWordOf("start serve listen watch spawn launch mount schedule subscribe enqueue");
/** `openSession()` gives a new object, which its caller has to dispose of. */
export const givesFresh = firstWordOf("acquire open create make new connect launch spawn lock lease start begin");
/** `stash(home, backupDir)` may put the only copy of something in a directory. */
export const isForSafekeeping = anyWordOf("backup backups bak stash restore rollback recovery quarantine trash rescue");
/** `upload.mv(file)` leaves no other copy. */
export const movesFiles = anyWordOf("mv move rename");
/** A program in which a person types. */
export const isEditor = anyWordOf("editor visual vi vim nvim nano emacs notepad");
/** `mount(image, dir)` makes other files show up in a directory. */
export const mountsVolume = anyWordOf("mount umount unmount sshfs bindfs fusermount hdiutil");
/** `result.logFile` may be a path. */
export const namesPath = anyWordOf("path file filename dir directory folder location report");
/** `if (options.keepTemp)` is the switch by which a user keeps temp files. */
export const isKeepSwitch = anyWordOf(
  "keep kept preserve retain persist debug debugging verbose leave save clean cleanup remove delete rm dirty inspect",
);
/** `if (this.closed) return` in a dispose method asks whether its work is done, or is its own to do. */
export const isRunOnceFlag = anyWordOf(
  `closed closing disposed disposing destroyed released done finished ended stopped cleaned removed spent open opened
  active alive running started connected initialized own owns owned owner borrowed shared moved detached transferred
  keep kept preserve persist committed settled state status refs ref count`,
);

/** Names that are matched by a pattern. */
export const NAMES = {
  callback: /^_*(cb|callback|done|next|resolve|fulfill?)[_\d]*$|[a-z](Cb|Callback)$/,
  /** `shell.openPath(file)` shows a file in another program, and `setOutput("dir", dir)` names it to a later job. */
  showsFile:
    /^(open(Path|Item|External|Url|(In)?(Browser|Editor))|showItemInFolder|revealIn\w+|setOutput|exportVariable|saveState)$/i,
  /** `emit("ready", dir)` gives its argument to other code. */
  sends: /^(emit|postMessage|send)$/,
  logger: /^_*(console|d|dbg|debug\w*|log|logger|logging|trace|npmlog|consola|signale|reporter)(_\d)?$/i,
  logMethod: /^(log|debug|info|warn|warning|error|trace|verbose|silly|notice|diagnostic|print)$/,
  /** A log that is for developers, and not for the user. */
  debugLog: /debug|trace|verbose|silly|^d(bg)?$/i,
  /** `normalizePath(dir)` gives the same path in another spelling. */
  respellsPath:
    /^(slash|(get|to|resolve(To)?|safe|try)?(real|normali[sz]ed?|canonical(i[sz]e)?|posix|unix|native|portable|absolute|long)(Path\w*|Dir)?(Sync)?)$/i,
  /** `joinPath(dir, name)` is a project's own `path.join`. */
  joinsPath: /^(safe)?(join(Paths?)?|resolvePath|path(Join|Resolve))$/i,
  /** `expect(() => read(fd))` is ready for its argument to fail. */
  expectsFailure: /^(catch|rejects|throws\w*|expect)$/,
  /** The rest of such an assertion, as in `expect….rejects`. */
  assertsFailure: /^(expect(?!\.not)[\s.\w]*\.)?(reject|throw|toThrow)/,
  /** `if (exists(dir))` asks whether the resource is there. */
  asksIfPresent: /^(exists|pathExists|isDir|isFile|isInteger|isNumber|isString)/,
  /** `rows.filter(isLive)` gives its callback nothing to fail on. */
  predicate: /^(Boolean|(is|has)[A-Z]\w*)$/,
  /** `await sleep(100)` does not fail, and `await prompt(…)` only if the user ends the program. */
  pause: /^(sleep|delay|pause|wait|input|prompt|confirm|question)$/,
  isOpen: /^(is)?open$/i,
  isClosed: /^(is)?(closed|disposed|destroyed|released)$/i,
  /** A method such as `isEmpty()`, which may well work after the release. */
  question: /^(is|has|get|to|was)[A-Z]/,
  /** `assertGone(dir)` can do without the thing whose path or number it gets. */
  needsOnlyName:
    /exist|assert|expect|equal|check|verify|log|print|report|record|note|notify|mk|make|create|ensure|init|clone|extract|write|save|forget|untrack|unregister|^is|^has/i,
  /** A call that gives another result in each run. */
  unique: /^(pid|now|getTime|hrtime|\w*(random|uuid)\w*|v[147]|nanoid|cuid|ulid|unique(Id|String|Slug)|threadId)$/i,
  /** An imported function that may get a temp file from a third module. */
  mayGiveTemp:
    /te?mp(?!l)|dir(?!ect(?!or))|folder|scratch|sandbox|workspace|project|fixture|repo(?!rt)|stage|set_?up|prepare/i,
  /** One that is worth following into another package of the workspace. */
  givesTemp: /te?mp(?!l)|scratch|sandbox|fixture|(create|make|setup)\w*(dir|folder)/i,
  /** A module or an object that stands in for `fs`: `./utils/fs.js`, `support/fs`, `fileSystem`. Not `memfs`. */
  fsModule:
    /(^|[/_-]|real|actual|node)(fs[ep]?|file-?system)([_-]?(promises|extra|utils?|helpers?))?(\.[cm]?[jt]s)?(\/promises)?$/i,
  /** A variable that is named for a temp file: `tmpFile`, but not `template`. */
  tempVariable: /^(te?mp|temporary)(?![a-z])/,
  /** A project's own folder for temp files: `paths.temp`, `getTmpDir()`, `TEMP_ROOT`. */
  tempFolder: /(^|[a-z_])(te?mp|temporary)_?(dir(ectory)?|folder|root|path)?$/i,
  /** A folder that something else is likely to empty. */
  scratchArea: /te?mp|scratch|cache|sandbox|stag(e|ing)|work_?dir/i,
  /** A comment that may say to keep a temp file. */
  saysToKeep:
    /deliberate|intentional|on purpose|\b(keep|kept|leave|left|stays?|preserve|retain)|(not|n't|never) (be )?(remove|delete|clean)|inspect|debug|post-?mortem|only (on|if|after|when) (a )?succe/i,
  /** A comment that says in so many words that there is no removal. */
  saysNoRemoval:
    /\b(deliberate|intentional)ly (\w+ ){0,2}(clean|remov|delet|keep|kept|leav|left)|\b(do not|don't|must not|never) (be )?(remove|delete|clean)/i,
  /** A shell command that removes or moves a path. */
  removingCommand: /["'`](\w+ )?(rm|rmdir|rd|mv)[ "'`]/,
  /** What compilers and `co` call the function that runs a generator as an async function. */
  awaiter: /^(__awaiter(\$\d+)?|__async|co)$/,
} as const;
