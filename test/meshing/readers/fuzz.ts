import fc from "fast-check";
import { expect } from "vitest";
import { SoftBodyError } from "../../../plugin/errors";
import { RestModel } from "../../../plugin/fem/rest-model";
import { readMeshFiles, type LoadedMesh } from "../../../plugin/meshing/readers";
import { canWrite, CELL_SIZES, FORMATS, write } from "./writers";

const WORDS = [
  "",
  "0",
  "1",
  "2",
  "3",
  "10",
  "-1",
  "0.3",
  "1.7",
  "1e-300",
  "1e14",
  "1e999",
  "nan",
  "4294967296",
  "$End",
  "#",
];

/** Files are edited as Latin-1, which keeps every byte. */
type Damage = (text: string, at: number, other: number) => string;

function editPart(separator: RegExp, edit: (parts: string[], index: number, other: number) => void): Damage {
  return (text, at, other) => {
    const parts = text.split(separator);
    edit(parts, at % parts.length, other);
    return parts.join("");
  };
}

const [BYTE, WORD, LINE] = [/(?:)/, /(?<=\s)/, /(?<=\n)/];
const DAMAGES: Damage[] = [
  editPart(BYTE, (bytes, index, other) => (bytes[index] = String.fromCharCode(other % 256))),
  editPart(WORD, (words, index, other) => (words[index] = WORDS[other % WORDS.length] + words[index].slice(-1))),
  ...[BYTE, WORD, LINE].flatMap((separator) => [
    editPart(separator, (parts, index) => parts.splice(index, 1)),
    editPart(separator, (parts, index, other) => parts.splice(index, 0, parts[other % parts.length])),
    editPart(separator, (parts, index, other) => (parts[index] = parts[other % parts.length])),
  ]),
];

/** Damages good files at random. Each must give a SoftBodyError, or a mesh that the solver can take. */
export function fuzzReaders(numRuns: number, seed: number): void {
  const samples = FORMATS.flatMap((format) => CELL_SIZES.map((cellSize) => ({ format, cellSize, length: 1 })));
  const originals = samples.filter(canWrite).map(write);
  const damages = fc.array(fc.tuple(fc.nat(DAMAGES.length - 1), fc.nat(), fc.nat(), fc.nat()), {
    minLength: 1,
    maxLength: 3,
  });
  let readCount = 0;

  const property = fc.property(fc.nat(originals.length - 1), damages, (original, edits) => {
    const files = [...originals[original]];
    for (const [kind, file, at, other] of edits) {
      const { name, bytes } = files[file % files.length];
      const text = DAMAGES[kind](Buffer.from(bytes).toString("latin1"), at, other);
      files[file % files.length] = { name, bytes: Buffer.from(text, "latin1") };
    }
    let loaded: LoadedMesh;
    try {
      loaded = readMeshFiles(files);
    } catch (error) {
      if (error instanceof SoftBodyError) return;
      throw error;
    }
    readCount++;
    const model = new RestModel(loaded.mesh);
    expect(model.gradients.every(Number.isFinite)).toBe(true);
    expect(model.massDiagonal.every((mass) => mass > 0)).toBe(true);
    for (const nodes of loaded.groups.values()) expect(Math.max(...nodes)).toBeLessThan(model.nodeCount);
  });
  fc.assert(property, { numRuns, seed, unbiased: true });
  expect(readCount).toBeGreaterThan(numRuns / 50);
}
