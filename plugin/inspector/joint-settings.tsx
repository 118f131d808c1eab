import type { ReactElement } from "react";
import type { SoftJointLimits } from "../scene/joints/joint-drive";
import type { SoftJoint } from "../scene/joints/soft-joint";
import { SwitchPropertyLine } from "./components";
import { useLive, type PaneProps } from "./hooks";
import { BREAK_FORCE, BREAK_TORQUE, JOINT_COLLISION, LIMITS, MOTOR, MOTOR_FORCE, MOTOR_SPEED } from "./knobs";
import { NumberLine } from "./number-line";

const UNITS = { revolute: { place: "rad", force: "N·m" }, prismatic: { place: "m", force: "N" } };
const ENDS = [
  { end: "min", label: "Lower limit" },
  { end: "max", label: "Upper limit" },
] as const;
const STRENGTHS = [
  { knob: BREAK_FORCE, label: "Break force", unit: "N" },
  { knob: BREAK_TORQUE, label: "Break torque", unit: "N·m" },
];

/** All that can be set on a running joint. */
export function JointSettings({ session, entity: joint }: PaneProps<SoftJoint>): ReactElement {
  const edit = useLive(session);
  return (
    <>
      {joint.drive && <DriveSettings session={session} entity={joint} />}
      {STRENGTHS.map(({ knob, ...line }) => (
        <NumberLine
          key={line.label}
          {...line}
          description="The joint breaks when its reaction passes this. Empty the field, and it never does."
          step={10}
          value={finite(knob.read(joint))}
          blank={{ text: "Unbreakable", onChoose: () => session.tune(joint, knob, Infinity) }}
          onChange={(strength) => session.tune(joint, knob, strength)}
        />
      ))}
      <SwitchPropertyLine
        label="Bodies collide"
        value={joint.collision}
        onChange={(isOn) => edit(() => session.tune(joint, JOINT_COLLISION, isOn))}
      />
    </>
  );
}

function DriveSettings({ session, entity: joint }: PaneProps<SoftJoint>): ReactElement {
  const edit = useLive(session);
  const { motor } = joint;
  const units = UNITS[joint.type as keyof typeof UNITS];
  const setLimit = (end: keyof SoftJointLimits, place: number | undefined): void => {
    const limits = { ...joint.limits, [end]: place };
    session.tune(joint, LIMITS, (limits.min ?? limits.max) === undefined ? undefined : limits);
  };
  return (
    <>
      <SwitchPropertyLine
        label="Motor"
        description="A motor of no speed is a brake. Without a motor the joint coasts."
        value={Boolean(motor)}
        onChange={(isOn) => edit(() => session.tune(joint, MOTOR, isOn ? { speed: 0 } : undefined))}
      />
      {motor && (
        <>
          <NumberLine
            label="Motor speed"
            unit={`${units.place}/s`}
            step={0.1}
            value={motor.speed}
            onChange={(speed) => session.tune(joint, MOTOR_SPEED, speed)}
          />
          <NumberLine
            label="Motor max force"
            description="The motor stalls against more than this."
            unit={units.force}
            step={10}
            value={finite(motor.maxForce)}
            blank={{ text: "Unlimited", onChoose: () => session.tune(joint, MOTOR_FORCE, undefined) }}
            onChange={(force) => session.tune(joint, MOTOR_FORCE, force)}
          />
        </>
      )}
      {ENDS.map(({ end, label }) => (
        <NumberLine
          key={end}
          label={label}
          description="Measured as the position is, from where the joint was made."
          unit={units.place}
          step={0.1}
          value={finite(joint.limits?.[end])}
          blank={{ text: "None", onChoose: () => setLimit(end, undefined) }}
          onChange={(place) => setLimit(end, place)}
        />
      ))}
    </>
  );
}

function finite(value: number | undefined): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}
