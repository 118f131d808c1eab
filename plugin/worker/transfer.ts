/** The buffers of all the typed arrays in a value, so that a message can move them and copy none. */
export function buffersIn(value: unknown, found: Set<ArrayBuffer> = new Set()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (value instanceof Map) for (const member of value.values()) buffersIn(member, found);
  else if (typeof value === "object" && value) for (const member of Object.values(value)) buffersIn(member, found);
  return found;
}
