// Bytes as base64, as a checksum, and as a zip archive.

export const utf8 = (text) => new TextEncoder().encode(text);

export function toBase64(bytes) {
  const parts = [];
  for (let at = 0; at < bytes.length; at += 8192) parts.push(String.fromCharCode(...bytes.subarray(at, at + 8192)));
  return btoa(parts.join(""));
}

export function fromBase64(text) {
  const characters = atob(text);
  return new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at));
}

const CRC = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

/** The CRC-32 of bytes, or of a text in UTF-8. */
export function checksum(content) {
  const bytes = typeof content === "string" ? utf8(content) : content;
  let sum = -1;
  for (let at = 0; at < bytes.length; at++) sum = (sum >>> 8) ^ CRC[(sum ^ bytes[at]) & 255];
  return ~sum >>> 0;
}

const u16 = (number) => [number & 255, (number >>> 8) & 255];
const u32 = (number) => [...u16(number), ...u16(number >>> 16)];

/** An uncompressed archive of `[path, bytes]` pairs. The page makes it, so that work can be saved while the server is down. */
export function zip(files) {
  const now = new Date();
  const time = (now.getHours() << 11) | (now.getMinutes() << 5) | (now.getSeconds() >> 1);
  const date = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  const [UNIX, READER, UTF8_NAME, FILE_MODE] = [0x314, 20, 0x800, 0o100644 << 16];
  const [members, directory] = [[], []];
  const sizeOf = (parts) => parts.reduce((sum, part) => sum + part.length, 0);
  let offset = 0;
  for (const [path, bytes] of files) {
    const name = utf8(path);
    const header = [[READER, UTF8_NAME, 0, time, date].map(u16), [checksum(bytes), bytes.length, bytes.length].map(u32), [name.length, 0].map(u16)];
    const member = [Uint8Array.from([u32(0x04034b50), header].flat(3)), name, bytes];
    directory.push(Uint8Array.from([u32(0x02014b50), u16(UNIX), header, [0, 0, 0].map(u16), u32(FILE_MODE), u32(offset)].flat(3)), name);
    members.push(...member);
    offset += sizeOf(member);
  }
  const end = [u32(0x06054b50), [0, 0, files.length, files.length].map(u16), u32(sizeOf(directory)), u32(offset), u16(0)];
  return new Blob([...members, ...directory, Uint8Array.from(end.flat(2))], { type: "application/zip" });
}
