import { expect, test } from "vitest";
import { BACKEND, getEngine, getHavok } from "./engine";

test("the shared engine has compute shaders in the browser alone", async () => {
  expect(Boolean((await getEngine()).getCaps().supportComputeShaders)).toBe(BACKEND === "gpu");
});

test("Havok loads", async () => {
  const havok = await getHavok();
  expect(havok.HP_GetStatistics()[0]).toBe(havok.Result.RESULT_OK);
});
