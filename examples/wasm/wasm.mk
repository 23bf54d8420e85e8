# What `make` and `make test` mean for WebAssembly. The top Makefile includes this.

NODE ?= node
MODULES := $(BUILD)/tintype.wasm $(BUILD)/tintype-simd128.wasm

all: $(MODULES)

test: $(MODULES)
	for module in $^; do $(NODE) examples/wasm/test.mjs $$module || exit; done

# A module cannot ask whether it has vectors, so there are two. Each has its own folder for Cargo,
# which would otherwise rebuild everything at each change of flags.
$(BUILD)/tintype-simd128.wasm: export RUSTFLAGS += -Ctarget-feature=+simd128
$(MODULES): $(BUILD)/%.wasm: FORCE
	$(CARGO) build --profile $(PROFILE) --package tintype-wasm --target-dir $(CARGO_TARGET_DIR)/$*
	@mkdir -p $(@D)
	@cp $(CARGO_TARGET_DIR)/$*/$(PROFILE_FOLDER)/tintype_wasm.wasm $@
