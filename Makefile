# make            the libraries and the tool, in build/
# make ABI=8      the libraries with libjpeg.so.8's layout, and their headers, in build/abi8/
# make libjpeg    only the shared libjpeg
# make compat     compare with the system's libjpeg-turbo, or with PEER=path/libjpeg.so.62
# make headers    renew include/ from src/capi

ABI ?= 62
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
# Cargo's profile. `dev` builds sooner and checks for overflow.
PROFILE ?= release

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
SYSTEM_LIBS := -lpthread -ldl -lm
# Calls inside the library bind to it, whatever other libjpeg the process has loaded.
LINK_SHARED = $(CC) -shared $(LDFLAGS) -o $@ -Wl,-soname,$(@F),-Bsymbolic-functions,--gc-sections \
	$(addprefix -Xlinker --version-script=,$(filter %.map,$^)) -Wl,-z,relro,-z,now \
	$(if $(filter release,$(PROFILE)),-Xlinker --strip-debug) \
	-Wl,--whole-archive $< -Wl,--no-whole-archive,--as-needed $(SYSTEM_LIBS)

.PHONY: all libjpeg compat headers clean FORCE
.DELETE_ON_ERROR:

all: libjpeg $(LIB)/libjpeg.a $(LIB)/libtintype.so $(TOOL) $(HEADERS)
libjpeg: $(LIB)/libjpeg.so

# Cargo knows when to rebuild. With one crate type it can optimise across crates.
$(LIB)/libtintype.a: FORCE
	$(CARGO) rustc --profile $(PROFILE) --lib --crate-type staticlib --no-default-features --features $(FEATURES)
	@mkdir -p $(@D)
	@cmp -s $(CARGO_OUT)/libtintype.a $@ || cp $(CARGO_OUT)/libtintype.a $@

$(LIB)/libjpeg.a: $(LIB)/libtintype.a
	ln -f $< $@

# A cdylib drops symbol versions, so the shared libraries are linked from the static one.
$(LIB)/libjpeg.so.$(ABI): $(LIB)/libtintype.a link/libjpeg.so.$(ABI).map
	$(LINK_SHARED)

$(LIB)/libtintype.so: $(LIB)/libtintype.a link/libjpeg.so.$(ABI).map link/tintype.map
	$(LINK_SHARED)

$(LIB)/libjpeg.so: $(LIB)/libjpeg.so.$(ABI)
	ln -sf $(<F) $@

build/bin/tintype: FORCE
	$(CARGO) build --profile $(PROFILE) --bin tintype
	@mkdir -p $(@D)
	@cmp -s $(CARGO_OUT)/tintype $@ || cp $(CARGO_OUT)/tintype $@

build/abi8/include/%.h: include/%.h
	@mkdir -p $(@D)
	sed 's/define JPEG_LIB_VERSION 62/define JPEG_LIB_VERSION 80/' $< > $@

compat:
	$(MAKE) -C ctest compat

headers:
	TINTYPE_RENEW_HEADERS=1 $(CARGO) test --quiet --no-default-features --test headers

clean:
	rm -rf build $(CARGO_TARGET_DIR)
