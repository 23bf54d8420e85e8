# Installing and packaging. The top Makefile includes this.

# The default keeps Tintype from shadowing the system's libjpeg by accident.
PREFIX ?= /opt/tintype
LIBDIR ?= $(PREFIX)/lib
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# A LIBDIR such as lib64 is taken to be inside PREFIX.
libdir := $(if $(filter /%,$(firstword $(LIBDIR))),$(LIBDIR),$(PREFIX)/$(LIBDIR))
# Without a run path, a program linked to this copy would load the system's, in silence.
comma := ,
RUN_PATH := $(if $(filter /usr,$(PREFIX))$(filter windows,$(SYSTEM)),,-Wl$(comma)-rpath$(comma)$${libdir})
FILL_IN = sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(libdir)|; s|@VERSION@|$(VERSION)|; s|@ABI@|$(ABI)|g' \
	-e 's|@RUN_PATH@|$(RUN_PATH)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|; s|@SHARED@|$(SHARED)|'

SHARED := $(JPEG) $(TINTYPE) $(TURBOJPEG)
LINKED := $(foreach name,jpeg tintype turbojpeg,$(call linked,$(name)))

IN_PREFIX := bin/tintype$(EXE) $(wildcard include/*.h) share/tintype/libdir \
	$(foreach page,tintype $(addprefix tintype-,convert edit info thumbnail run completions),share/man/man1/$(page).1) \
	share/bash-completion/completions/tintype share/zsh/site-functions/_tintype \
	share/fish/vendor_completions.d/tintype.fish
CMAKE_PACKAGES := Tintype libjpeg-turbo
IN_LIBDIR := $(LINKED) libjpeg.a libtintype.a libturbojpeg.a \
	$(addprefix pkgconfig/,libjpeg.pc libturbojpeg.pc tintype.pc) \
	$(foreach name,$(CMAKE_PACKAGES),$(addprefix cmake/$(name)/$(name),Config.cmake ConfigVersion.cmake))
TO_PREFIX = "$(DESTDIR)$(PREFIX)"
TO_LIBDIR = "$(DESTDIR)$(libdir)"
# Windows looks for DLLs beside the programs.
TO_SHARED = $(if $(filter windows,$(SYSTEM)),$(TO_PREFIX)/bin,$(TO_LIBDIR))

.PHONY: install uninstall dist deb check-stand-ins

# Under sudo there is often no cargo, and then what `make` has built is installed.
install: $(if $(shell command -v $(CARGO)),libraries $(TOOL))
	install -d $(addprefix $(TO_PREFIX)/,$(sort $(dir $(IN_PREFIX)))) $(addprefix $(TO_LIBDIR)/,pkgconfig $(CMAKE_PACKAGES:%=cmake/%))
	install -m 755 $(TOOL) $(TO_PREFIX)/bin
	install -m 644 $(or $(HEADERS),include/*.h) $(TO_PREFIX)/include
	install -m 755 $(addprefix $(LIB)/,$(SHARED)) $(TO_SHARED)
	install -m 644 $(LIB)/libtintype.a $(TO_LIBDIR)
	cd $(TO_LIBDIR) && ln -sf libtintype.a libjpeg.a && ln -sf libtintype.a libturbojpeg.a
	rm -f $(addprefix $(TO_LIBDIR)/,$(LINKED))
	umask 022 && cp -RP $(addprefix $(LIB)/,$(LINKED)) $(TO_LIBDIR)
	umask 022 && for file in $(filter %.pc %.cmake,$(IN_LIBDIR)); do \
	  $(FILL_IN) packaging/$${file##*/}.in > $(TO_LIBDIR)/$$file || exit; \
	done
	umask 022 && echo "$(libdir)" > $(TO_PREFIX)/share/tintype/libdir && \
	  $(RUN) $(TOOL) man-pages $(TO_PREFIX)/share/man/man1 && \
	  $(RUN) $(TOOL) completions bash > $(TO_PREFIX)/share/bash-completion/completions/tintype && \
	  $(RUN) $(TOOL) completions zsh > $(TO_PREFIX)/share/zsh/site-functions/_tintype && \
	  $(RUN) $(TOOL) completions fish > $(TO_PREFIX)/share/fish/vendor_completions.d/tintype.fish

# The same names may be another libjpeg's, so nothing goes unless this one is there.
uninstall:
	@test -e $(TO_SHARED)/$(TINTYPE) || { echo "Tintype is not installed in" $(TO_LIBDIR); exit 1; }
	rm -f $(addprefix $(TO_PREFIX)/,$(IN_PREFIX)) $(addprefix $(TO_LIBDIR)/,$(IN_LIBDIR)) $(addprefix $(TO_SHARED)/,$(SHARED))
	rm -fd $(TO_PREFIX)/share/tintype $(addprefix $(TO_LIBDIR)/cmake/,$(CMAKE_PACKAGES))
	$(if $(filter %/tintype,$(PREFIX)),find $(TO_PREFIX) -depth -type d -empty -delete)

dist:
	@mkdir -p build
	tar --create --gzip --file build/tintype-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
	  --transform 's|^|tintype-$(VERSION)/|S' $(addprefix --exclude=fuzz/,target corpus artifacts) --exclude=tuning/target \
	  .ci .clang-format .gitignore $(filter-out build target,$(wildcard *))

DEB_ROOT := build/deb
deb: libraries $(TOOL)
	$(if $(CARGO_BUILD_TARGET),$(error make deb builds only for this machine: unset CARGO_BUILD_TARGET))
	rm -rf $(DEB_ROOT)
	$(MAKE) install DESTDIR=$(DEB_ROOT) PREFIX=/opt/tintype LIBDIR=/opt/tintype/lib
	packaging/make-deb $(DEB_ROOT) $(VERSION) build
	$(if $(STAND_IN),packaging/make-stand-ins $(LIB) $(VERSION) build)

check-stand-ins:
	$(MAKE) deb STAND_IN=1
	packaging/check-stand-ins build
