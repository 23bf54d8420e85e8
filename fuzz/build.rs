//! Compiles the targets that drive the C interface, and links each into its fuzzer.

fn main() {
    println!("cargo::rerun-if-changed=c");
    println!("cargo::rerun-if-changed=../ctest/support");
    let targets: [(&str, &[&str]); 3] = [
        (
            "calls",
            &[
                "c/calls.c",
                "c/calls_decoder.c",
                "c/calls_encoder.c",
                "c/calls_fields.c",
                "c/calls_tintype.c",
            ],
        ),
        ("turbojpeg", &["c/turbojpeg.c"]),
        ("peer", &["c/peer.c", "../ctest/support/library.c", "../ctest/support/tame.c"]),
    ];
    for (target, sources) in targets {
        let mut build = cc::Build::new();
        build.files(sources).include("../include").flag("-fexceptions");
        // libfuzzer-sys has libFuzzer's own entry point, and calls this from it.
        build.define("LLVMFuzzerTestOneInput", "rust_fuzzer_test_input");
        for object in build.compile_intermediates() {
            println!("cargo::rustc-link-arg-bin={target}={}", object.display());
        }
        println!("cargo::rustc-link-arg-bin={target}=-lm");
    }
}
