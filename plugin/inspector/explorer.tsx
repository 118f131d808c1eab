import { Observable } from "@babylonjs/core/Misc/observable";
import type { ISceneExplorerService, SceneExplorerSection } from "@babylonjs/inspector";
import type { ReactElement } from "react";
import { nameOfBody, nameOfJoint } from "./names";
import type { Session } from "./session";

/** Outlines on a square of 20: a blob, a spring and a link. */
const ICONS = {
  body: "M3 14C3 8 6 4 10 4s7 4 7 10c0 2-3 2.5-7 2.5S3 16 3 14Z M7 9c.4-1.2 1.2-2 2.2-2.3",
  material: "M1.5 10h2l2-5 3 10 3-10 3 10 2-5h2",
  joint: "M7 10a3 3 0 1 0 6 0a3 3 0 1 0-6 0 M2.5 16.5l5.3-4.4 M13 10h5",
};
/** Just after Babylon's nodes, and before its skeletons. */
const FIRST_ORDER = 110;

export function addExplorerSections(explorer: ISceneExplorerService, session: Session): { dispose(): void }[] {
  const add = <Entity extends object>(
    displayName: string,
    icon: keyof typeof ICONS,
    list: () => Entity[],
    nameOf: (entity: Entity) => string,
  ): { dispose(): void } =>
    explorer.addSection({
      ...watchList(session, list, nameOf),
      displayName,
      order: FIRST_ORDER + Object.keys(ICONS).indexOf(icon),
      entityIcon: () => <Icon outline={ICONS[icon]} />,
    });
  return [
    add("Soft Bodies", "body", () => session.bodies, nameOfBody),
    add(
      "Soft Materials",
      "material",
      () => session.materials,
      ({ name }) => name || "Unnamed",
    ),
    add("Soft Joints", "joint", () => session.joints, nameOfJoint),
  ];
}

/** Turns what changes between polls into the observables that the explorer asks for. */
function watchList<Entity extends object>(
  session: Session,
  list: () => Entity[],
  nameOf: (entity: Entity) => string,
): Omit<SceneExplorerSection<Entity>, "displayName"> {
  const [added, removed] = [new Observable<Entity>(), new Observable<Entity>()];
  let known = new Set(list());
  session.onPollObservable.add(() => {
    const before = known;
    known = new Set(list());
    for (const entity of before) if (!known.has(entity)) removed.notifyObservers(entity);
    for (const entity of known) if (!before.has(entity)) added.notifyObservers(entity);
  });
  return {
    getRootEntities: list,
    getEntityAddedObservables: () => [added],
    getEntityRemovedObservables: () => [removed],
    getEntityDisplayInfo: (entity) => {
      const onChange = new Observable<void>();
      const info = { name: nameOf(entity), onChange, dispose: () => observer.remove() };
      const observer = session.onPollObservable.add(() => {
        if (info.name === nameOf(entity)) return;
        info.name = nameOf(entity);
        onChange.notifyObservers();
      });
      return info;
    },
  };
}

function Icon({ outline }: { readonly outline: string }): ReactElement {
  return (
    <svg width="1em" height="1em" viewBox="0 0 20 20" aria-hidden>
      <path
        d={outline}
        fill="none"
        stroke="currentColor"
        strokeWidth={1.3}
        strokeLinejoin="round"
        strokeLinecap="round"
      />
    </svg>
  );
}
