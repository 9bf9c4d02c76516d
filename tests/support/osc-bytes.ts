// OSC spelled out from its specification, with none of the product's code.

const sized = (size: number, write: (bytes: Buffer) => unknown) => {
  const bytes = Buffer.alloc(size);
  write(bytes);
  return bytes;
};

export const int32 = (value: number) => sized(4, (bytes) => bytes.writeInt32BE(value | 0));

export function oscString(text: string) {
  const bytes = Buffer.from(text);
  return Buffer.concat([bytes, Buffer.alloc(4 - (bytes.length % 4))]);
}

type Value = number | string | Buffer;

function encode(tag: string, value: Value) {
  if (Buffer.isBuffer(value)) return value;
  if (typeof value === 'string') return oscString(value);
  if (tag === 'f') return sized(4, (bytes) => bytes.writeFloatBE(value));
  if (tag === 'd') return sized(8, (bytes) => bytes.writeDoubleBE(value));
  return tag === 'h' ? sized(8, (bytes) => bytes.writeBigInt64BE(BigInt(value))) : int32(value);
}

/** A value for each tag that has bytes; a Buffer goes in as it is. */
export function message(address: string, tags: string, ...values: Value[]) {
  const withBytes = tags.replace(/[TFNI[\]]/g, '');
  const encoded = values.map((value, index) => encode(withBytes[index], value));
  return Buffer.concat([oscString(address), oscString(`,${tags}`), ...encoded]);
}

export function bundle(...elements: Buffer[]) {
  const sizedElements = elements.flatMap((element) => [int32(element.length), element]);
  return Buffer.concat([oscString('#bundle'), int32(0), int32(1), ...sizedElements]);
}
