# make            the libraries and the tool, in build/; with ABI=8, libjpeg.so.8 in build/abi8/
# make libjpeg    only the shared libjpeg; make libturbojpeg, only the shared TurboJPEG
# make demo       encodes and decodes a picture, or IMAGE=file.jpg or file.ppm
# make test       the Rust and the C tests; needs no other package
# make compat     compares with the system's libjpeg-turbo, or with PEER=path/libjpeg.so.62
# make bench      races PEER and TURBO_PEER on PHOTOS="*.png"; ONLY=regex picks workloads
# make bench-kernels  times each kernel at every tier, in nanoseconds; ONLY=prefix picks tests
# make install    into PREFIX (/opt/tintype), with LIBDIR and DESTDIR; make uninstall undoes it
# make dist       a source archive in build/; make deb, a Debian package
# make headers    renews include/ from src/capi

ABI ?= 62
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
# Cargo's profile. `dev` builds sooner and checks for overflow.
PROFILE ?= release
PEER ?= $(abspath $(shell $(CC) -print-file-name=libjpeg.so.62))
TURBO_PEER ?= $(wildcard $(shell $(CC) -print-file-name=libturbojpeg.so.0))

ifeq ($(ABI),62)
OUT := build
FEATURES := capi,jxr,icc
TOOL := build/bin/tintype
else ifeq ($(ABI),8)
OUT := build/abi8
HEADERS := $(addprefix $(OUT)/,$(wildcard include/*.h))
FEATURES := abi8,jxr,icc
else
$(error ABI is 62 or 8)
endif

LIB := $(OUT)/lib
CARGO_OUT := $(CARGO_TARGET_DIR)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
SYSTEM_LIBS := -lpthread -ldl
# Calls inside the library bind to it, whatever other libjpeg the process has loaded.
LINK_SHARED = $(CC) -shared $(LDFLAGS) -o $@ -Wl,-soname,$(@F),-Bsymbolic-functions,--gc-sections \
	$(addprefix -Xlinker --version-script=,$(filter %.map,$^)) -Wl,-z,defs,-z,relro,-z,now \
	$(if $(filter release,$(PROFILE)),-Xlinker --strip-debug) \
	-Wl,--whole-archive $< -Wl,--no-whole-archive,--as-needed $(SYSTEM_LIBS)

.PHONY: all libraries libjpeg libturbojpeg demo test compat bench bench-kernels headers clean FORCE
.DELETE_ON_ERROR:

all: libraries $(TOOL)
libraries: libjpeg libturbojpeg $(LIB)/libjpeg.a $(LIB)/libturbojpeg.a $(LIB)/libtintype.so $(HEADERS)
libjpeg: $(LIB)/libjpeg.so
libturbojpeg: $(LIB)/libturbojpeg.so

# Cargo knows when to rebuild. With one crate type it can optimise across crates.
$(LIB)/libtintype.a: FORCE
	$(CARGO) rustc --profile $(PROFILE) --lib --crate-type staticlib --no-default-features --features $(FEATURES)
	@mkdir -p $(@D)
	@cmp -s $(CARGO_OUT)/libtintype.a $@ || cp $(CARGO_OUT)/libtintype.a $@

$(LIB)/libjpeg.a $(LIB)/libturbojpeg.a: $(LIB)/libtintype.a
	ln -f $< $@

# A cdylib drops symbol versions, so the shared libraries are linked from the static one.
$(LIB)/libjpeg.so.$(ABI): $(LIB)/libtintype.a link/libjpeg.so.$(ABI).map
	$(LINK_SHARED)

$(LIB)/libtintype.so.$(ABI): $(LIB)/libtintype.a link/libjpeg.so.$(ABI).map link/tintype.map
	$(LINK_SHARED)

$(LIB)/libturbojpeg.so.0: $(LIB)/libtintype.a link/libturbojpeg.so.0.map
	$(LINK_SHARED)

$(LIB)/libturbojpeg.so: %: %.0
	ln -sf $(<F) $@

$(LIB)/libjpeg.so $(LIB)/libtintype.so: %: %.$(ABI)
	ln -sf $(<F) $@

build/bin/tintype: FORCE
	$(CARGO) build --profile $(PROFILE) --bin tintype
	@mkdir -p $(@D)
	@cmp -s $(CARGO_OUT)/tintype $@ || cp $(CARGO_OUT)/tintype $@

build/abi8/include/%.h: include/%.h
	@mkdir -p $(@D)
	sed 's/define JPEG_LIB_VERSION 62/define JPEG_LIB_VERSION 80/' $< > $@

build/demo: examples/demo.c build/lib/libjpeg.so
	$(CC) -O2 -Wall -Wextra -Iinclude $(CFLAGS) -o $@ $< -Lbuild/lib -ljpeg -lm -Wl,-rpath,'$$ORIGIN/lib'

demo: build/demo
	@build/demo $(if $(IMAGE),"$(IMAGE)")

test:
	$(CARGO) test --features capi,image
	$(MAKE) -C ctest

compat:
	$(MAKE) -C ctest compat PEER=$(abspath $(PEER))

bench: libjpeg libturbojpeg $(TOOL)
	PEER="$(PEER)" TURBO_PEER="$(TURBO_PEER)" PHOTOS="$(or $(wildcard $(PHOTOS)),$(PHOTOS))" \
	  $(CARGO) bench --no-default-features --bench jpeg -- $(if $(ONLY),'$(ONLY)')
	@if pkg-config --exists libjxr; then \
	  PHOTOS="$(or $(wildcard $(PHOTOS)),$(PHOTOS))" $(CARGO) bench --bench jxr -- $(if $(ONLY),'$(ONLY)'); \
	else echo "To race JPEG XR too, install libjxr-dev and libjxr-tools."; fi
	$(if $(ONLY),,$(CARGO) bench --no-default-features --bench dct_filter --bench many_scans)

bench-kernels:
	TINTYPE_TIME_KERNELS=1 $(CARGO) test --quiet --release --lib --no-default-features \
	  dsp::tests::$(ONLY) -- --nocapture --test-threads 1

headers:
	TINTYPE_RENEW_HEADERS=1 $(CARGO) test --quiet --no-default-features --test headers

clean:
	rm -rf build $(CARGO_TARGET_DIR)

include packaging/install.mk
