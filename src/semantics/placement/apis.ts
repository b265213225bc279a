// What we know of the APIs that take a function: which call it in place, and which take it away from its file.

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Methods that call their callback in this process, whatever the receiver: arrays, strings, promises, listeners. */
export const IN_PROCESS_METHODS = words(`
  every filter find findIndex findLast findLastIndex flatMap forEach from fromAsync groupBy map reduce reduceRight some
  sort toSorted replace replaceAll then catch finally
  addEventListener addListener on once prependListener subscribe nextTick stringify parse
`);

/** Functions and classes that do, also as a member of a namespace, as in `window.setTimeout` or `React.useMemo`. */
export const IN_PROCESS_FUNCTIONS = words(`
  setTimeout setInterval setImmediate queueMicrotask requestAnimationFrame requestIdleCallback define
  Promise Proxy IntersectionObserver MutationObserver ResizeObserver ReadableStream TransformStream WritableStream
  useCallback useEffect useEffectEvent useImperativeHandle useInsertionEffect useLayoutEffect useMemo useReducer
  useState useSyncExternalStore forwardRef memo startTransition
  computed defineComponent onMounted onUnmounted watch watchEffect onMount onDestroy $derived $effect
  describe context suite it test specify before after beforeAll afterAll beforeEach afterEach
`);

/**
 * Calls that send a function elsewhere as text, or that a compiler lifts out of its scope. No name of the file reaches
 * what they are given.
 */
export const SENDING_CALLS = words(`
  evaluate evaluateAll evaluateHandle evaluateOnNewDocument $eval $$eval waitForFunction addInitScript
  executeScript executeAsyncScript executeJavaScript executeAsync ClientFunction mapReduce $where
  String eval Function Blob serialize
  useWorker useWebWorkerFn createKernel runOnUI runOnRuntime scheduleOnUI
  useAnimatedProps useAnimatedReaction useAnimatedScrollHandler useAnimatedStyle useDerivedValue useFrameCallback
  defineEmits defineModel defineOptions definePage definePageMeta defineProps defineRouteRules defineSlots withDefaults
`);

/** The same, for method names that say so only on such a receiver. */
export const SENDING_METHODS: readonly (readonly [receiver: RegExp, method: RegExp])[] = [
  [/^(jest|vi|vitest|rs)$/, /^(mock|hoisted|unstable_mockModule)$/],
  [/pool|worker|thread|parallel/i, /^(exec|execute|run|spawn|queue|map|reduce)$/],
  [/^(browser|client|driver)$/, /^execute$/],
  [/^cy$/, /^origin$/],
  [/^toString$/, /^(call|apply)$/],
];

/** Packages whose whole purpose is to run a function in a worker. */
export const SENDING_MODULES = words(`
  workerpool greenlet workerize workly paralleljs gpu.js multithreading node-worker-threads-pool serialize-javascript
`);

/** Keys under which a function is stored to be sent: MongoDB's operators. */
export const SENT_KEYS = words("$where $function $accumulator");

/** Directives that leave a function's view of its file as it is. */
export const HARMLESS_DIRECTIVES = /^use (strict|client|server|cache(: \w+)?|(no )?(memo|forget))$/;

/** Calls whose result a compiler keeps up to date, although the variable is never assigned again. */
export const REACTIVE_CALLS = words(
  "$state $derived $props $bindable $ref $shallowRef $computed defineProps withDefaults",
);

/** What bundlers replace with a constant. */
export const BUILD_TIME_CODE =
  /\bprocess\s*\??\.\s*(env|browser|client|server|dev)\b|\bimport\s*\.\s*meta\b|\btypeof\s+(window|document|process)\b(?!\s*[.?[])|(?<![\w$.])__[A-Z][A-Z\d_]*__\b/;
