import type { ReactElement } from "react";
import type { SoftBody } from "../scene/bodies/soft-body";
import { COLOR_FIELDS } from "../scene/debug/color-fields";
import type { SoftViewerColors } from "../scene/debug/soft-body-viewer";
import { ChoiceLine } from "./choice-line";
import { SwitchPropertyLine } from "./components";
import { useLive, type PaneProps } from "./hooks";

const SWITCHES = [
  { view: "elements", label: "Element edges", description: "The elements at the surface." },
  { view: "pins", label: "Pins", description: "Pinned nodes are red, and attached ones orange." },
  { view: "joints", label: "Joints", description: "Pivots and axes are magenta." },
  { view: "contacts", label: "Contacts", description: "The middle and the normal of each touching area are cyan." },
] as const;

const COLORS = [
  { label: "None", value: "none" },
  ...Object.entries(COLOR_FIELDS).map(([value, { title }]) => ({ label: title, value })),
];

export function ViewsPane({ session, entity: bodies }: PaneProps<readonly SoftBody[]>): ReactElement | null {
  const edit = useLive(session);
  if (bodies.length === 0) return null;
  const { viewer } = session;
  const isShown = bodies.every((body) => viewer?.isShowing(body));

  return (
    <>
      <SwitchPropertyLine
        label="Show debug view"
        value={isShown}
        onChange={(isOn) => edit(() => session.showViews(bodies, isOn))}
      />
      {viewer && isShown && (
        <>
          <ChoiceLine
            label="Colours"
            options={COLORS}
            value={viewer.colors}
            onChange={(colors) => edit(() => session.setViews({ colors: colors as SoftViewerColors }))}
          />
          {SWITCHES.map(({ view, ...line }) => (
            <SwitchPropertyLine
              key={view}
              {...line}
              value={viewer[view]}
              onChange={(isOn) => edit(() => session.setViews({ [view]: isOn }))}
            />
          ))}
        </>
      )}
    </>
  );
}
