// Runs the reference cases on both backends and prints them. With --write, it also updates docs/validation.md.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { format } from "prettier";
import { convergencePlot } from "./convergence-plot.js";

const PAGE = "docs/validation.md";
const folder = mkdtempSync(join(tmpdir(), "tlfea-validate-"));
const report = join(folder, "report.json");
const vitest = ["node_modules/vitest/vitest.mjs", "run", "--mode", "validation", "--reporter=dot", "--reporter=json"];
const { status } = spawnSync(process.execPath, [...vitest, `--outputFile.json=${report}`], { stdio: "inherit" });
const rows = JSON.parse(readFileSync(report, "utf8"))
  .testResults.flatMap(({ assertionResults }) => assertionResults.map(({ meta }) => meta))
  .filter(({ backend }) => backend);
rmSync(folder, { recursive: true });

const figure = (value) => Number(value.toPrecision(4));
const onCpu = rows.filter(({ backend }) => backend === "cpu");
const lines = onCpu.map((cpu) => {
  const gpu = rows.find(
    ({ backend, element, name }) => backend === "gpu" && element === cpu.element && name === cpu.name,
  );
  const cells = [cpu, gpu].flatMap((row) =>
    row ? [figure(row.ours), `${(100 * row.error).toFixed(2)}%`] : ["–", "–"],
  );
  return [cpu.element, cpu.name, figure(cpu.reference), ...cells];
});
const heads = ["Element", "Case", "Reference", "CPU", "Error", "GPU", "Error"];
const markdown = [heads, heads.map(() => "-"), ...lines].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const table = await format(markdown, { parser: "markdown" });
console.log(table);

if (process.argv.includes("--write")) {
  writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(/^\| Element[^]*?\n(?=\n)/m, table));
  writeFileSync("docs/images/convergence.svg", convergencePlot(rows.filter(({ errors }) => errors)));
}
process.exit(status ?? 1);
