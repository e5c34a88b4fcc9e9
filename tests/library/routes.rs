//! One table gives one graph, or one refusal, as CSV, as Arrow and as Parquet.

use std::sync::Arc;

use arrow_array::types::Int16Type;
use arrow_array::*;
use kplex::{Loaded, Missing, Reader, Repeats};
use parquet::arrow::ArrowWriter;
use parquet::file::properties::WriterProperties;

#[derive(Clone)]
enum Cells {
    Integers(Vec<Option<i64>>),
    Reals(Vec<Option<f64>>),
    Texts(Vec<Option<String>>),
}

pub fn parquet_of(batch: &RecordBatch, properties: WriterProperties) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(vec![], batch.schema(), Some(properties)).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

impl Cells {
    fn spelt(&self, row: usize) -> String {
        match self {
            Self::Integers(cells) => cells[row].map(|cell| cell.to_string()),
            Self::Reals(cells) => cells[row].map(|cell| cell.to_string()),
            Self::Texts(cells) => cells[row].as_ref().map(|cell| format!("\"{cell}\"")),
        }
        .unwrap_or_default()
    }

    /// In any of the types that can hold them.
    fn array(&self, rng: &mut fastrand::Rng) -> ArrayRef {
        match (self, rng.u8(..4)) {
            (Self::Integers(cells), 0) if cells.iter().flatten().all(|&cell| i32::try_from(cell).is_ok()) => {
                Arc::new(Int32Array::from_iter(cells.iter().map(|cell| cell.map(|cell| cell as i32))))
            }
            (Self::Integers(cells), 1) => {
                Arc::new(Float64Array::from_iter(cells.iter().map(|cell| cell.map(|cell| cell as f64))))
            }
            (Self::Integers(cells), _) => Arc::new(Int64Array::from(cells.clone())),
            (Self::Reals(cells), 0) => {
                Arc::new(Float32Array::from_iter(cells.iter().map(|cell| cell.map(|cell| cell as f32))))
            }
            (Self::Reals(cells), _) => Arc::new(Float64Array::from(cells.clone())),
            (Self::Texts(cells), 0) => {
                Arc::new(DictionaryArray::<Int16Type>::from_iter(cells.iter().map(Option::as_deref)))
            }
            (Self::Texts(cells), 1) => Arc::new(StringViewArray::from(cells.clone())),
            (Self::Texts(cells), 2) => Arc::new(LargeStringArray::from(cells.clone())),
            (Self::Texts(cells), _) => Arc::new(StringArray::from(cells.clone())),
        }
    }
}

/// Two ends and some other columns, in any order, with a few odd cells.
fn random_table(rng: &mut fastrand::Rng, rows: usize) -> Vec<(&'static str, Cells)> {
    let (vertices, style, oddness) = (rng.i64(4..300), rng.u8(..5), [0, 0, 2][rng.usize(..3)]);
    let end = |rng: &mut fastrand::Rng| {
        let (ids, is_odd) =
            (Vec::from_iter((0..rows).map(|_| rng.i64(0..vertices))), |rng: &mut fastrand::Rng| {
                rng.usize(..rows) < oddness
            });
        match style {
            0 | 1 => Cells::Integers(
                ids.iter()
                    .map(|id| (!is_odd(rng)).then_some((id - 2) * [1, 1 << 33][usize::from(style)]))
                    .collect(),
            ),
            _ => Cells::Texts(Vec::from_iter(ids.iter().map(|id| {
                match is_odd(rng).then(|| rng.u8(..4)) {
                    Some(0) => None,
                    Some(1) => Some("NA".into()),
                    Some(_) => Some(format!(" v{id} ")),
                    None => Some(
                        [format!("v{id}"), format!("Zoë, the {id}th of her name"), id.to_string()]
                            [usize::from(style) - 2]
                            .clone(),
                    ),
                }
            }))),
        }
    };
    let headings =
        [["Source", "Target"], ["from", "to"], ["node1", "node2"], ["account", "device"], ["user", "friend"]]
            [rng.usize(..5)];
    let mut columns = vec![(headings[0], end(rng)), (headings[1], end(rng))];
    let weights = Cells::Reals(
        (0..rows)
            .map(|_| (rng.usize(..rows) >= oddness).then(|| f64::from(rng.i32(-3..40)) / 10.0))
            .collect(),
    );
    let others = [
        (["weight", "amount", "km"][rng.usize(..3)], weights),
        ("id", Cells::Integers((0..rows as i64).map(|row| Some(3 * row + 1)).collect())),
        ("kind", Cells::Texts(vec![Some("knows".into()); rows])),
        ("year", Cells::Integers((0..rows).map(|_| Some(rng.i64(1990..2020))).collect())),
    ];
    for other in others {
        if rng.bool() {
            columns.insert(rng.usize(..=columns.len()), other);
        }
    }
    columns
}

/// The vertices and the weighted edges, or the options that a refusal names and its place.
fn outcome(loaded: kplex::Result<Loaded>, first_row: u64) -> Result<String, String> {
    let graph = loaded.map(|loaded| loaded.graph).map_err(|error| {
        let message = error.to_string();
        let place = ["line ", "row "]
            .iter()
            .find_map(|word| message.strip_prefix(word)?.split(':').next()?.parse::<u64>().ok());
        format!(
            "{:?} {:?}",
            error.options().collect::<Vec<_>>(),
            place.and_then(|place| place.checked_sub(first_row))
        )
    })?;
    let rows = (0..graph.vertex_count())
        .map(|vertex| format!("{} {:?}", graph.name(vertex), graph.neighbors(vertex)));
    Ok(format!("{:?} {:?}", rows.collect::<Vec<_>>(), graph.weights()))
}

#[test]
fn the_same_table_by_every_route() {
    let (mut rng, mut read) = (fastrand::Rng::with_seed(24), 0);
    for round in 0..400 {
        let rows = if round % 5 == 0 { rng.usize(1990..5000) } else { rng.usize(8..400) };
        let table = random_table(&mut rng, rows);
        let line = |row| Vec::from_iter(table.iter().map(|(_, cells)| cells.spelt(row))).join(",") + "\n";
        let csv = Vec::from_iter(table.iter().map(|column| column.0)).join(",")
            + "\n"
            + &String::from_iter((0..rows).map(line));
        let batch =
            RecordBatch::try_from_iter(table.iter().map(|(heading, cells)| (heading, cells.array(&mut rng))))
                .unwrap();
        let size = rng.usize(1..3000);
        let batches = (0..rows).step_by(size).map(|start| Ok(batch.slice(start, size.min(rows - start))));
        let properties = WriterProperties::builder()
            .set_max_row_group_row_count(Some(size.max(50)))
            .set_dictionary_enabled(rng.bool());

        let reader = Reader::new()
            .two_mode(rng.u8(..4) == 0)
            .mutual(rng.u8(..4) == 0)
            .repeats([Repeats::Max, Repeats::Count][rng.usize(..2)])
            .min_weight((rng.u8(..4) == 0).then_some(0.7))
            .missing([None, Some(Missing::Drop), Some(Missing::Name)][rng.usize(..3)]);
        // Only a file leaves it open whether there are headings.
        let header = table.iter().any(|column| ["user", "account"].contains(&column.0)).then_some(true);
        let expected = outcome(reader.clone().header(header).read(csv.as_bytes()), 2);
        let arrow = reader.read_arrow(RecordBatchIterator::new(batches, batch.schema()));
        for found in
            [arrow, reader.read(&parquet_of(&batch, properties.build())[..])].map(|loaded| outcome(loaded, 1))
        {
            let [found_text, expected_text] = [&found, &expected].map(|outcome| format!("{outcome:?}"));
            assert!(
                found == expected,
                "round {round}: {found_text:.200}\n{expected_text:.200}\n{reader:?}\n{csv:.200}"
            );
        }
        read += usize::from(expected.is_ok());
    }
    assert!((150..380).contains(&read), "{read}");
}

fn read(columns: &[(&str, ArrayRef)]) -> Result<String, String> {
    let batch = RecordBatch::try_from_iter(columns.to_vec()).unwrap();
    let loaded = Reader::new().read_arrow(RecordBatchIterator::new([Ok(batch.clone())], batch.schema()));
    let graph = loaded.map_err(|error| error.to_string())?.graph;
    Ok(Vec::from_iter(
        crate::formats::edges(&graph).into_iter().filter(|[u, v]| u < v).map(|pair| pair.join("-")),
    )
    .join(" "))
}

#[test]
fn types_that_no_file_has() {
    let ends = |array: ArrayRef| read(&[("from", array.slice(0, 1)), ("to", array.slice(1, 1))]);
    assert_eq!(ends(Arc::new(UInt64Array::from(vec![u64::MAX, 7]))), Ok("18446744073709551615-7".into()));
    let uuids = FixedSizeBinaryArray::try_from_iter([[0; 16], [255; 16]].into_iter()).unwrap();
    assert_eq!(
        ends(Arc::new(uuids)),
        Ok("00000000-0000-0000-0000-000000000000-ffffffff-ffff-ffff-ffff-ffffffffffff".into())
    );
    let refusals: [(ArrayRef, _); 3] = [
        (Arc::new(Float64Array::from(vec![1.0, 2f64.powi(60)])), "too large to tell ids apart"),
        (Arc::new(StringArray::from(vec!["a", "b\0"])), "NUL"),
        (Arc::new(DurationSecondArray::from(vec![1, 2])), "has the type \"Duration"),
    ];
    for (array, cause) in refusals {
        assert!(ends(array.clone()).is_err_and(|message| message.contains(cause)), "{:?}", ends(array));
    }
    let row = |cells: [i64; 3]| Arc::new(Int64Array::from(cells.to_vec())) as ArrayRef;
    let names = Arc::new(StringArray::from(vec!["c", "a", "b"]));
    let matrix =
        [("a", row([0, 0, 2])), ("b", row([3, 2, 0])), ("c", row([0, 0, 3])), ("__index_level_0__", names)];
    assert_eq!(read(&matrix), Ok("a-b b-c".into()));
}
