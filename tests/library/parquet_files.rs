//! Parquet and zstd, in and out of the command.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{ArrayRef, Int64Array, RecordBatch};
use kplex::{ErrorKind, Reader};
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use crate::command::{assert_fails, assert_prints, bytes_of, kplex};
use crate::routes::parquet_of;

fn edges(headings: [&str; 2], ends: impl Iterator<Item = [i64; 2]> + Clone) -> Vec<u8> {
    let column = |side: usize| {
        (
            headings[side],
            Arc::new(Int64Array::from_iter_values(ends.clone().map(|ends| ends[side]))) as ArrayRef,
        )
    };
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    parquet_of(&RecordBatch::try_from_iter([0, 1].map(column)).unwrap(), properties)
}

#[test]
fn parts_are_one_table() {
    let (folder, triangle) = (tempfile::tempdir().unwrap(), [[1, 2], [2, 3], [3, 1]]);
    std::fs::create_dir(folder.path().join("day=2")).unwrap();
    let names = ["a.parquet", "b.parquet", "day=2/c.parquet"];
    for (name, edge) in names.iter().zip(triangle) {
        std::fs::write(folder.path().join(name), edges(["src", "dst"], [edge].into_iter())).unwrap();
    }
    std::fs::write(folder.path().join("_SUCCESS"), "").unwrap();
    let at = folder.path().display();
    for given in
        [format!("{at}"), format!("{at}/**/*.parquet"), names.map(|name| format!("{at}/{name}")).join(" ")]
    {
        assert_prints(&format!("list {given} -k 1 -q 2"), "", "1\t2\t3\n");
    }
    std::fs::write(folder.path().join("e.parquet"), edges(["dst", "src"], triangle.into_iter())).unwrap();
    assert_fails(kplex(&format!("info {at}"), ""), 2, "e.parquet: its columns are not those");
    std::fs::write(folder.path().join("e.parquet"), "1,4\n").unwrap();
    assert_fails(kplex(&format!("info {at}"), ""), 2, "only Parquet files");
    assert_fails(kplex(&format!("info {at}/*.csv"), ""), 2, "no such file");
}

#[test]
fn damage_is_an_error_and_never_a_panic() {
    let (whole, mut rng) =
        (edges(["src", "dst"], (0..3000).map(|i| [i, i * 7 % 3000])), fastrand::Rng::with_seed(9));
    for len in (5..whole.len()).step_by(whole.len() / 40) {
        let error = Reader::new().read(&whole[..len]).unwrap_err();
        assert!(error.to_string().contains("truncated or damaged"), "{error}");
    }
    let mut refused = 0;
    for _ in 0..300 {
        let (mut damaged, from) = (whole.clone(), if rng.bool() { 5 } else { whole.len() - 400 });
        (0..3).for_each(|_| damaged[rng.usize(from..whole.len())] = rng.u8(..));
        if let Err(error) = Reader::new().read(&damaged[..]) {
            assert_eq!(error.kind(), ErrorKind::InvalidGraph, "{error}");
            refused += 1;
        }
    }
    assert!(refused > 50);
}

#[test]
fn a_few_bytes_that_stand_for_many_rows_are_refused() {
    let file = edges(["src", "dst"], std::iter::repeat_n([1, 2], 17 << 20));
    let error = Reader::new().read(&file[..]).unwrap_err();
    assert!(error.to_string().contains("expands past the limit of 250 times"), "{error}");
}

#[test]
fn zstd_is_read_as_gzip_is() {
    let packed = zstd::encode_all(&b"a,b\nb,c\n"[..], 0).unwrap();
    assert_eq!(kplex("count - -k 1 -q 2", &packed).out, "2\n");
    assert_fails(kplex("info -", &packed[..packed.len() - 2]), 2, "truncated or damaged");
}

#[test]
fn any_table_of_results() {
    let table = |arguments: &str| {
        let (bytes, is_whole) =
            bytes_of(&format!("{arguments} --output-format parquet"), "1 2\n2 3\n3 1\n3 4\n");
        assert!(is_whole, "{arguments}");
        let reader = ParquetRecordBatchReader::try_new(bytes::Bytes::from(bytes), 100).unwrap();
        let headings = Vec::from_iter(
            arrow_array::RecordBatchReader::schema(&reader).fields().iter().map(|field| field.name().clone()),
        );
        (headings.join(" "), reader.map(Result::unwrap).next())
    };
    let integers = |array: &ArrayRef| array.as_primitive::<Int64Type>().values().to_vec();
    let (headings, rows) = table("list - -k 1 -q 2 --sorted");
    assert_eq!(
        (&*headings, integers(&rows.unwrap().column(2).as_list::<i64>().value(0))),
        ("plex size members", vec![1, 2, 3])
    );
    assert_eq!(integers(table("vertices - -k 1 -q 2").1.unwrap().column(1)), [1, 1, 2, 1]);
    assert_eq!(
        table("groups - -k 1 --scores").0,
        "group size edges density conductance key weight cohesion members"
    );
    assert_eq!(table("groups - -k 1 -q 9 --memberships"), ("group vertex role".into(), None));
    let ties = bytes_of("groups data/les-miserables.txt -k 1 --top 1 --ties --output-format parquet", "").0;
    assert!(kplex("info - --columns u,v", ties).out.starts_with("vertices: 10\nedges: 45\n"));

    let endless = String::from_iter(
        (0..120).flat_map(|u| (0..u).filter(move |v| u / 3 != v / 3).map(move |v| format!("{u} {v}\n"))),
    );
    let (part, is_whole) = bytes_of("list - -k 1 -q 2 --timeout 0.3 --output-format parquet", endless);
    assert!(!is_whole && ParquetRecordBatchReader::try_new(bytes::Bytes::from(part), 100).is_err());
}
