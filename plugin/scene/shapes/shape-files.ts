import { checkOptionNames, SoftBodyError } from "../../errors";

import { isBaked, readBaked } from "./baked";
import { describeElements, type ShapeData } from "./shape-data";

/** One file: its URL, a `File` or `Blob`, or its bytes. */
export type SoftShapeFile = string | URL | Blob | ArrayBuffer | ArrayBufferView;

export interface SoftLoadOptions {
  /** Stops the download, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

interface NamedBytes {
  readonly name?: string;
  readonly bytes: Uint8Array;
}

/** The extension of a TetGen file's URL, and all that comes before it. */
const TETGEN_URL = /^(?!data:)([^?#]*\.)(node|ele)(?=$|[?#])/i;

export async function loadShapeDataAsync(
  source: SoftShapeFile | readonly SoftShapeFile[],
  options: SoftLoadOptions,
): Promise<ShapeData> {
  checkOptionNames("SoftShape.LoadAsync", options, ["signal"]);
  const { signal } = options;
  const sources = withSibling([source].flat());
  const files = await Promise.all(sources.map((file) => readFileAsync(file, signal)));
  signal?.throwIfAborted();
  if (files.length === 1 && isBaked(files[0].bytes)) return readBaked(files[0].bytes, files[0].name);
  // Few games read mesh files, so the readers load only now.
  const { readMeshFiles } = await import("../../meshing/readers");
  const { mesh, groups } = readMeshFiles(files);
  return describeElements(mesh, groups);
}

/** A lone TetGen URL brings the other file of its pair. */
function withSibling(sources: SoftShapeFile[]): SoftShapeFile[] {
  const [only] = sources;
  if (sources.length !== 1 || !isUrl(only) || !TETGEN_URL.test(String(only))) return sources;
  const sibling = String(only).replace(TETGEN_URL, (_, stem: string, extension: string) => {
    const other = extension.toLowerCase() === "node" ? "ele" : "node";
    return stem + (extension === extension.toUpperCase() ? other.toUpperCase() : other);
  });
  return [only, sibling];
}

async function readFileAsync(file: SoftShapeFile, signal?: AbortSignal): Promise<NamedBytes> {
  if (isUrl(file)) return fetchAsync(String(file), signal);
  if (file instanceof Blob) {
    return { name: file instanceof File ? file.name : undefined, bytes: new Uint8Array(await file.arrayBuffer()) };
  }
  return { bytes: asBytes(file, "a URL, a File, a Blob, bytes, or an array of those") };
}

async function fetchAsync(url: string, signal?: AbortSignal): Promise<NamedBytes> {
  const isInline = /^(data|blob):/i.test(url);
  const failure = (reason: string, cause?: unknown): SoftBodyError =>
    new SoftBodyError(
      `Could not load ${isInline ? "a data or blob URL" : `"${url}"`}: ${reason}. Check the URL, or read the file ` +
        "yourself and pass its bytes.",
      { cause },
    );
  const rethrow = (error: unknown): never => {
    signal?.throwIfAborted();
    throw failure(error instanceof Error ? error.message : String(error), error);
  };
  const response = await fetch(url, { signal }).catch(rethrow);
  if (!response.ok) throw failure(`the server answered ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer().catch(rethrow));
  // Development servers answer every unknown path with the application's page.
  if (/^\s*<(!doctype )?html/i.test(String.fromCharCode(...bytes.subarray(0, 64)))) {
    throw failure("the server sent a web page");
  }
  return { name: isInline ? undefined : url.split(/[?#]/)[0].split("/").at(-1), bytes };
}

function isUrl(file: SoftShapeFile): file is string | URL {
  return typeof file === "string" || file instanceof URL;
}

/** `expected` says what the caller takes. */
export function asBytes(source: unknown, expected: string): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  throw new SoftBodyError(`A shape cannot be read from ${String(source)}. Pass ${expected}.`);
}
