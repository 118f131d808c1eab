import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftJoint } from "babylon-tlfea";
import { createStage, G, vec, type Stage } from "../../support/stage";
import { periodOf, STIFF, Z } from "./rigs";

const WIDTH = 0.1;

/** A link 1 m long, whose top is `from` metres along a line that leans from straight down by `angle`. */
function link({ softBox }: Stage, angle: number, from: number) {
  const [x, y] = [Math.sin(angle) * (from + 0.5), -Math.cos(angle) * (from + 0.5)];
  const rotation = Quaternion.RotationAxis(Z, angle);
  return softBox([WIDTH, 1, WIDTH], [1, 6, 1], { at: [x, y, 0], rotation, material: STIFF });
}

export async function swingOneLink(seconds: number) {
  const amplitude = 0.3;
  const stage = await createStage();
  const body = link(stage, amplitude, 0);
  const joint = new SoftJoint("revolute", null, body, { pivot: vec(), axis: Z });
  const angles: [number, number][] = [];
  await stage.run(seconds, (time) => angles.push([time, amplitude + joint.position]));
  const gyrationSquared = 1 / 3 + WIDTH ** 2 / 12;
  const rigidPeriod = 2 * Math.PI * Math.sqrt(gyrationSquared / (G / 2)) * (1 + amplitude ** 2 / 16);
  return { period: periodOf(angles), rigidPeriod };
}

/** A double pendulum, pushed sideways so that its hinges have a twist to resist. Returns the widest openings. */
export async function swingTwoLinks(seconds: number) {
  const angle = 1;
  const stage = await createStage({ gravity: [0, -G, 0.3] });
  const links = [link(stage, angle, 0), link(stage, angle, 1)];
  new SoftJoint("revolute", null, links[0], { pivot: vec(), axis: Z });
  new SoftJoint("revolute", links[0], links[1], { pivot: vec(Math.sin(angle), -Math.cos(angle)), axis: Z });
  const widest = { gap: 0, degrees: 0, lastSpeed: 0 };
  await stage.run(seconds, async (time) => {
    const [upper, lower] = await Promise.all(links.map((body) => body.readAsync()));
    const [top, knee, shin] = (
      [
        [upper, 0.5],
        [upper, -0.5],
        [lower, 0.5],
      ] as const
    ).map(([state, y]) => ({
      point: state.positionAt(vec(0, y)),
      axis: state
        .positionAt(vec(0, y, WIDTH / 2))
        .subtract(state.positionAt(vec(0, y, -WIDTH / 2)))
        .normalize(),
    }));
    const tilt = Math.max(top.axis.cross(Z).length(), knee.axis.cross(shin.axis).length());
    widest.gap = Math.max(widest.gap, top.point.length(), knee.point.subtract(shin.point).length());
    widest.degrees = Math.max(widest.degrees, (Math.asin(tilt) * 180) / Math.PI);
    if (time > seconds - 1) widest.lastSpeed = Math.max(widest.lastSpeed, links[1].getLinearVelocity().length());
  });
  return widest;
}
