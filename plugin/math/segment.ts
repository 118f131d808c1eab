import type { Box, Numbers } from "./vec3";

/** Whether a segment meets a box that is widened by `reach` along each axis. */
export function passesNear({ min, max }: Box, from: Numbers, to: Numbers, reach: Numbers): boolean {
  let enter = 0;
  let leave = 1;
  for (let axis = 0; axis < 3; axis++) {
    const low = min[axis] - reach[axis] - from[axis];
    const high = max[axis] + reach[axis] - from[axis];
    const travel = to[axis] - from[axis];
    if (travel === 0 && (low > 0 || high < 0)) return false;
    if (travel === 0) continue;
    enter = Math.max(enter, Math.min(low / travel, high / travel));
    leave = Math.min(leave, Math.max(low / travel, high / travel));
  }
  return enter <= leave;
}
