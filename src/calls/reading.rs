//! The reader's options, by name.

use super::field::boolean;
use crate::Reader;
use crate::error::{Error, Result};

pub fn set_reader_option(reader: Reader, name: &str, values: &[&str]) -> Result<Reader> {
    let refuse = |wanted: &str| {
        Error::argument(format!("{name} is \"{:.64}\", but must be {wanted}", values.join(", ")))
    };
    let one = || if let &[value] = values { Ok(value) } else { Err(refuse("one value")) };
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
        "header" => reader.header(boolean(one()?).ok_or_else(|| refuse("true or false"))?),
        _ => return Err(Error::argument(format!("the reader has no option \"{name:.64}\""))),
    })
}
