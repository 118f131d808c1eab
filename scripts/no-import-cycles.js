// An ESLint rule against import cycles. The usual one, `import/no-cycle`, passes over imports of types.
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const ENDINGS = [".ts", ".tsx", "/index.ts"];

/** The file that a relative import names. Packages cannot import us back. */
function resolveImport(file, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const candidates = ENDINGS.map((ending) => resolve(dirname(file), specifier.replace(/\.[jt]s$/, "") + ending));
  return candidates.find((path) => statSync(path, { throwIfNoEntry: false }));
}

function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const target = resolveImport(file, fileName);
    return target ? [{ target, position: pos }] : [];
  });
}

const saved = new Map();

/** An editor keeps ESLint running, so a file is read again when it has changed. */
function savedImportsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (saved.get(file)?.changed !== changed)
    saved.set(file, { changed, imports: importsIn(file, readFileSync(file, "utf8")) });
  return saved.get(file).imports;
}

/** The files along a chain of imports, if there is one. */
function chainBetween(from, to, visited) {
  if (from === to) return [to];
  if (visited.has(from)) return undefined;
  visited.add(from);
  for (const { target } of savedImportsOf(from)) {
    const rest = chainBetween(target, to, visited);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCycles = {
  meta: { type: "problem", schema: [], messages: { cycle: "This import closes a cycle: {{chain}}." } },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const visited = new Set();
      for (const { target, position } of importsIn(filename, sourceCode.text)) {
        const chain = chainBetween(target, filename, visited)?.map((file) => relative(dirname(filename), file));
        if (chain)
          report({ loc: sourceCode.getLocFromIndex(position), messageId: "cycle", data: { chain: chain.join(" → ") } });
      }
    },
  }),
};
