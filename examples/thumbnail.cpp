// Shrinks a JPEG file to a quarter of its size through jpeglib.h, with errors as exceptions.
//
//   thumbnail IN.jpg OUT.jpg

#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

#include <jpeglib.h>

namespace {

// Any callback may throw: Tintype's frames hold nothing that would leak.
[[noreturn]] void throw_error(j_common_ptr cinfo) {
  char message[JMSG_LENGTH_MAX];
  cinfo->err->format_message(cinfo, message);
  throw std::runtime_error(message);
}

template <typename Struct> struct Object : Struct {
  jpeg_error_mgr errors;
  Object() : Struct() {
    this->err = jpeg_std_error(&errors);
    errors.error_exit = throw_error;
  }
  ~Object() { jpeg_destroy(reinterpret_cast<j_common_ptr>(static_cast<Struct *>(this))); }
};

std::shared_ptr<FILE> open(const char *path, const char *mode) {
  if (FILE *file = std::fopen(path, mode)) return {file, std::fclose};
  throw std::runtime_error(std::string("cannot open ") + path);
}

void shrink(const char *from, const char *to) {
  auto input = open(from, "rb");
  Object<jpeg_decompress_struct> decoder;
  jpeg_create_decompress(&decoder);
  jpeg_stdio_src(&decoder, input.get());
  jpeg_read_header(&decoder, TRUE);
  decoder.scale_denom = 4;
  jpeg_start_decompress(&decoder);

  auto output = open(to, "wb");
  Object<jpeg_compress_struct> encoder;
  jpeg_create_compress(&encoder);
  jpeg_stdio_dest(&encoder, output.get());
  encoder.image_width = decoder.output_width;
  encoder.image_height = decoder.output_height;
  encoder.input_components = decoder.output_components;
  encoder.in_color_space = decoder.out_color_space;
  jpeg_set_defaults(&encoder);
  jpeg_start_compress(&encoder, TRUE);

  std::vector<JSAMPLE> samples(decoder.output_width * decoder.output_components);
  for (JSAMPROW row = samples.data(); decoder.output_scanline < decoder.output_height;) {
    jpeg_read_scanlines(&decoder, &row, 1);
    jpeg_write_scanlines(&encoder, &row, 1);
  }
  jpeg_finish_compress(&encoder);
  jpeg_finish_decompress(&decoder);
}

}  // namespace

int main(int argc, char **argv) try {
  if (argc != 3) throw std::runtime_error("usage: thumbnail IN.jpg OUT.jpg");
  shrink(argv[1], argv[2]);
} catch (const std::exception &error) {
  std::fprintf(stderr, "thumbnail: %s\n", error.what());
  return 1;
}
