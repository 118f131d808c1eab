import { expect, test } from "vitest";
import MATRIX_WGSL from "../../../shaders/math/matrix.wgsl?raw";
import FACTOR_WGSL from "../../../shaders/solve/factor.wgsl?raw";
import { mat3 } from "../../../plugin/math/mat3";
import { FLOATS_PER_MATRIX, packMatrix, runProbe, unpackMatrix } from "../../math/run-probe";
import PROBE_WGSL from "./probe.wgsl?raw";

test("a pivot that is used up is left out, even if its inverse overflows", async () => {
  const spent = Float64Array.of(0, 1e10, 0, 1e10, 0, 0, 0, 0, 0);
  const source = [MATRIX_WGSL, FACTOR_WGSL, PROBE_WGSL].join("\n");
  const [answer] = await runProbe(source, [[spent, mat3(1), mat3(4)].flatMap(packMatrix)], 5 * FLOATS_PER_MATRIX);
  [mat3(0), mat3(0), mat3(0.25)].forEach((expected, block) =>
    unpackMatrix(answer, block).forEach((value, entry) => expect(value).toBeCloseTo(expected[entry], 6)),
  );
});
