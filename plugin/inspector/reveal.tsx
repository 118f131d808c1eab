import { useEffect, useRef, type ReactElement } from "react";

/** Pixels, for the section's heading. */
const HEADROOM = 40;

/** Scrolls a short pane to this place when it appears, since the Inspector's own headings can fill one. */
export function Reveal(): ReactElement {
  const marker = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // The pane may be behind a tab until the next frame.
    const frame = requestAnimationFrame(() => marker.current && reveal(marker.current));
    return () => cancelAnimationFrame(frame);
  }, []);
  return <div ref={marker} />;
}

/** Not `scrollIntoView`, which would scroll the game's page too. */
function reveal(marker: HTMLElement): void {
  let pane = marker.parentElement;
  while (pane && !(pane.scrollHeight > pane.clientHeight && /auto|scroll/.test(getComputedStyle(pane).overflowY)))
    pane = pane.parentElement;
  if (!pane) return;
  const depth = marker.getBoundingClientRect().top - pane.getBoundingClientRect().top;
  if (depth < 0 || depth > pane.clientHeight / 3) pane.scrollTop += depth - HEADROOM;
}
