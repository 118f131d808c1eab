import { useEffect, useReducer, useState } from "react";
import type { SoftBody } from "../scene/bodies/soft-body";
import type { SoftSnapshot } from "../scene/bodies/soft-snapshot";
import { useToast } from "./components";
import type { Session } from "./session";

export interface PaneProps<Entity> {
  readonly session: Session;
  readonly entity: Entity;
}

/** Runs a change, and shows why if it is refused. */
export type ApplyChange = (change: () => unknown) => Promise<void>;

/** Draws the component again at each poll, and returns the way to make changes. */
export function useLive(session: Session): ApplyChange {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const { showToast } = useToast();
  useEffect(() => {
    const observer = session.onPollObservable.add(() => redraw());
    return () => observer.remove();
  }, [session]);
  return async (change) => {
    try {
      await change();
    } catch (error) {
      showToast(error instanceof Error ? error.message : String(error));
    }
    session.poll();
  };
}

/** The body at the last poll that it answered. */
export function useSnapshot(session: Session, body: SoftBody): SoftSnapshot | undefined {
  const [latest, setLatest] = useState<{ body: SoftBody; snapshot: SoftSnapshot }>();
  useEffect(() => {
    let isReading = false;
    const read = (): void => {
      if (isReading || body.isDisposed) return;
      isReading = true;
      body
        .readAsync()
        .then((snapshot) => setLatest({ body, snapshot }))
        // The body was disposed, or the device lost, meanwhile.
        .catch(() => {})
        .finally(() => (isReading = false));
    };
    read();
    const observer = session.onPollObservable.add(read);
    return () => observer.remove();
  }, [session, body]);
  return latest?.body === body ? latest.snapshot : undefined;
}
