import { join, relative } from "node:path";
import ts from "typescript";
import { ROOT } from "./markdown";

export const pathOf = (name: string): string => join(ROOT, name).replaceAll("\\", "/");

/** Compiles against the library's source. `unwritten` holds, by path, files that are not on the disk. */
export function compile(paths: readonly string[], unwritten: ReadonlyMap<string, string>): ts.Program {
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const options: ts.CompilerOptions = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options,
    noUnusedLocals: false,
    noUnusedParameters: false,
    verbatimModuleSyntax: false,
  };
  const host = ts.createCompilerHost(options);
  host.fileExists = (path) => unwritten.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => unwritten.get(path) ?? ts.sys.readFile(path);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  return ts.createProgram(paths, options, host);
}

/** One file's errors, as "label:line: message". */
export function errorsIn(program: ts.Program, path: string, label = relative(ROOT, path), firstLine = 1): string[] {
  const file = program.getSourceFile(path)!;
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start = 0, messageText }) =>
      `${label}:${firstLine + file.getLineAndCharacterOfPosition(start).line}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
  );
}
