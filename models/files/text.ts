import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { InputError, messageOf } from "./input-error.js";

const REMEDIES: Record<string, string> = {
  ENOENT: "no such file; check the path",
  EISDIR: "this is a folder; name a file",
  EACCES: "not allowed to read it; check the file's permissions",
};

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`${path}: ${REMEDIES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error)}`);
  }
}

/** Text as editors and spreadsheets save it, with "\n" for every line ending. Undefined for what is not text. */
export function decodeText(bytes: Buffer): string | undefined {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  return text.includes("\0") ? undefined : text.replace(/\r+\n|\r/g, "\n");
}

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of the first character.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}
