// Usage: node time-require.cjs <module> [module that is loaded first]
const [timed, first] = process.argv.slice(2);
if (first) require(first);
const start = performance.now();
require(timed);
console.log(JSON.stringify(performance.now() - start));
