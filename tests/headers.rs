//! Generates `include/`, and fails if what is committed there is stale. `make headers` renews it.
//!
//! Each header is its frame in `src/capi/headers`, with these lines replaced:
//!
//! | Line | Becomes |
//! |---|---|
//! | `@declare PATH...` | What those files or folders of `src/capi` declare `pub`; `!PATH` leaves some out |
//! | `@enums PATH` | A C enum for each type in the file, holding the constants of that type |
//! | `@messages` | A `JMESSAGE` line for each message |
//! | `@jxr_formats` | An enum's member for each row of the table in `src/jxr/format.rs` |

use std::ffi::CStr;
use std::fs;
use std::path::{Path, PathBuf};

use cbindgen::bindgen::ir::{Documentation, ItemContainer, Literal, Type};
use cbindgen::{Bindings, Builder, Config, Style};

macro_rules! messages {
    ($($name:ident $(@$version:tt)? = $text:expr,)*) => {
        /// Name, the only version that has it there, and text.
        const MESSAGES: &[(&str, &[u32], &CStr)] = &[$((stringify!($name), &[$($version)?], $text)),*];
    };
}
include!("../src/capi/libjpeg/abi/message_list.rs");

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The file at `path`, or every file below it, by name.
fn files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    let mut found: Vec<_> = entries.flat_map(|entry| files(&entry.unwrap().path())).collect();
    found.sort();
    found
}

/// The names declared `pub` at the top level of the files at `path`, in source order.
fn public_names(path: &str) -> Vec<String> {
    const KEYWORDS: [&str; 7] = ["const", "static", "type", "struct", "union", "enum", "fn"];
    let name = |line: &str| {
        let words = line.strip_prefix("pub ")?.split(|c: char| !c.is_alphanumeric() && c != '_');
        words.skip_while(|word| !KEYWORDS.contains(word)).nth(1).map(str::to_owned)
    };
    let sources = files(&root().join("src/capi").join(path)).into_iter().map(fs::read_to_string);
    sources
        .flat_map(|source| source.unwrap().lines().filter_map(name).collect::<Vec<_>>())
        .collect()
}

/// What cbindgen finds for the names at `paths`, which are all in one interface.
fn bindings(paths: &[&str]) -> Bindings {
    let mut names: Vec<String> = Vec::new();
    for path in paths {
        match path.strip_prefix('!').map(public_names) {
            Some(unwanted) => names.retain(|name| !unwanted.contains(name)),
            None => names.extend(public_names(path)),
        }
    }
    let interface = paths[0].split('/').next().unwrap();
    let mut config = Config::from_file(root().join("cbindgen.toml")).unwrap();
    config.export.include = names.clone();
    config.style = match interface {
        "libjpeg" => Style::Tag,
        "turbojpeg" => Style::Both,
        _ => Style::Type,
    };
    let source = root().join("src/capi").join(interface).join("mod.rs");
    let mut bindings = Builder::new().with_config(config).with_src(source).generate().unwrap();

    if interface != "libjpeg" {
        spell_out_pointers(&mut bindings);
    }
    let place = |name: &str| names.iter().position(|known| known == name);
    bindings.constants.retain(|constant| place(constant.path.name()).is_some());
    bindings.globals.retain(|global| place(global.path.name()).is_some());
    bindings.functions.retain(|function| place(function.path.name()).is_some());
    bindings.items.retain(|item| place(item.deref().name()).is_some());
    if interface == "libjpeg" {
        // Objects and managers point at each other, so the pointer types must come first.
        bindings.items.sort_by_key(|item| {
            let defined = match item {
                ItemContainer::Struct(it) => !it.is_transparent,
                other => matches!(other, ItemContainer::Union(_)),
            };
            (defined, place(item.deref().name()))
        });
    }
    bindings
}

/// Where an export takes or gives a checked pointer, which is a transparent struct around a raw one,
/// C gets the raw one.
fn spell_out_pointers(bindings: &mut Bindings) {
    let raw = |name: &str| {
        bindings.items.iter().find_map(|item| match item {
            ItemContainer::Struct(it) if it.is_transparent && it.export_name == name => {
                Some(it.fields[0].ty.clone()).filter(|field| matches!(field, Type::Ptr { .. }))
            }
            _ => None,
        })
    };
    for function in &mut bindings.functions {
        for given in function.args.iter_mut().map(|it| &mut it.ty).chain([&mut function.ret]) {
            if let Type::Path(path) = given
                && let Some(pointer) = raw(path.export_name())
            {
                *given = pointer;
            }
        }
    }
}

fn declarations(paths: &[&str]) -> String {
    let mut text = Vec::new();
    bindings(paths).write(&mut text);
    let text = String::from_utf8(text)
        .unwrap()
        .replace("#if defined(ABI8)", "#if JPEG_LIB_VERSION >= 80")
        .replace("#if !defined(ABI8)", "#if JPEG_LIB_VERSION < 80")
        .replace("\n#endif\n  ;", ";\n#endif")
        .replace("JPEG_MAX_DIMENSION 65500", "JPEG_MAX_DIMENSION 65500L")
        .replace("# Safety\n", "Requires:");
    tighten_comments(&text)
}

/// Puts each comment of one line, which cbindgen spreads over three, on one.
fn tighten_comments(text: &str) -> String {
    let lines: Vec<&str> = text.trim().lines().collect();
    let mut rest = lines.as_slice();
    let mut tight = String::new();
    loop {
        rest = match rest {
            [open, body, close, rest @ ..] if open.trim() == "/*" && close.trim() == "*/" => {
                tight += &format!("{open} {} */\n", body.trim());
                rest
            }
            [line, rest @ ..] => {
                tight += &format!("{}\n", line.trim_end());
                rest
            }
            [] => return tight,
        };
    }
}

fn number(literal: &Literal) -> String {
    match literal {
        Literal::Expr(digits) => digits.clone(),
        Literal::PostfixUnaryOp { op, value } => format!("{op}{}", number(value)),
        other => panic!("{other:?} is no number"),
    }
}

fn enums(path: &str) -> String {
    let comment = |text: &Documentation| format!("/*{} */", text.doc_comment.concat());
    let bindings = bindings(&[path]);
    let definitions = bindings.items.iter().map(|item| {
        let name = item.deref().name();
        let members = bindings
            .constants
            .iter()
            .filter(|constant| matches!(&constant.ty, Type::Path(path) if path.name() == name));
        let members: Vec<_> = members
            .map(|member| {
                let value = number(&member.value);
                format!("  {}\n  {} = {value}", comment(&member.documentation), member.export_name)
            })
            .collect();
        let heading = comment(item.deref().documentation());
        let members = members.join(",\n");
        // TurboJPEG's clients know these by their tags, and may use the plain names for themselves.
        if path.starts_with("turbojpeg") {
            return format!("{heading}\nenum {name} {{\n{members}\n}};\n");
        }
        format!("{heading}\ntypedef enum {{\n{members}\n}} {name};\n")
    });
    definitions.collect::<Vec<_>>().join("\n")
}

fn messages() -> String {
    let lines = MESSAGES.iter().map(|(name, version, text)| {
        let line = format!("JMESSAGE({name}, {text:?})\n");
        match version {
            [] => line,
            [62] => format!("#if JPEG_LIB_VERSION < 80\n{line}#endif\n"),
            _ => format!("#if JPEG_LIB_VERSION >= 80\n{line}#endif\n"),
        }
    });
    lines.collect()
}

fn jxr_formats() -> String {
    let source = fs::read_to_string(root().join("src/jxr/format.rs")).unwrap();
    let rows =
        source.lines().filter_map(|line| line.trim().strip_prefix("(0x")?.split_once(", c\""));
    let mut members: Vec<_> = rows
        .map(|(code, rest)| {
            format!("  TINTYPE_JXR_FORMAT_{} = 0x{code},\n", rest.split('"').next().unwrap())
        })
        .collect();
    // BlackWhite has two rows.
    members.dedup();
    members.concat()
}

fn generate(frame: &Path) -> String {
    let frame = fs::read_to_string(frame).unwrap();
    let lines = frame.lines().map(|line| match line.split(' ').collect::<Vec<_>>().as_slice() {
        ["@declare", paths @ ..] => declarations(paths),
        ["@enums", path] => enums(path),
        ["@messages"] => messages(),
        ["@jxr_formats"] => jxr_formats(),
        _ => format!("{line}\n"),
    });
    let notice = "/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */\n\n";
    notice.to_owned() + &lines.collect::<String>()
}

#[test]
fn committed_headers_are_current() {
    for frame in files(&root().join("src/capi/headers")) {
        let header = root().join("include").join(frame.file_stem().unwrap());
        let current = generate(&frame);
        if fs::read_to_string(&header).is_ok_and(|committed| committed == current) {
            continue;
        }
        let renew = std::env::var_os("TINTYPE_RENEW_HEADERS").is_some();
        assert!(renew, "{} is stale: run `make headers`", header.display());
        fs::write(&header, current).unwrap();
    }
}
