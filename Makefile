# make            the libraries and the tool, in build/; with ABI=8, libjpeg.so.8 in build/abi8/
# make libjpeg    only the shared libjpeg; make libturbojpeg, only the shared TurboJPEG
# make demo       encodes and decodes a picture, or IMAGE=file.jpg or file.ppm
# make test       the Rust and the C tests; needs no other package
# make check-jxr  decodes JPEG XR's conformance suite, which is among the shared files
# make compat     compares with the system's libjpeg-turbo, or with PEER=path/libjpeg.so.62
# make bench      races PEER and TURBO_PEER on PHOTOS="*.png"; ONLY=regex picks workloads
# make bench-kernels  times each kernel at every tier, in nanoseconds; ONLY=prefix picks tests
# make accuracy   repeats the experiments of docs/accuracy.md on the PNG files in PHOTOS=folder
# make platforms  builds and tests for every other platform under emulation; PLATFORMS picks some
# make soak       runs each fuzzer for MINUTES (20); FUZZERS picks some
# make coverage   shows which lines the inputs that the fuzzers have kept do not reach
# make check-dask runs the recipe of docs/clusters.md on a local cluster
# make install    into PREFIX (/opt/tintype), with LIBDIR and DESTDIR; make uninstall undoes it
# make dist       a source archive in build/; make deb, a Debian package
# make deb STAND_IN=1  also packages that replace libjpeg-turbo's; make check-stand-ins tries them
# make headers    renews include/ from src/capi
#
# With CARGO_BUILD_TARGET set, it all goes to build/<triple>/. See docs/platforms.md.

ABI ?= 62
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
# Cargo's profile. `dev` builds sooner and checks for overflow.
PROFILE ?= release

include link/platform.mk
TURBO_PEER ?= $(wildcard $(call system_library,$(call shared,turbojpeg,0)))

ifeq ($(ABI),62)
OUT := $(BUILD)
FEATURES := capi,jxr,icc
else ifeq ($(ABI),8)
OUT := $(BUILD)/abi8
HEADERS := $(addprefix $(OUT)/,$(wildcard include/*.h))
FEATURES := abi8,jxr,icc
else
$(error ABI is 62 or 8)
endif

LIB := $(OUT)/lib
TOOL := $(BUILD)/bin/tintype$(EXE)
JPEG := $(call shared,jpeg,$(ABI))
TINTYPE := $(call shared,tintype,$(ABI))
TURBOJPEG := $(call shared,turbojpeg,0)
PROFILE_FOLDER := $(addsuffix /,$(CARGO_BUILD_TARGET))$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
CARGO_OUT := $(CARGO_TARGET_DIR)/$(PROFILE_FOLDER)

# Without a vector tier, JPEG XR's vectors are arrays, and Rust's debug assertions check each copy of
# one. That makes it many times slower to build and to run. The checks for overflow stay.
ifeq ($(filter x86_64-% i386-% i586-% i686-% aarch64-% arm64-%,$(MACHINE)),)
export CARGO_PROFILE_DEV_DEBUG_ASSERTIONS ?= false
endif
# Built in parts, the tests call tiny functions such as array::from_fn's across them. An emulator
# is very slow at calls.
CARGO_TEST = $(CARGO) test --features capi,image $(if $(RUN),--config profile.dev.package.tintype.codegen-units=1)

.PHONY: all libraries libjpeg libturbojpeg demo test check-jxr compat bench bench-kernels accuracy platforms soak coverage check-dask headers clean FORCE
.DELETE_ON_ERROR:

ifeq ($(SYSTEM),wasm)
include examples/wasm/wasm.mk
else
all: libraries $(TOOL)
libraries: libjpeg libturbojpeg $(LIB)/libjpeg.a $(LIB)/libturbojpeg.a $(LIB)/$(call linked,tintype) $(HEADERS)
libjpeg: $(LIB)/$(call linked,jpeg)
libturbojpeg: $(LIB)/$(call linked,turbojpeg)

# The examples in the documentation are linked too, and Cargo does not give them the target's flags.
test: export RUSTDOCFLAGS += $(CARGO_TARGET_$(shell echo $(CARGO_BUILD_TARGET) | tr a-z.- A-Z__)_RUSTFLAGS)
# The headers are the same on every platform, and an emulator would take minutes to generate them.
test:
	$(CARGO_TEST) --no-fail-fast $(if $(RUN),-- --skip committed_headers_are_current)
	$(MAKE) -C ctest

check-jxr:
	$(CARGO_TEST) --test jxr -- --ignored conformance::

# A cdylib drops symbol versions, so the shared libraries are linked from the static one.
$(LIB)/$(JPEG): $(LIB)/libtintype.a link/libjpeg.so.$(ABI).map
	$(LINK_SHARED)

$(LIB)/$(TINTYPE): $(LIB)/libtintype.a link/libjpeg.so.$(ABI).map link/tintype.map
	$(LINK_SHARED)

$(LIB)/$(TURBOJPEG): $(LIB)/libtintype.a link/libturbojpeg.so.0.map
	$(LINK_SHARED)

$(LIB)/$(call linked,jpeg): $(LIB)/$(JPEG)
	$(NAME_FOR_LINKER)

$(LIB)/$(call linked,tintype): $(LIB)/$(TINTYPE)
	$(NAME_FOR_LINKER)

$(LIB)/$(call linked,turbojpeg): $(LIB)/$(TURBOJPEG)
	$(NAME_FOR_LINKER)
endif

# Cargo knows when to rebuild. With one crate type it can optimise across crates.
$(LIB)/libtintype.a: FORCE
	$(CARGO) rustc --profile $(PROFILE) --lib --crate-type staticlib --no-default-features --features $(FEATURES)
	@mkdir -p $(@D)
	@cmp -s $(CARGO_OUT)/libtintype.a $@ || cp $(CARGO_OUT)/libtintype.a $@

$(LIB)/libjpeg.a $(LIB)/libturbojpeg.a: $(LIB)/libtintype.a
	ln -f $< $@

$(TOOL): FORCE
	$(CARGO) build --profile $(PROFILE) --bin tintype
	@mkdir -p $(@D)
	@cmp -s $(CARGO_OUT)/$(@F) $@ || cp $(CARGO_OUT)/$(@F) $@

$(BUILD)/abi8/include/%.h: include/%.h
	@mkdir -p $(@D)
	sed 's/define JPEG_LIB_VERSION 62/define JPEG_LIB_VERSION 80/' $< > $@

$(BUILD)/demo$(EXE): examples/demo.c $(BUILD)/lib/$(call linked,jpeg)
	$(CC) -O2 -Wall -Wextra -Iinclude $(CFLAGS) -o $@ $< -L$(BUILD)/lib -ljpeg -lm \
	  $(if $(ORIGIN),-Xlinker -rpath -Xlinker '$(ORIGIN)/lib')

demo: $(BUILD)/demo$(EXE)
	@$(call loading,$(BUILD)/lib) $(RUN) $< $(if $(IMAGE),"$(IMAGE)")

compat:
	$(MAKE) -C ctest compat PEER=$(abspath $(PEER))

# Cargo keeps only one build of a cdylib in each folder. So the benchmarks have a folder of their own
# and one set of features, or each run would compile the crate several times over.
CARGO_BENCH = $(CARGO) bench --target-dir $(CARGO_TARGET_DIR)/bench --no-default-features $(if $(RUN),,--features jxr)

# Under an emulator only the JPEG race runs, and shows that the bytes agree. Its times mean nothing.
bench: libjpeg libturbojpeg $(if $(RUN),,$(TOOL))
	OURS=$(LIB)/$(JPEG) TURBO_OURS=$(LIB)/$(TURBOJPEG) PEER="$(PEER)" TURBO_PEER="$(TURBO_PEER)" \
	  PHOTOS="$(or $(wildcard $(PHOTOS)),$(PHOTOS))" \
	  $(CARGO_BENCH) --bench jpeg -- $(if $(ONLY),'$(ONLY)')
ifeq ($(RUN),)
	@if pkg-config --exists libjxr; then \
	  TOOL=$(TOOL) PHOTOS="$(or $(wildcard $(PHOTOS)),$(PHOTOS))" $(CARGO_BENCH) --bench jxr -- $(if $(ONLY),'$(ONLY)'); \
	else echo "To race JPEG XR too, install libjxr-dev and libjxr-tools."; fi
	$(if $(ONLY),,$(CARGO_BENCH) --bench dct_filter --bench many_scans)
endif

bench-kernels:
	TINTYPE_TIME_KERNELS=1 $(CARGO) test --quiet --release --lib --no-default-features \
	  dsp::tests::$(ONLY) -- --nocapture --test-threads 1

accuracy:
	PHOTOS=$(abspath $(PHOTOS)) $(CARGO) test --quiet --features capi,image --lib -- --ignored --nocapture \
	  --test-threads 1 dct_filter::accuracy::

platforms:
	.ci/platforms $(PLATFORMS)

MINUTES ?= 20
soak:
	PEER=$(abspath $(PEER)) SAMPLES="$(abspath $(SAMPLES))" fuzz/soak $(MINUTES) $(FUZZERS)

coverage:
	PEER=$(abspath $(PEER)) fuzz/coverage

check-dask: all
	examples/dask/check

headers:
	TINTYPE_RENEW_HEADERS=1 $(CARGO) test --quiet --no-default-features --test headers

clean:
	rm -rf build $(CARGO_TARGET_DIR)

include packaging/install.mk
