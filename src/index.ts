// The package's entry point.
import { plugin, type Plugin } from "./plugin";

// Node learns what an ES module may import by name from assignments to `exports` in this file's text.
(exports as Plugin).meta = plugin.meta;
(exports as Plugin).rules = plugin.rules;
(exports as Plugin).configs = plugin.configs;

export = plugin;
