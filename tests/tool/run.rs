//! What `tintype run` hands to a launcher. The install check runs real programs on the libraries.

use std::os::unix::fs::PermissionsExt;

use super::*;

/// Runs `script`, with empty files for libraries, and gives its output and its errors.
fn launch(libdir: &str, script: &str) -> [String; 2] {
    let folder = Folder::new();
    let path = folder.0.path();
    fs::create_dir(path.join(libdir)).unwrap();
    for name in ["libjpeg.so.62", "libtintype.so.62"] {
        folder.write(&format!("{libdir}/{name}"), "");
    }
    // Another process writes it: a file that any thread's child holds open cannot be executed.
    folder.write("draft", format!("#!/bin/sh\n{script}\n"));
    folder.run("cp draft launch");
    fs::set_permissions(path.join("launch"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut tool = programs::built(env!("CARGO_BIN_EXE_tintype"));
    tool.args(["run", "--libdir", libdir, "./launch"]).env_remove("LD_PRELOAD").current_dir(path);
    let Output { stdout, stderr, .. } = tool.output().unwrap();
    [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn a_launcher_gets_the_library_preloaded() {
    let [output, errors] =
        launch("lib", "LD_PRELOAD=\"$LD_PRELOAD\" # not env -i\necho $LD_PRELOAD");
    assert!(output.ends_with("/lib/libjpeg.so.62\n"), "{output}");
    assert!(!errors.contains("tintype:"), "{errors}");
}

#[test]
fn the_tool_says_when_the_preload_cannot_hold() {
    for (libdir, script, cause) in [
        ("my lib", "true", "has a space"),
        ("lib", "exec /usr/bin/env -i true", "resets"),
        ("lib", "unset LD_LIBRARY_PATH LD_PRELOAD", "resets"),
        ("lib", "export LD_PRELOAD=", "resets"),
    ] {
        let [_, errors] = launch(libdir, script);
        assert!(errors.contains(cause) && errors.contains("LD_LIBRARY_PATH"), "{script}: {errors}");
    }
}
