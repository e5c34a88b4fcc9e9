//! The readers: on graphs of our own in every dialect, on damaged files, and on real ones.

use std::collections::BTreeSet;
use std::io::{Read, Write};

use kplex::{ErrorKind, Format, Graph, Reader};

use crate::brute::Dense;
use crate::support::*;
use crate::writers::every_format;

pub fn edges(graph: &Graph) -> BTreeSet<[String; 2]> {
    let name = |vertex| graph.name(vertex).to_string();
    (0..graph.vertex_count())
        .flat_map(|u| graph.neighbors(u).iter().map(move |&v| [name(u), name(v)]))
        .collect()
}

/// Such as "a-b a-c".
pub fn summary(reader: &Reader, text: impl AsRef<[u8]>) -> String {
    match reader.read(text.as_ref()) {
        Ok(loaded) => edges(&loaded.graph)
            .iter()
            .filter(|[a, b]| a < b)
            .map(|pair| pair.join("-"))
            .collect::<Vec<_>>()
            .join(" "),
        Err(error) => format!("error: {error}"),
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(vec![], flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn sample(rng: &mut fastrand::Rng) -> (Dense, Vec<String>) {
    let n = rng.usize(5..12);
    let stems = ["Émile Zola", "O'Hara, S.", "R&D;", "x", "Ærø"];
    let names = (0..n).map(|i| format!("{} {i}", stems[rng.usize(..stems.len())])).collect();
    (Dense::new(n, |u, v| u + 1 == v || (u, v) == (0, 2) || rng.f64() < 0.3), names)
}

/// Hands over a few bytes at a time, so that every boundary falls everywhere.
struct Trickle<'a>(&'a [u8], fastrand::Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.1.usize(1..9).min(buffer.len());
        self.0.read(&mut buffer[..len])
    }
}

#[test]
fn every_format_dialect_and_encoding_gives_the_same_graph() {
    let mut rng = fastrand::Rng::with_seed(31);
    for _ in 0..60 {
        let (dense, names) = sample(&mut rng);
        for (format, has_names, text) in every_format(&dense, &names) {
            let is_upper = rng.u8(..4) == 0
                && !matches!(format, Format::Gml | Format::GraphMl | Format::Gexf | Format::Json);
            let cased = |text: &str| if is_upper { text.to_uppercase() } else { text.into() };
            let text = cased(&text).replace('\n', ["\n", "\r\n", "\r"][rng.usize(..3)]);
            let bytes: Vec<u8> = match rng.u8(..6) {
                0 => format!("\u{feff}{text}").into(),
                1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
                2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
                3 if format != Format::Json => text.chars().map(|character| character as u8).collect(),
                4 => gzip(text.as_bytes()),
                _ => text.trim_end().into(),
            };
            let loaded = Reader::new()
                .read(Trickle(&bytes, rng.fork()))
                .unwrap_or_else(|error| panic!("{error}\n{text}"));
            let name = |u: usize| if has_names { cased(&names[u]) } else { (u + 1).to_string() };
            let pairs = (0..names.len()).flat_map(|u| (0..names.len()).map(move |v| (u, v)));
            let expected = pairs.filter(|&(u, v)| dense.0[u][v]).map(|(u, v)| [name(u), name(v)]).collect();
            assert!(
                (loaded.report.format, edges(&loaded.graph)) == (format, expected),
                "{}\n{text}",
                loaded.report
            );
        }
    }
}

/// A quick fuzzer; `KPLEX_FUZZ_ROUNDS` makes it a long one. A panic or a hang fails it.
#[test]
fn damaged_files_give_a_graph_or_an_error() {
    let rounds = std::env::var("KPLEX_FUZZ_ROUNDS").map_or(15, |rounds| rounds.parse().unwrap());
    let pieces = [
        "\"",
        "\n",
        ",",
        " ",
        "\t",
        "0",
        "-1",
        "99999",
        "18446744073709551615",
        "[",
        "]",
        "<",
        "&",
        "*",
        ":",
        "=",
        "#",
        "%",
        "é",
        "NA",
    ];
    let (mut rng, mut outcomes) = (fastrand::Rng::with_seed(32), [0; 2]);
    for _ in 0..rounds {
        let (dense, names) = sample(&mut rng);
        for (format, _, text) in every_format(&dense, &names) {
            for _ in 0..10 {
                let mut bytes = text.clone().into_bytes();
                for _ in 0..rng.usize(1..4) {
                    let at = rng.usize(..=bytes.len()) / rng.usize(1..4);
                    let end = bytes.len().min(at + [0, 1, 5, 40, 4000][rng.usize(..5)]);
                    bytes.splice(
                        at..end,
                        if rng.bool() { pieces[rng.usize(..pieces.len())].bytes() } else { "".bytes() },
                    );
                }
                let reader = Reader::new()
                    .format(rng.bool().then_some(format))
                    .min_weight(rng.bool().then_some(1.0))
                    .mutual(rng.bool());
                let outcome =
                    std::panic::catch_unwind(|| reader.memory_limit(64 << 20).read(&*bytes).map(drop));
                outcomes[usize::from(
                    outcome.unwrap_or_else(|_| panic!("{:?}", String::from_utf8_lossy(&bytes))).is_ok(),
                )] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn a_format_that_states_its_size_notices_truncation() {
    let mut rng = fastrand::Rng::with_seed(33);
    let (dense, names) = sample(&mut rng);
    for (format, _, text) in every_format(&dense, &names) {
        let states_size =
            !matches!(format, Format::EdgeList | Format::AdjacencyList | Format::Pajek | Format::Dl)
                || text.contains("*Matrix")
                || text.starts_with("DL");
        let cut = text.trim_end().rfind('\n').unwrap();
        assert!(
            !states_size || summary(&Reader::new().format(format), &text[..cut]).contains("line "),
            "{text}"
        );
        let zipped = gzip(text.as_bytes());
        assert!(
            Reader::new().read(&zipped[..zipped.len() - 3]).unwrap_err().to_string().contains("truncated")
        );
    }
}

#[test]
fn tables_are_read_rightly_or_not_at_all() {
    let cases = [
        ("node1 node2\nnode2 node3\n", "node1-node2 node2-node3"),
        ("node1,node2\na,b\nnode1,node2\nb,c\n", "a-b b-c"),
        ("#node1\tnode2\tscore\na\tb\t0.9\n", "a-b"),
        ("My export\n\n#node1\tnode2\tscore\na\tb\t0.9\n", "a-b"),
        ("id1,id2,id3\n0,1,0\n1,0,1\n0,1,0\n", "id1-id2 id2-id3"),
        (
            "a,b,c,d,e\n0,1,0,0,0\n1,0,0,0,0\n0,0,0,#DIV/0!,0\n0,0,0,0,1\n0,0,0,1,0\n",
            "line 4: expected a number",
        ),
        (
            ",a,b,c,d,e\na,0,5,3,2,7\nb,5,0,2,2,4\nc,3,2,0,oops,2\nd,2,2,9,0,3\ne,7,4,2,3,0\n",
            "line 4: expected a number",
        ),
        ("a b friend\nb c foe\n", "a-b b-c"),
        ("from,to,source\na,b,db1\nb,c,db2\n", "a-b b-c"),
        ("node1,node2,from,to\na,b,1990,1995\n", "pass columns to say which"),
        ("source,target\n1,2,5\n2,3,7\n", "pass columns="),
        ("\"from\" \"to\"\n\"2\" 1 2\n\"5\" 2 3\n", "1-2 2-3"),
        ("\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n", "1-2 2-3"),
        ("\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", "a-b b-c"),
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,1\n\"3\",0,1,0\n", "1-2 2-3"),
        (",0,1\n0,a,b\n1,b,c\n", "a-b b-c"),
        (",0,1\n0,1,2\n1,2,3\n", "1-2 2-3"),
        ("0,1\na,b\nb,c\n", "a-b b-c"),
        ("V1,V2\na,b\n", "a-b"),
        ("V1,V2\nV2,V3\n", "V1-V2 V2-V3"),
        ("from_user,to_user\na,b\n", "a-b"),
        ("id1,id2\nID001,ID002\n", "ID001-ID002"),
        ("a b {'weight': 1, 'color': 'red'}\nb c {'weight': 2, 'color': 'red'}\n", "a-b b-c"),
        ("New York Boston {}\nLos Angeles Boston {}\n", "pass columns to say which"),
        ("#rust,#go\n#go,#c\n", "#c-#go #go-#rust"),
        ("#Exported from Gephi, 2020\na,b\nb,c\n", "a-b b-c"),
        ("# from 2019 to\n1 2 5\n2 3 6\n", "1-2 2-3"),
        ("Links from source to target\nsource target\na b\nb c\n", "a-b b-c"),
        ("1 -> 2\n2 -> 3\n", "pass columns to say which"),
        ("year,a,b\n2020,1,2\n2021,2,3\n", "pass columns="),
        ("source,target\n1,2.0\n2,1e+05\n", "1-2 100000-2"),
        ("a,b,c\n1,0.5,0\n0.5,1,0.2\n0,0.2,1\n", "a-b b-c"),
        ("11,12,13\n0,1,0\n1,0,1\n0,1,0\n", "11-12 12-13"),
        (",a,b,c\na,—\nb,yes,—\nc,no,yes,—\n", "a-b b-c"),
        ("name,e1,e2,e3\na,1,0,1\nb,1,1,0\nc,0,1,1\nd,0,1,1\n", "has no column"),
        (&"9,x,0,1,0,0,1,0,0,0,1,0\n".repeat(4), "pass format=edge-list"),
        ("Person,Friend,Where\nAl,Bo,school\nBo,Cy,work\n", "Al-Bo Bo-Cy"),
        ("Al Roe Bo Doe\nBo Doe Al Poe\n", "pass columns="),
        ("Person,Friend\nAl,Bo\n", "Al-Bo"),
        ("u v\n1 2\n2 3\n", "1-2 2-3"),
        ("sep=;\nfrom;to;w\na;b;0,5\n;;\n", "a-b"),
        ("Smith, J;Doe, A\nDoe, A;Roe, B\n", "Doe, A-Roe, B Doe, A-Smith, J"),
        ("a b 0,5\nb c 1,5\n", "a-b b-c"),
        ("1 2\t0.5\n2 3\t1\n", "1-2 2-3"),
        ("a b {'weight': 2}\nb c {}\n", "a-b b-c"),
        ("source,target\n#go,#rust\n# a note\n", "#go-#rust"),
        ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a-b b-c"),
        (",a,b\n,b,c\n", "a-b b-c"),
        ("1 2 1\n2 3 1\n1 3 1\n", "1-2 1-3 2-3"),
        (",1,2,3\n1,0,1,NA\n3,,x,\n2,0,0,0\n", "1-2 2-3"),
        ("0 2 3\n2 0 1\n3 1 0\n", "pass format=matrix"),
        ("a,b;c\nd,e;f\n", "pass separator"),
        ("id,x,y\n1,7,8\n2,8,9\n", "pass columns="),
        ("a b\nJean Valjean Cosette\n", "put quotes round a name"),
        ("source,target\nSmith, J,b\n", "line 2: found 3 fields"),
        ("1 2 3 4 5\n2 3\n3 4 5\n4 9\n", "adjacency list"),
        ("a,b\nc,\n", "line 2: expected a vertex in column 2"),
        ("a,b\n\"c,d\ne,f\n", "line 2: expected a closing quote"),
        (",a,b,c\na,0,1,0\nb,1,0,0\nz,0,0,0\n", "line 4: the row \"z\""),
        ("% bip unweighted\n1 1\n", "two-mode"),
        ("PK\x03\x04", "spreadsheet"),
        ("*Vertices 3\n1 a\n2 a\n*Edges\n1 2\n2 3\n", "3-a (2) a (1)-a (2)"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: an edge ends at \"2\""),
    ];
    let wrong = cases.map(|(text, expected)| (text, summary(&Reader::new(), text), expected));
    let wrong: Vec<_> = wrong
        .iter()
        .filter(|(_, found, expected)| {
            found != expected && !(found.starts_with("error") && found.contains(expected))
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn directions_and_weights_in_each_format() {
    // 1 and 2 are tied both ways; 1 to 3 one way; 2 and 3 both ways, but lightly.
    let arcs = [(1, 2, 5), (2, 1, 5), (1, 3, 5), (2, 3, 1), (3, 2, 1)];
    let each = |line: &str| {
        arcs.map(|(u, v, w)| {
            line.replace('U', &u.to_string()).replace('V', &v.to_string()).replace('W', &w.to_string())
        })
        .concat()
    };
    let files = [
        each("U V W\n"),
        each("U V {'color': 'red', 'weight': W}\n"),
        "to,note,weight,from\n".to_owned() + &each("V,x,W,U\n"),
        ",1,2,3\n1,0,5,5\n2,5,0,1\n3,0,1,0\n".into(),
        "p sp 3 5\n".to_owned() + &each("a U V W\n"),
        "%%MatrixMarket matrix coordinate real general\n3 3 6\n3 1 0\n".to_owned() + &each("U V W\n"),
        "*Vertices 3\n*Arcs\n".to_owned() + &each("U V W\n"),
        "dl n=3 format=edgelist1\ndata:\n".to_owned() + &each("U V W\n"),
        format!(
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] {} ]",
            each("edge [ source U target V weight W ]")
        ),
        format!(
            "<graphml><key id='w' for='edge' attr.name='weight'/><graph edgedefault='directed'><node id='1'/><node id='2'/><node id='3'/>{}</graph></graphml>",
            each("<edge source='U' target='V'><data key='w'>W</data></edge>")
        ),
    ];
    for file in files {
        assert_eq!(summary(&Reader::new(), &file), "1-2 1-3 2-3");
        assert_eq!(summary(&Reader::new().mutual(true), &file), "1-2 2-3");
        assert_eq!(summary(&Reader::new().min_weight(5.0), &file), "1-2 1-3");
    }
    for undirected in [
        "% sym\n1 2\n",
        "Source,Target,Type\n1,2,Undirected\n",
        "*Vertices 2\n*Edges\n1 2\n",
        "p edge 2 1\ne 1 2\n",
    ] {
        assert_eq!(summary(&Reader::new().mutual(true), undirected), "1-2");
    }
    assert!(summary(&Reader::new().min_weight(1.0), "1 2\n").contains("needs weights"));
}

/// Under a memory limit that any of these would pass if it were believed.
#[test]
fn bombs_are_refused() {
    let laughs =
        "<?xml version='1.0'?><!DOCTYPE g [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;'>]><graphml>&b;</graphml>";
    let bombs: [(Vec<u8>, &str); 13] = [
        ("p edge 4000000000 1\ne 1 2\n".into(), "declares 4000000000 vertices"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n9000000000 9000000000 1\n1 2\n".into(),
            "the limit is",
        ),
        ("*Vertices 3000000000\n*Edges\n1 2\n".into(), "the limit is"),
        ("dl n=3000000000\ndata:\n0 1\n".into(), "the file ends here"),
        (("graph [".to_owned() + &" a [".repeat(100_000)).into(), "nest deeper"),
        (("<graphml>".to_owned() + &"<a>".repeat(100_000)).into(), "nest deeper"),
        (laughs.into(), "entities"),
        (("<gexf>".to_owned() + &"<a>".repeat(100_000)).into(), "nest deeper"),
        (("{\"nodes\": [{\"id\": ".to_owned() + &"[".repeat(100_000)).into(), "recursion limit"),
        (("{\"nodes\": [{\"id\": [".to_owned() + &"0,".repeat(1 << 20)).into(), "limit of 1 MB"),
        (
            "4000000000 10\n".to_owned().into_bytes().into_iter().chain(b"0 1\n".repeat(10)).collect(),
            "the limit is",
        ),
        (gzip(&b"1 2\n".repeat(1 << 18)).repeat(10_000), "expands past"),
        (vec![b'7'; 70 << 20], "longer than the limit"),
    ];
    for (bomb, cause) in bombs {
        let error = Reader::new().memory_limit(300 << 20).read(&*bomb).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidGraph && error.to_string().contains(cause),
            "{cause}: {error}"
        );
    }
}

#[test]
fn real_files_match_their_manifest() {
    let Some(folder) = data_folder("real_files_match_their_manifest").map(|data| data.join("formats")) else {
        return;
    };
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    for row in manifest.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let graph = match Reader::new().open(folder.join(row[0])) {
            Ok(loaded) => loaded.graph,
            Err(error) if row[6] == "yes" && error.to_string().contains("line ") => continue,
            Err(error) => panic!("{error}"),
        };
        let tied = (0..graph.vertex_count()).filter(|&vertex| !graph.neighbors(vertex).is_empty()).count();
        let cliques = if row[5] == "NA" { "NA".into() } else { count(&graph, &query(1, 3)).to_string() };
        assert_eq!([tied.to_string(), graph.edge_count().to_string(), cliques], row[3..6], "{}", row[0]);
    }
    assert!(manifest.lines().count() > 30);
}
