import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { ReactElement } from "react";
import { SoftBody } from "../scene/bodies/soft-body";
import { formatNumber, formatQuantity } from "../scene/debug/format";
import type { SoftJoint } from "../scene/joints/soft-joint";
import { LinkPropertyLine, MessageBar, TextPropertyLine } from "./components";
import { useLive, type PaneProps } from "./hooks";
import { JointSettings } from "./joint-settings";
import { nameOfBody } from "./names";
import { Reveal } from "./reveal";

export function JointPane({ session, entity: joint }: PaneProps<SoftJoint>): ReactElement {
  useLive(session);
  if (joint.isDisposed) return <MessageBar intent="info" message="This joint is broken or disposed." />;
  const unit = joint.type === "revolute" ? "rad" : "m";

  return (
    <>
      <Reveal />
      {joint.drive && <TextPropertyLine label="Position" value={`${formatNumber(joint.position)} ${unit}`} />}
      <JointSettings session={session} entity={joint} />
      <TextPropertyLine label="Type" value={joint.type} />
      {Object.entries({ "Body A": joint.a, "Body B": joint.b }).map(([label, body]) =>
        body ? (
          <LinkPropertyLine
            key={label}
            label={label}
            value={nameOfBody(body)}
            onLink={() => session.select(body instanceof SoftBody ? body : body.transformNode)}
          />
        ) : (
          <TextPropertyLine key={label} label={label} value={nameOfBody(body)} />
        ),
      )}
      <ReactionLines label="Force" vector={joint.reactionForce} unit="N" />
      <ReactionLines label="Torque" vector={joint.reactionTorque} unit="N·m" />
    </>
  );
}

function ReactionLines({ label, vector, unit }: { label: string; vector: Vector3; unit: string }): ReactElement {
  const parts = vector.asArray().map((part) => formatNumber(Number(part.toFixed(3))));
  return (
    <>
      <TextPropertyLine
        label={`Reaction ${label.toLowerCase()}`}
        description="What the joint does to body A."
        value={formatQuantity(vector.length(), unit)}
      />
      <TextPropertyLine label={`${label} x, y, z`} value={`${parts.join(", ")} ${unit}`} />
    </>
  );
}
