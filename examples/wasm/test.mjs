// node test.mjs MODULE.wasm: the module gives the bytes that the native library does.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { load } from "./tintype.mjs";

const tintype = await load(readFileSync(process.argv[2]));

// The picture of tests/jpeg/main.rs, and the digest that the native tests hold for its defaults.
const [width, height] = [83, 61];
const pixels = Uint8Array.from({ length: width * height * 3 }, (_, index) => {
  const [x, y] = [Math.floor(index / 3) % width, Math.floor(index / 3 / width)];
  const edge = ((Math.floor(x / 13) + Math.floor(y / 9)) % 2) * 60;
  return x * ((index % 3) + 1) + 2 * y + edge + (Math.imul(index, 2654435761) >>> 28);
});
const record = readFileSync(new URL("../../tests/jpeg/recorded.rs", import.meta.url), "utf8");
const [, native] = record.match(/\("", \|_\| \{\}, "(\w{16})"\)/);

const file = tintype.encode({ pixels, width, height });
const decoded = tintype.decode(file);
assert.deepEqual([decoded.width, decoded.height], [width, height]);
const digest = createHash("sha256").update(file).update(decoded.pixels).digest("hex");
assert.equal(digest.slice(0, 16), native);

assert.throws(() => tintype.decode(Buffer.from("GIF89a")), /neither JPEG/);
assert.throws(() => tintype.encode({ pixels, width, height: 2 * height }), /bytes/);
console.log(`${process.argv[2]}: the native bytes`);
