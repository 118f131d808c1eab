// The source's imports have no extensions, and tsc copies them as they are. Projects that resolve modules as Node does
// ("nodenext") need full file names, so add them to the emitted declarations.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const OUTPUT = join(import.meta.dirname, "..", "dist");
const IMPORT_PATH = /(?<=(?:from |import |import\()")(?:\.|@babylonjs\/core\/)[^"]*(?=")/g;

function withExtension(path, importer) {
  if (path.endsWith(".js")) {
    return path;
  }
  const isFolder = path.startsWith(".") && !existsSync(join(dirname(importer), `${path}.d.ts`));
  return isFolder ? `${path}/index.js` : `${path}.js`;
}

for (const name of readdirSync(OUTPUT, { recursive: true })) {
  if (name.endsWith(".d.ts")) {
    const file = join(OUTPUT, name);
    const declarations = readFileSync(file, "utf8").replace(IMPORT_PATH, (path) => withExtension(path, file));
    writeFileSync(file, declarations);
  }
}
