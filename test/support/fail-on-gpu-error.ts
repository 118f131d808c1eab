import { afterEach } from "vitest";
import { takeGpuErrors } from "./engine";

// WebGPU skips an invalid command and carries on, so a test could otherwise pass on stale data.
afterEach(async () => {
  const errors = await takeGpuErrors();
  if (errors.length > 0) {
    throw new Error(`WebGPU reported ${errors.length} uncaptured error(s). The first:\n${errors[0]}`);
  }
});
