import { crc32 } from "node:zlib";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SoftBodyError } from "../../../plugin/errors";
import { SoftShape } from "../../../plugin/scene/shapes/soft-shape";
import { expectRefusal, testScene } from "./scenes";

const [VERSION_AT, CHECKSUM_AT, HEADER_LENGTH] = [8, 12, 20];
const small = SoftShape.FromData({
  mesh: SoftShape.CreateBox({ cells: [1, 1, 1] }).mesh,
  volume: 1,
  groups: new Map([["größe 底", Uint32Array.of(0, 5, 25)]]),
});

test("a baked shape comes back equal, from any view of its bytes", async () => {
  const filled = await SoftShape.FromMeshAsync(CreateCylinder("cylinder", {}, testScene()), { maxElements: 60 });
  for (const shape of [small, filled, SoftShape.CreateBox({ element: "q27" })]) {
    const bytes = shape.bake();
    const unaligned = Uint8Array.from([0, ...bytes]).subarray(1);
    const copies = [bytes.buffer, unaligned].map((source) => SoftShape.FromBaked(source));
    for (const copy of [...copies, await SoftShape.LoadAsync(new Blob([bytes]))]) expect(copy).toEqual(shape);
  }
});

test("the header holds the magic, the version and zlib's CRC-32", () => {
  const bytes = Buffer.from(small.bake());
  expect(bytes.toString("ascii", 0, VERSION_AT)).toBe("SOFTSHAP");
  expect(bytes.readUInt32LE(VERSION_AT)).toBe(1);
  expect(bytes.readUInt32LE(CHECKSUM_AT)).toBe(crc32(bytes.subarray(HEADER_LENGTH)));
});

test("newer, cut, changed and foreign files are refused by name", async () => {
  const changedAt = (offset: number) => small.bake().map((byte, index) => (index === offset ? byte + 1 : byte));
  await expectRefusal(() => SoftShape.FromBaked(changedAt(VERSION_AT)), /version 2, which is newer.*Update/);
  await expectRefusal(() => SoftShape.FromBaked(changedAt(100)), /corrupt.*checksum/);
  await expectRefusal(() => SoftShape.FromBaked(changedAt(0)), /not a baked shape/);
  await expectRefusal(() => SoftShape.FromBaked("ball.softshape" as never), /LoadAsync/);
  const bytes = small.bake();
  for (let length = VERSION_AT; length < bytes.length; length++) {
    expect(() => SoftShape.FromBaked(bytes.subarray(0, length))).toThrow(/truncated/);
  }
});

test("damage under a matching checksum gives a shape or a named error", () => {
  const original = small.bake();
  const edit = fc.tuple(fc.integer({ min: HEADER_LENGTH, max: original.length - 1 }), fc.nat(255));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
    const bytes = Buffer.from(original);
    for (const [offset, value] of edits) bytes[offset] = value;
    bytes.writeUInt32LE(crc32(bytes.subarray(HEADER_LENGTH)), CHECKSUM_AT);
    try {
      return SoftShape.FromBaked(bytes).volume > 0;
    } catch (error) {
      return error instanceof SoftBodyError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
