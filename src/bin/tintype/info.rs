//! `tintype info`. Each format gives a JSON object, which is printed as it is or as text.

use std::fmt::Write as _;
use std::io::{ErrorKind, Write as _};

use serde_json::Value;

use crate::arguments::Info;
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::{files, formats};

pub fn run(options: &Info, job: &Job) -> Result<()> {
    job.begin("Reading", 0);
    let file = files::read(&options.file, job)?;
    let report =
        formats::describe(file, options.check, job).map_err(|it| it.in_file(&options.file))?;
    job.end();
    let text = if options.json { format!("{report:#}\n") } else { as_text(&report)? };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => bail!("standard output: {cause}"),
        _ => {}
    }
    match &report["violations"][0] {
        first @ Value::Object(_) if options.check => {
            let [clause, fault] = ["clause", "fault"].map(|key| inline(&first[key]));
            match report["standard"].as_str() {
                Some("Exif") => bail!("{}: {fault}", options.file.display()),
                _ => bail!("{}: not JFIF: T.871 clause {clause}: {fault}", options.file.display()),
            }
        }
        _ => Ok(()),
    }
}

fn as_text(report: &Value) -> Result<String> {
    let mut text = String::new();
    for (key, value) in report.as_object().into_iter().flatten() {
        let label = key.replace('_', " ") + ":";
        match value {
            Value::Null => {}
            Value::Array(items) if items.is_empty() => {}
            Value::Array(items) if items[0].is_object() => {
                writeln!(text, "{label}")?;
                items.iter().try_for_each(|item| writeln!(text, "  {}", inline(item)))?;
            }
            _ => writeln!(text, "{label:19}{}", inline(value))?,
        }
    }
    Ok(text)
}

fn inline(value: &Value) -> String {
    let join = |parts: Vec<String>, between| parts.join(between);
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::Array(block) if block.len() == 64 => {
            let line =
                |row: &[Value]| row.iter().map(|step| format!("{:>4}", inline(step))).collect();
            format!("\n   {}", join(block.chunks(8).map(line).collect(), "\n   "))
        }
        Value::Array(items) => join(items.iter().map(inline).collect(), " "),
        Value::Object(fields) => {
            let field = |(key, value): (&String, &Value)| match key.as_str() {
                "name" | "fault" => inline(value),
                _ => format!("{} {}", key.replace('_', " "), inline(value)).replace(" \n", "\n"),
            };
            join(fields.iter().map(field).collect(), ", ")
        }
        other => other.to_string(),
    }
}
