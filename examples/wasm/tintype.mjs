// Tintype for JavaScript. It needs nothing of Node.js, so a browser can import it too.

/** Takes the bytes of tintype.wasm, and gives `decode` and `encode`. Both throw on bad input. */
export async function load(moduleBytes) {
  const { exports: wasm } = (await WebAssembly.instantiate(moduleBytes)).instance;
  // Any call may grow the memory, which ends every view of it.
  const buffer = () => new Uint8Array(wasm.memory.buffer, wasm.start() >>> 0, wasm.length());

  function call(input, work) {
    if (!wasm.make_room(input.length)) throw new Error(`no room for ${input.length} bytes`);
    buffer().set(input);
    if (!work()) throw new Error(new TextDecoder().decode(buffer()));
    return buffer().slice();
  }

  return {
    /** From a JPEG or JPEG XR file to RGB pixels. */
    decode(file) {
      const pixels = call(file, wasm.decode);
      return { pixels, width: wasm.side(0), height: wasm.side(1) };
    },
    /** From RGB pixels to a JPEG file. */
    encode: ({ pixels, width, height }, quality = 75) =>
      call(pixels, () => wasm.encode(width, height, quality)),
  };
}
