//! The reader's options, by name.

use super::field::boolean;
use crate::Reader;
use crate::error::{Error, Result};

pub fn set_reader_option(reader: Reader, name: &str, values: &[&str]) -> Result<Reader> {
    let refuse = |wanted: &str| {
        Error::argument(format!("{name} is \"{:.64}\", but must be {wanted}", values.join(", ")))
    };
    let one = || if let &[value] = values { Ok(value) } else { Err(refuse("one value")) };
    let count = || one()?.parse::<u32>().map_err(|_| refuse("a whole number"));
    let is_on = || boolean(one()?).ok_or_else(|| refuse("true or false"));
    Ok(match name {
        "format" => reader.format(one()?.parse::<crate::Format>()?),
        "min_weight" => reader.min_weight(one()?.parse::<f64>().map_err(|_| refuse("a number"))?),
        "columns" => match values {
            [source, target] => reader.columns(source, target),
            _ => return Err(refuse("two headings or numbers")),
        },
        "weight_column" => reader.weight_column(one()?),
        "separator" => match one()?.as_bytes() {
            &[separator] => reader.separator(separator),
            _ => return Err(refuse("one ASCII character")),
        },
        "header" => reader.header(is_on()?),
        "missing" => reader.missing(one()?.parse::<crate::Missing>()?),
        "encoding" => reader.encoding(one()?),
        "relation" => reader.relation(one()?),
        "two_mode" => reader.two_mode(is_on()?),
        "min_shared" => reader.min_shared(count()?),
        "max_degree" => reader.max_degree(count()?),
        _ => return Err(Error::argument(format!("the reader has no option \"{name:.64}\""))),
    })
}
