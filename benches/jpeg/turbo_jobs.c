/* The TurboJPEG calls that are timed. As in most programs, one handle serves every image. */

#include <dlfcn.h>

#include <turbojpeg.h>

#include "worker.h"

#define CALLS(X)                                                                              \
  X(tj3Set)                                                                                   \
  X(tj3Get) X(tj3GetErrorStr) X(tj3SetScalingFactor) X(tj3DecompressHeader) X(tj3Decompress8) \
      X(tj3DecompressToYUV8) X(tj3DecodeYUV8) X(tj3Compress8) X(tj3CompressFromYUV8)          \
          X(tj3EncodeYUV8) X(tj3YUVBufSize) X(tj3Transform)

struct Turbo {
#define FIELD(name) __typeof__(name) *name;
  CALLS(FIELD)
  tjhandle handle;
};

Turbo *load_turbo(const char *path) {
  void *file = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!file) die(path, dlerror());
  tjhandle (*init)(int) = (tjhandle(*)(int))dlsym(file, "tj3Init");
  if (!init) return NULL;
  Turbo *turbo = malloc(sizeof *turbo);
#define FIND(name) turbo->name = (__typeof__(name) *)dlsym(file, #name);
  CALLS(FIND)
  turbo->handle = init(TJINIT_TRANSFORM);
  return turbo;
}

#define CALL(name, ...)                                                                       \
  (turbo->name(turbo->handle, __VA_ARGS__) ? die(#name, turbo->tj3GetErrorStr(turbo->handle)) \
                                           : (void)0)

static int subsampling(const Workload *load) {
  return load->across == 1 ? TJSAMP_444 : load->down == 1 ? TJSAMP_422 : TJSAMP_420;
}

static void configure(const Turbo *turbo, const Workload *load, const Bytes *out) {
  CALL(tj3Set, TJPARAM_QUALITY, load->quality);
  CALL(tj3Set, TJPARAM_SUBSAMP, subsampling(load));
  CALL(tj3Set, TJPARAM_OPTIMIZE, load->optimize);
  CALL(tj3Set, TJPARAM_PROGRESSIVE, load->progressive);
  CALL(tj3Set, TJPARAM_NOREALLOC, out->data != NULL);
}

void turbo_encode(const Turbo *turbo, const Workload *load, Picture picture, Bytes *out) {
  int width = (int)picture.width, height = (int)picture.height;
  configure(turbo, load, out);
  CALL(tj3Compress8, picture.samples, width, 0, height, TJPF_RGB, &out->data, &out->size);
}

void turbo_to_planes(const Turbo *turbo, const Workload *load, Picture picture, Bytes *out) {
  int width = (int)picture.width, height = (int)picture.height;
  out->size = turbo->tj3YUVBufSize(width, 1, height, subsampling(load));
  if (!out->data) out->data = malloc(out->size);
  configure(turbo, load, out);
  CALL(tj3EncodeYUV8, picture.samples, width, 0, height, TJPF_RGB, out->data, 1);
}

static void from_planes(const Turbo *turbo, const Workload *load, Picture picture, Bytes planes,
                        Bytes *out) {
  int width = (int)picture.width, height = (int)picture.height;
  configure(turbo, load, out);
  if (load->convert) {
    CALL(tj3DecodeYUV8, planes.data, 1, out->data, width, 0, height, TJPF_RGB);
    out->size = picture.stride * picture.height;
  } else {
    CALL(tj3CompressFromYUV8, planes.data, width, 1, height, &out->data, &out->size);
  }
}

static void from_file(const Turbo *turbo, const Workload *load, Bytes file, Bytes *out) {
  CALL(tj3DecompressHeader, file.data, file.size);
  if (load->transcode) {
    tjtransform how = {.op = load->turn, .options = TJXOPT_TRIM};
    configure(turbo, load, out);
    CALL(tj3Transform, file.data, file.size, 1, &out->data, &out->size, &how);
    return;
  }
  tjscalingfactor scale = {1, load->divisor};
  int width = TJSCALED(turbo->tj3Get(turbo->handle, TJPARAM_JPEGWIDTH), scale);
  int height = TJSCALED(turbo->tj3Get(turbo->handle, TJPARAM_JPEGHEIGHT), scale);
  CALL(tj3SetScalingFactor, scale);
  if (load->planes) {
    CALL(tj3DecompressToYUV8, file.data, file.size, out->data, 1);
    out->size = turbo->tj3YUVBufSize(width, 1, height, subsampling(load));
  } else {
    CALL(tj3Decompress8, file.data, file.size, out->data, 0, TJPF_RGB);
    out->size = 3 * (size_t)width * (size_t)height;
  }
}

bool starts_from_planes(const Workload *load) {
  return load->convert ? !load->encode : load->planes && load->encode;
}

void turbo_work(const Turbo *turbo, const Workload *load, Picture picture, Bytes prepared,
                Bytes *out) {
  if (starts_from_planes(load)) from_planes(turbo, load, picture, prepared, out);
  else if (load->convert) turbo_to_planes(turbo, load, picture, out);
  else if (load->encode) turbo_encode(turbo, load, picture, out);
  else from_file(turbo, load, prepared, out);
}
