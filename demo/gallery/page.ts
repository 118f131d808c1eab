/** An element of index.html. */
export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found as Kind;
}

/** Names come from users' files, so the page is only ever given text, never markup. */
export function textElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  text: string,
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

export function setText(id: string, text: string): void {
  const shown = element(id);
  // A screen reader speaks each change.
  if (shown.textContent !== text) shown.textContent = text;
}

export function showStatus(text: string): void {
  setText("status", text);
}

export function showError(error: unknown): void {
  showStatus(error instanceof Error ? error.message : String(error));
}
