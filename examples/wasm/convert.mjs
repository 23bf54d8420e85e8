// node convert.mjs MODULE.wasm IN OUT
// Decodes a JPEG or JPEG XR file. Writes it as PPM if OUT ends in .ppm, or else as JPEG.

import { readFileSync, writeFileSync } from "node:fs";
import { load } from "./tintype.mjs";

const [module, input, output] = process.argv.slice(2);
if (!output) {
  console.error("usage: node convert.mjs MODULE.wasm IN OUT");
  process.exit(2);
}
const tintype = await load(readFileSync(module));
const picture = tintype.decode(readFileSync(input));
const header = Buffer.from(`P6\n${picture.width} ${picture.height}\n255\n`);
writeFileSync(
  output,
  output.endsWith(".ppm") ? Buffer.concat([header, picture.pixels]) : tintype.encode(picture),
);
