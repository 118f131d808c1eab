// Writes docs/api.md from the doc comments of the two entry points.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { Application } from "typedoc";

const ROOT = join(import.meta.dirname, "..");
const PAGE = join(ROOT, "docs", "api.md");
const ENTRY_POINTS = { "babylon-tlfea": "plugin/index.ts", "babylon-tlfea/inspector": "plugin/inspector/index.ts" };

const OPTIONS = {
  plugin: ["typedoc-plugin-markdown"],
  tsconfig: join(ROOT, "tsconfig.build.json"),
  readme: "none",
  router: "module",
  excludeInternal: true,
  excludePrivate: true,
  // What SoftBodyPlugin inherits is in Babylon's own reference.
  excludeExternals: true,
  disableSources: true,
  hidePageHeader: true,
  hideBreadcrumbs: true,
  useCodeBlocks: true,
  expandParameters: true,
  parametersFormat: "table",
  classPropertiesFormat: "table",
  interfacePropertiesFormat: "table",
  typeDeclarationFormat: "table",
  tableColumnSettings: { hideInherited: true, hideOverrides: true, hideDefaults: true },
  // `npm run typecheck` does that.
  skipErrorChecking: true,
  sort: ["source-order"],
};

async function describe(name, entryPoint) {
  const out = mkdtempSync(join(tmpdir(), "api-"));
  try {
    const app = await Application.bootstrapWithPlugins({
      ...OPTIONS,
      name,
      out,
      entryPoints: [join(ROOT, entryPoint)],
    });
    const project = await app.convert();
    if (!project) throw new Error(`TypeDoc could not read ${entryPoint}. Fix the errors above.`);
    await app.generateOutputs(project);
    return readFileSync(join(out, "README.md"), "utf8");
  } finally {
    rmSync(out, { recursive: true });
  }
}

/** Drops the parts that repeat a signature. Only examples are marked "ts", because a test compiles those. */
function tidy(markdown) {
  return markdown
    .replace(/^#+ (Parameters|Returns|Overrides|Inherited from|Extends)\n[^]*?(?=^#|^\*\*\*|$(?![^]))/gm, "")
    .replace(/^#+ ((Get|Set) Signature|Constructors)\n/gm, "")
    .replace(/^#+ Constructor$/gm, "#### Constructor")
    .replace(/^```ts$/gm, "```typescript");
}

let text = "<!-- Written by `npm run docs` from the doc comments. Edit those. -->\n\n";
for (const [name, entryPoint] of Object.entries(ENTRY_POINTS)) text += `${tidy(await describe(name, entryPoint))}\n`;
writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
