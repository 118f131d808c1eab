import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Linter, type Rule } from "eslint";
import { expect, onTestFinished, test } from "vitest";
import { noImportCycles } from "../../scripts/no-import-cycles.js";

/** Lints a.ts, which imports b.ts, which imports only a type from c.ts. */
function lintWith(lastFile: string) {
  const folder = mkdtempSync(join(tmpdir(), "cycles-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = { "a.ts": 'import "./b";', "b.ts": 'import type { C } from "./c";', "c.ts": lastFile, "d.ts": "" };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const plugins = { project: { rules: { cycles: noImportCycles as Rule.RuleModule } } };
  const config: Linter.Config = { files: ["*.ts"], plugins, rules: { "project/cycles": "error" } };
  return new Linter({ cwd: folder }).verify(files["a.ts"], config, join(folder, "a.ts")).map(({ message }) => message);
}

test("the lint rule finds a cycle that closes through types and re-exports, and passes a chain", () => {
  expect(lintWith('export type { A } from "./a";')).toEqual(["This import closes a cycle: b.ts → c.ts → a.ts."]);
  expect(lintWith('export type { D } from "./d";')).toEqual([]);
});
