import { constants } from "node:buffer";
import { InputError } from "../../../models/files/input-error.js";
import { decodeText, readBytes } from "../../../models/files/text.js";
import { isNpy, readNpy } from "./npy.js";
import type { Recording } from "./table.js";
import { readTextTable } from "./text-table.js";

export type { Recording };

/** Reads a table of numbers. The format is told from the content, not from the file's name. */
export function readRecording(path: string, onProgress?: (share: number) => void): Recording {
  const bytes = readBytes(path);
  if (isNpy(bytes)) return readNpy(path, bytes);
  if (bytes.length > constants.MAX_STRING_LENGTH) {
    throw new InputError(`${path}: a text file may have up to 512 MB; split it, or save it as NPY`);
  }
  const text = decodeText(bytes);
  if (text === undefined) throw new InputError(`${path}: not a text table or an NPY file; export it as CSV`);
  return readTextTable(path, text, onProgress);
}
