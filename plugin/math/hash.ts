const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** FNV-1a, of 32 bits. It tells things apart that differ by accident, not by design. */
export function hashOf(...parts: readonly (string | ArrayBufferView)[]): number {
  let hash = FNV_OFFSET;
  for (const part of parts) {
    const bytes =
      typeof part === "string"
        ? new TextEncoder().encode(part)
        : new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
    for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
  }
  return hash >>> 0;
}
