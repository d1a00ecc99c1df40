import { InputError } from "../../../models/files/input-error.js";
import { numberedNames, type Recording } from "./table.js";

const MAGIC = "\x93NUMPY";

const READERS: Record<string, (view: DataView, offset: number, littleEndian: boolean) => number> = {
  f4: (view, offset, littleEndian) => view.getFloat32(offset, littleEndian),
  f8: (view, offset, littleEndian) => view.getFloat64(offset, littleEndian),
  i1: (view, offset) => view.getInt8(offset),
  i2: (view, offset, littleEndian) => view.getInt16(offset, littleEndian),
  i4: (view, offset, littleEndian) => view.getInt32(offset, littleEndian),
  i8: (view, offset, littleEndian) => Number(view.getBigInt64(offset, littleEndian)),
  u1: (view, offset) => view.getUint8(offset),
  u2: (view, offset, littleEndian) => view.getUint16(offset, littleEndian),
  u4: (view, offset, littleEndian) => view.getUint32(offset, littleEndian),
  u8: (view, offset, littleEndian) => Number(view.getBigUint64(offset, littleEndian)),
};

export function isNpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, MAGIC.length) === MAGIC;
}

/** NumPy's array format, versions 1 to 3. The longer axis is time. */
export function readNpy(path: string, bytes: Buffer): Recording {
  const { header, data } = splitHeader(path, bytes);
  const [, byteOrder, type] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  if (!Object.hasOwn(READERS, type)) {
    throw new InputError(`${path}: the array does not hold plain real numbers; save it with astype("float64")`);
  }
  const shape = (/'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  if (shape.length < 1 || shape.length > 2 || shape.includes(0)) {
    throw new InputError(`${path}: the array's shape is (${shape.join(", ")}); save it as samples by channels`);
  }
  const [height, width = 1] = shape;
  const valueBytes = Number(type[1]);
  if (data.byteLength < height * width * valueBytes) throw cutShort(path);

  const strides = /'fortran_order':\s*True/.test(header) ? [1, height] : [width, 1];
  const [rowStride, columnStride] = height >= width ? strides : strides.reverse();
  const columns = Array.from({ length: Math.min(height, width) }, (_, column) =>
    new Float64Array(Math.max(height, width)).map((_zero, row) =>
      READERS[type](data, (row * rowStride + column * columnStride) * valueBytes, byteOrder !== ">"),
    ),
  );
  return { path, names: numberedNames(columns.length), columns, placeOfRow: (row) => `${path}: row ${row + 1}` };
}

function splitHeader(path: string, bytes: Buffer): { header: string; data: DataView } {
  const lengthOffset = MAGIC.length + 2;
  const lengthBytes = bytes[MAGIC.length] === 1 ? 2 : 4;
  const start = lengthOffset + lengthBytes;
  const end = bytes.length < start ? start : start + bytes.readUIntLE(lengthOffset, lengthBytes);
  if (bytes.length < end) throw cutShort(path);
  return {
    header: bytes.toString("latin1", start, end),
    data: new DataView(bytes.buffer, bytes.byteOffset + end, bytes.length - end),
  };
}

function cutShort(path: string): InputError {
  return new InputError(`${path}: the file is shorter than its header says; copy or save it again`);
}
