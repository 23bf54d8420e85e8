//! Files of quantisation and Huffman tables.

use std::path::Path;

use serde_json::Value;

use super::numbers::{self, Commas, Number, Purpose};
use super::options::Order;
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::{files, text};

type Table = [f64; 64];

/// A table in zigzag order for each of `colors`. The file's last one serves the colours after it.
pub fn read_quant(
    path: &Path,
    order: Option<Order>,
    colors: usize,
    job: &Job,
) -> Result<Vec<Table>> {
    let text = text::decode(&files::read(path, job)?)?;
    let warn = |warning: &str| job.warn(format_args!("{}: {warning}", path.display()));
    let (tables, order) = match from_report(&text) {
        Some(tables) => (tables, order.or(Some(Order::Rows))),
        None => (from_list(&text, warn).map_err(|it| it.in_file(path))?, order),
    };
    if order.is_none() && tables.iter().any(|table| to_zigzag(table) != *table) {
        warn(
            "the tables are taken to be in zigzag order; for cjpeg's files and others in rows of \
             8, give --quant-order rows",
        );
    }
    let chosen = each_color(&tables, colors);
    Ok(chosen.map(|it| if order == Some(Order::Rows) { to_zigzag(it) } else { *it }).collect())
}

fn each_color<T>(given: &[T], colors: usize) -> impl Iterator<Item = &T> {
    given.iter().chain(given.last().into_iter().cycle()).take(colors)
}

fn to_zigzag(rows: &Table) -> Table {
    let mut places: [usize; 64] = std::array::from_fn(|place| place);
    // The path runs down each odd diagonal, and up each even one.
    places.sort_by_key(|place| {
        let (row, column) = (place / 8, place % 8);
        (row + column, if (row + column) % 2 == 1 { row } else { column })
    });
    places.map(|place| rows[place])
}

/// The tables in what `info --json` prints, or in its `quant_tables` alone.
fn from_report(text: &str) -> Option<Vec<Table>> {
    let report: Value = serde_json::from_str(text).ok()?;
    let listed = report.get("quant_tables").unwrap_or(&report);
    let listed = listed.as_array().map_or(std::slice::from_ref(listed), Vec::as_slice);
    let mut tables = Vec::new();
    for entry in listed {
        let steps = entry["values"].as_array()?.iter().map(Value::as_f64);
        let steps: Table = steps.collect::<Option<Vec<_>>>()?.try_into().ok()?;
        tables.push((entry["id"].as_f64()? as u8, steps));
    }
    let Some(components) = report["components"].as_array() else {
        tables.sort_by_key(|table| table.0);
        return Some(tables.iter().map(|table| table.1).collect()).filter(|_| !tables.is_empty());
    };
    let table_of =
        |it: &Value| Some(tables.iter().find(|table| it["quant_table"] == f64::from(table.0))?.1);
    components.iter().map(table_of).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
}

fn from_list(text: &str, warn: impl Fn(&str)) -> Result<Vec<Table>> {
    if text.contains("\"id\"") && text.contains("\"values\"") {
        serde_json::from_str::<Value>(text).or_else(|cause| bail!("not valid JSON: {cause}"))?;
        bail!(
            "as in `info --json`, each component's table needs a number for `id` and 64 `values`"
        );
    }
    let is_whole = |numbers: &[Number]| !numbers.is_empty() && numbers.len().is_multiple_of(64);
    let mut numbers = numbers::read(text, Commas::Separate)?;
    let decimals = numbers::read(text, Commas::Decimal).unwrap_or_default();
    if is_whole(&decimals) && decimals.len() != numbers.len() {
        // Where commas are decimal points, spreadsheets put one of these between the numbers.
        if !is_whole(&numbers) || text.lines().any(|it| it.trim().contains([';', '\t'])) {
            warn("commas between digits are taken for decimal points");
            numbers = decimals;
        } else {
            warn("commas are taken to separate numbers; write a fraction with a point");
        }
    }
    if !is_whole(&numbers) {
        let (count, hint) = (numbers.len(), numbers::odd_line(text, &numbers).unwrap_or_default());
        bail!("QuantTables is {count} numbers long, but each table has 64{hint}");
    } else if numbers.len() > 64 && numbers.chunk_by(|a, b| a.line == b.line).count() == 64 {
        warn("the 64 lines are read one after another, not as a table in each column");
    }
    let tables = numbers.as_chunks::<64>().0.iter();
    Ok(by_name(tables.map(|it| (it[0].purpose, it.map(|number| number.value))).collect(), warn))
}

/// Puts tables in the order of their names, for a program that writes JSON may have sorted those.
fn by_name<T>(mut tables: Vec<(Purpose, T)>, warn: impl Fn(&str)) -> Vec<T> {
    if tables.iter().all(|table| table.0.color.is_some()) {
        tables.sort_by_key(|table| table.0);
    } else {
        tables.chunks_mut(2).for_each(|pair| pair.sort_by_key(|table| table.0.is_ac));
    }
    let luminance = tables.iter().position(|table| table.0.color == Some(0));
    if luminance != Some(0) && (luminance.is_some() || tables[0].0.color.is_some()) {
        warn("the first table is taken for luminance, whatever the names say");
    }
    tables.into_iter().map(|table| table.1).collect()
}

/// A DC and an AC table for each of `colors`. The file's last pair serves the colours after it.
pub fn read_huffman(path: &Path, colors: usize, job: &Job) -> Result<Vec<Vec<u8>>> {
    let text = text::decode(&files::read(path, job)?)?;
    let tables = split_huffman(&text).map_err(|failure| failure.in_file(path))?;
    let tables = by_name(tables, |warning| job.warn(format_args!("{}: {warning}", path.display())));
    Ok(each_color(tables.as_chunks::<2>().0, colors).flatten().cloned().collect())
}

fn split_huffman(text: &str) -> Result<Vec<(Purpose, Vec<u8>)>> {
    if from_report(text).is_some() {
        bail!("`info --json` prints no Huffman symbols, so it cannot give HuffTables");
    }
    let numbers = numbers::read(text, Commas::Separate)?;
    if let Some(Number { value, line, .. }) =
        numbers.iter().find(|it| f64::from(it.value as u8) != it.value)
    {
        bail!("line {line}: HuffTables has {value}, but each entry must be from 0 to 255");
    }
    let (mut rest, mut tables) = (&numbers[..], Vec::new());
    while let Some(first) = rest.first() {
        let length = 16 + rest.iter().take(16).map(|count| count.value as usize).sum::<usize>();
        let Some(table) = rest.split_off(..length) else {
            let (index, found) = (tables.len(), rest.len());
            bail!("table {index} of HuffTables has {found} numbers, but its counts need {length}");
        };
        tables.push((first.purpose, table.iter().map(|it| it.value as u8).collect()));
    }
    if tables.is_empty() || tables.len() % 2 == 1 {
        bail!("HuffTables is {} tables long, but DC and AC tables come in pairs", tables.len());
    }
    Ok(tables)
}
