/** Stands in for demo/gallery/page.ts in Node: elements that keep their text and take events, and show nothing. */
class BlankElement extends EventTarget {
  public textContent = "";
  public hidden = false;
  public readonly style = { setProperty() {} };
  public append() {}
  public replaceChildren() {}
  public remove() {}
  public animate() {
    return {};
  }
}

const elements = new Map<string, BlankElement>();

export function element(id: string) {
  if (!elements.has(id)) elements.set(id, new BlankElement());
  return elements.get(id)!;
}

export const clearPage = () => elements.clear();
export const textElement = (_tag: string, textContent: string) => Object.assign(new BlankElement(), { textContent });
export const setText = (id: string, text: string) => void (element(id).textContent = text);
export const showStatus = (text: string) => setText("status", text);
export const showError = (error: unknown) => showStatus(String(error));
