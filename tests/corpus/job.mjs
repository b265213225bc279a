// A worker that fixes one package with one profile.
import { parentPort, workerData } from "node:worker_threads";
import { fixPackage } from "./fix-package.mjs";

const { name, profile } = workerData;
parentPort.postMessage(fixPackage(name, profile));
