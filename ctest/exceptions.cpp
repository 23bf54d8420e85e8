// Every callback may leave by a C++ exception.

#include <stdexcept>
#include <string>

#include "support/jobs.h"

namespace {

struct Escape {};

bool threw(int job) {
  try {
    do_job(job);
    return false;
  } catch (const Escape &) {
    return true;
  }
}

void throw_from_every_callback() {
  escape_from_every_callback([] { throw Escape(); }, threw);
}

// A decoder as C++ programs wrap one: errors are exceptions, and the destructor cleans up.
class Decoder {
 public:
  Decoder() {
    cinfo.err = jpeg_std_error(&err);
    err.error_exit = [](j_common_ptr failed) {
      char text[JMSG_LENGTH_MAX];
      failed->err->format_message(failed, text);
      throw std::runtime_error(text);
    };
    jpeg_create_decompress(&cinfo);
  }
  ~Decoder() { jpeg_destroy_decompress(&cinfo); }

  Bytes read(Bytes file) {
    jpeg_abort_decompress(&cinfo);
    jpeg_mem_src(&cinfo, file.data, file.size);
    jpeg_read_header(&cinfo, TRUE);
    return read_image(&cinfo);
  }

 private:
  jpeg_decompress_struct cinfo;
  jpeg_error_mgr err;
};

void throw_from_error_exit() {
  Bytes good = sample_file(PROGRESSIVE), bad = sample_file(PROGRESSIVE);
  bad.data[find_marker(bad, SOS, 4) + 1] = 0xD8;
  Decoder decoder;
  std::string message;
  try {
    decoder.read(bad);
  } catch (const std::runtime_error &error) {
    message = error.what();
  }
  CHECK(message == "Invalid JPEG file structure: two SOI markers");
  CHECK(same_bytes(decoder.read(good), decode(good)));
}

} // namespace

int main() {
  // MinGW's runtime allocates its record of a thread's exceptions at the first throw, and keeps it.
  try {
    throw 0;
  } catch (int) {
  }
  RUN(throw_from_every_callback);
  RUN(throw_from_error_exit);
  return finish_tests();
}
