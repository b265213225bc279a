// Tests write files into folders that an earlier test of the same worker has just listed.
import { beforeEach } from "vitest";
import { forgetDisk } from "../../src/semantics/project/disk";

beforeEach(forgetDisk);
