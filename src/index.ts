import { plugin } from "./plugin";

export = plugin;
