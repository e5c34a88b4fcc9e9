//! Files as people save them, through the command: the right graph, or a refusal whose flags lead to it.

use std::collections::BTreeSet;

use kplex::{GraphBuilder, Reader};

use crate::command::kplex;
use crate::formats::{edges, summary};
use crate::support::data_folder;

const KITE: &str = "a-b a-c b-c b-d c-d d-e";
const PAIRS: [[&str; 2]; 6] = [["a", "b"], ["a", "c"], ["b", "c"], ["b", "d"], ["c", "d"], ["d", "e"]];

/// A line for each tie of the kite, with its ends for U and V, and its number for I.
fn kite(line: &str) -> String {
    let fill = |(i, [u, v]): (u32, [&str; 2])| {
        line.replace('U', u).replace('V', v).replace('I', &i.to_string()) + "\n"
    };
    (1..).zip(PAIRS).map(fill).collect()
}

/// The same with a as 11, b as 12 and so on.
fn numeric(text: &str) -> String {
    text.chars().map(|c| "abcde".find(c).map_or(c.to_string(), |i| format!("1{}", i + 1))).collect()
}

/// The edges, and what was said on standard error. The name is the file's.
fn read(name: &str, flags: &str, text: impl AsRef<[u8]>) -> (Option<String>, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let run = kplex(format!("pairs {}/{name} -k 1 -q 2 {flags}", folder.path().display()).trim(), "");
    assert!([0, 2].contains(&run.status), "{}", run.err);
    let pairs: Vec<_> =
        run.out.lines().map(|line| line.split('\t').take(2).collect::<Vec<_>>().join("-")).collect();
    ((run.status == 0).then(|| pairs.join(" ")), run.err)
}

#[track_caller]
fn assert_reads(name: &str, flags: &str, text: impl AsRef<[u8]>, expected: &str, note: &str) {
    let (found, said) = read(name, flags, &text);
    assert!(
        found.as_deref() == Some(expected) && said.contains(note),
        "{found:?} {said}\n{}",
        String::from_utf8_lossy(text.as_ref())
    );
}

#[track_caller]
fn assert_refused(name: &str, flags: &str, text: impl AsRef<[u8]>, cause: &str) {
    let (found, said) = read(name, flags, &text);
    assert!(
        found.is_none() && said.contains(cause),
        "{found:?} {said}\n{}",
        String::from_utf8_lossy(text.as_ref())
    );
}

#[track_caller]
fn assert_settled_by(flags: &str, text: &str, expected: &str) {
    assert_refused("ties", "", text, flags);
    assert_reads("ties", flags, text, expected, "");
}

#[test]
fn other_columns_before_or_between_the_ends() {
    for (flags, heading, line) in [
        ("--columns 2,3", "", "3122I\tU\tV\t3B\t3B"),
        ("--columns 2,3", "t,i,j\n", "1I,U,V"),
        ("--columns 2,3", "Zeit;von;nach\n", "I.3.2020;U;V"),
        ("--columns 2,3", "", "2012-03-0IT10:00:00|U|V"),
        ("--columns 2,3", "", "0.I U V"),
        ("--columns 3,4", "", "2012-03-0I 10:00 U V"),
        ("--columns 3,4", "from,to,p,q\n", "199I,2000,U,V"),
        ("--columns 3,4", "", "500I,5006,U,V"),
        ("--columns 1,3", "", "U\tknows\tV"),
        ("--columns 1,3", "", "U,0.I,V"),
    ] {
        assert_settled_by(flags, &(heading.to_owned() + &numeric(&kite(line))), &numeric(KITE));
    }
    assert_reads("ties", "", "onset,terminus,tail,head\n".to_owned() + &kite("I,9,U,V"), KITE, "");
    for after in ["U V I", "U,V,2020-01-0I", "U V 500I 5006", "U\tV\t3B\t3B"] {
        assert_reads("ties", "", numeric(&kite(after)), &numeric(KITE), "");
    }
    assert_settled_by("--weight-column none", &numeric(&kite("U,V,0")), &numeric(KITE));
}

#[test]
fn a_list_of_every_pair() {
    for [yes, no] in [["1", "0"], ["TRUE", "FALSE"], ["x", ""], ["3", "NA"]] {
        let mut text = "from,to,wave,friend\n".to_owned();
        for (u, v) in
            "abcde".chars().flat_map(|u| "abcde".chars().map(move |v| (u, v))).filter(|(u, v)| u < v)
        {
            text += &format!("{u},{v},1,{}\n", if KITE.contains(&format!("{u}-{v}")) { yes } else { no });
        }
        if ["", "NA"].contains(&no) {
            assert_settled_by("--missing drop", &text, KITE);
        } else {
            assert_settled_by("--weight-column 4", &text, KITE);
        }
    }
    assert_settled_by("--weight-column 3", "a b 0\nb c 1\na c 1\n", "a-c b-c");
    assert_settled_by("--weight-column none", &(kite("U V 1") + "e f 0\n"), &format!("{KITE} e-f"));
    let headed = format!("from,to,weight\n{}e,f,0\na,e,-2\n", kite("U,V,1"));
    assert_reads("ties", "", &headed, KITE, "ties that weigh 0 or less dropped: 2");
    assert_reads("ties", "--absolute", &headed, "a-b a-c a-e b-c b-d c-d d-e", "dropped: 1");
}

#[test]
fn missing_ends() {
    for mark in ["-", "\\N", "NULL", "NA", "#N/A"] {
        let text = format!("from,to\n{}a,{mark}\nf,{mark}\n", kite("U,V"));
        assert_refused("ties", "", &text, "line 8");
        assert_reads(
            "ties",
            "--missing drop",
            &text,
            KITE,
            "missing ends dropped, with their ties: 2, from line 8",
        );
        assert_eq!(
            read("ties", "--missing name", &text).0.unwrap().matches(mark).count(),
            if mark == "-" { 10 } else { 2 }
        );
    }
    let export = "id,name,start,end\n0,Ann,,\n1,Bo,,\n".to_owned() + &kite(",,U,V");
    assert_settled_by("--columns 3,4", &export, KITE);
    assert_reads("ties", "--columns start,end", &export, KITE, "rows with no ends skipped: 2, from line 2");
}

#[test]
fn other_formats_are_refused_by_name() {
    for (name, text) in [
        ("LGL", "# a\nb\nc\n# b\nc\n".to_owned()),
        ("LGL", "# 1\n2 1\n3 1\n# 2\n3 2\n".into()),
        ("GDF", "nodedef>name VARCHAR,label VARCHAR\na,a\n".into()),
        ("VNA", "*Node data\nID x\na 1\n*Tie data\nfrom to\na a\n".into()),
        ("TGF", "1 a\n2 b\n#\n1 2\n".into()),
        ("DOT", format!("/* made */\nstrict digraph \"G\"\n{{\n{}}}\n", kite("U -> V"))),
        ("graph6", "D|c\n".into()),
        ("sparse6", ":Fa@x|^\n".into()),
        ("Parquet", "PAR1\x15\x04".into()),
        ("tuples", kite("('U', 'V'),")),
        ("tuples", "[[1, 2], [2, 3]]".into()),
        ("tuples", "(1,2),(2,3)".into()),
    ] {
        assert_refused("ties", "", &text, name);
    }
    assert_reads("ties", "", "(0, 0)\t(0, 1)\n", "(0, 0)-(0, 1)", "");
    assert_reads("ties", "", "PAR1\tF2\n# friends\nF2\tF3\n#\n", "F2-F3 F2-PAR1", "");
}

#[test]
fn the_first_row() {
    let ring =
        |from: usize| (0..6).map(|i| format!("{} {}\n", from + i, from + (i + 1) % 6)).collect::<String>();
    assert_reads("ties", "", format!("6 6\n{}", ring(0)), "0-1 0-5 1-2 2-3 3-4 4-5", "skipped the numbers");
    assert_reads(
        "ties",
        "",
        format!("6 7\n{}1 4\n", ring(1)),
        "1-2 1-4 1-6 2-3 3-4 4-5 5-6",
        "skipped the numbers",
    );
    assert_reads("ties", "", format!("6 9\n{}", ring(1)), "1-2 1-6 2-3 3-4 4-5 5-6 6-9", "");
    assert_reads("ties", "", "3 2\n1 2\n1 3\n", "1-2 1-3 2-3", "");
    assert_reads("ties", "", "497 4\n4 8\n8 90\n90 497\n8 497\n", "4-8 4-497 8-90 8-497 90-497", "");
    assert_settled_by("--header", "5 4\n1 2\n2 3\n3 4\n3 5\n", "1-2 2-3 3-4 3-5");
    assert_settled_by("--header", &("Kunde,Lieferant\n".to_owned() + &kite("U,V")), KITE);
    assert_reads(
        "ties",
        "--no-header",
        "from,to\n".to_owned() + &kite("U,V"),
        &format!("{KITE} from-to"),
        "",
    );
    assert_reads("ties", "", "x,y\n".to_owned() + &kite("U,V"), &format!("{KITE} x-y"), "no header");
    assert!(!kplex("info data/les-miserables.txt", "").err.contains("header"));
    assert_reads("ties", "", "", "", "");
}

#[test]
fn tables_with_something_more() {
    assert_reads("ties", "", "from;to\n\u{a0}a;\"b\u{a0}\"\nb \u{200b};a\n", "a-b", "2 vertices");
    assert_reads("ties", "", b"from,to\na\xA0,b\nb,a\n", "a-b", "2 vertices");
    assert_reads(
        "ties",
        "",
        ",a,b,c,Notes\na,0,1,0,left early\nb,1,0,1,\nc,0,1,0,new\n",
        "a-b b-c",
        "notes in column 5",
    );
    assert_reads(
        "ties",
        "",
        "who,Role,a,b,c\na,boss,0,1,0\nb,staff,1,0,1\nc,staff,0,1,0\n",
        "a-b b-c",
        "notes in column 2",
    );
    assert_refused(
        "ties",
        "",
        ",a,b,c,d\na,0,#DIV/0!,1,0\nb,1,0,2,0\nc,1,2,0,1\nd,0,0,1,0\n",
        "expected a number",
    );
    assert_refused("ties", "", "a,b,c,\n0,2,0,a\n2,0,3,b\n0,3,0,c\n", "names in column 4");
    assert_settled_by("--weight-column none", "from,to,weight\n1,2,#DIV/0!\n1,3,2\n2,3,3\n", "1-2 1-3 2-3");
    assert_refused("g.adjlist", "", "a\u{a0}b\nb c\n", "no-break");
    for full in
        [",a,b,c\na,1,0.9,0.2\nb,0.9,1,0.7\nc,0.2,0.7,1\n", "a b c\n1 0.9 0.2\n0.9 1 0.7\n0.2 0.7 1\n"]
    {
        assert_reads("ties", "", full, "a-b a-c b-c", "--min-weight");
        assert_reads("ties", "--min-weight 0.5", full, "a-b b-c", "");
    }
    assert_settled_by("--format adjacency-list", "Pupil,Pick1,Pick2\na,b,c\nb,c,d\nc,d,\nd,e,\n", KITE);
    assert_reads("ties", "--separator ~ --columns \"x,y\",z", "z~x,y\n".to_owned() + &kite("U~V"), KITE, "");
}

#[test]
fn each_formats_own_rules() {
    let nodes = "<node id='a'/><node id='b'/><node id='c'/>";
    let graphml =
        |edges: &str| format!("<graphml><graph edgedefault='directed'>{nodes}{edges}</graph></graphml>");
    assert_reads(
        "g",
        "--mutual",
        graphml("<edge source='a' target='b' directed='0'/><edge source='b' target='c' directed='1'/>"),
        "a-b",
        "",
    );
    assert_refused("g", "", graphml("<edge source='a' target='b' directed='maybe'/>"), "maybe");
    assert_reads("g", "--mutual", "# Undirected graph: x.txt\n1\t2\n", "1-2", "");
    let declared = b"<?xml version='1.0' encoding='ISO-8859-2'?><gexf><graph><nodes><node id='\xA3'/><node id='a'/></nodes><edges><edge source='a' target='\xA3'/></edges></graph></gexf>";
    assert_reads("g", "", declared, "a-Ł", "ISO-8859-2");
    let gml = "graph [ node [ id 1 label \"R&D &Aring;&#34;\" ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 2 target 3 directed 1 ] ]";
    assert_reads("g", "--mutual", gml, "2-R&D Å\"", "");
    assert_reads(
        "g",
        "",
        "dl n=3\nrow labels:\na,b,c\ncol labels:\nc,a,b\ndata:\n0 0 1\n1 0 0\n0 0 0\n",
        "a-b b-c",
        "",
    );
    assert_reads(
        "g",
        "",
        "dl n=3\nlabels:\na,b,c\nlabels embedded\ndata:\nc a b\nb 1 0 0\na 0 0 1\nc 0 0 0\n",
        "a-b b-c",
        "",
    );
    let project = "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n*Vertices 3\n1 \"a&#34;\"\n2 b\n3 c\n*Edges\n1 2 10\n2 3 c Blue\n";
    assert_refused("g", "", project.replace("10", "Inf"), "line 12: expected a finite number");
    assert_reads("g", "--min-weight 9", project, "a\"-b", "");
}

#[test]
fn sif_gexf_json_and_adjacency_lists() {
    assert_reads("g.sif", "", "a pp b c\nb pd c d\nc pp d\nd pp e\nf\n", KITE, "6 vertices");
    assert_reads("g.sif", "--relation pd", "a b\tpp\tc\nc\tpd\td e\n", "c-d e", "3 vertices");
    assert_reads("g.sif", "", kite("U V"), KITE, "edge-list");
    assert_refused("g.sif", "", "a pp b 0.9\n", "SIF has no weights");
    assert_reads("g.adjlist", "", "a b c\nb c d\nc d\nd e\nf\n", KITE, "6 vertices");
    assert_reads("g", "--format adjlist", "a: b, c\nb: c, d\nc: d\nd: e\n", KITE, "");
    assert_refused("g.adjlist", "", "a 1\nb {}\n", "write_adjlist");

    let gexf = "<gexf><graph defaultedgetype='directed'><attributes class='edge'><attribute id='0' title='calls'><default>9</default></attribute></attributes>\
        <nodes><node id='1' label='a'><nodes><node id='2' label='b'/></nodes></node><node id='c'/></nodes><edges><edge source='1' target='2' weight='5'>\
        <attvalues><attvalue for='0' value='1'/></attvalues></edge><edge source='2' target='c' type='mutual'/></edges></graph></gexf>";
    let json = r#"{"edges": [{"source": 1, "target": 2, "weight": 5, "calls": 1}, {"source": 2, "target": "c", "calls": 9}, {"source": "c", "target": 2}],
        "directed": true, "graph": {"nodes": 3}, "nodes": [{"id": 1, "name": "a"}, {"id": 2, "label": "b"}, {"id": "c"}]}"#;
    for text in [gexf, json] {
        for (flags, expected) in [
            ("", "a-b b-c"),
            ("--mutual", "b-c"),
            ("--min-weight 2", "a-b"),
            ("--min-weight 2 --weight-column calls", "b-c"),
        ] {
            assert_reads("g", flags, text, expected, "");
        }
    }
    assert_reads(
        "g",
        "",
        r#"{"nodes": [{"name": "1"}, {"name": "7"}, {"name": "0"}], "links": [{"source": 0, "target": 1}]}"#,
        "1-7",
        "",
    );
    assert_reads(
        "g",
        "",
        r#"{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}"#,
        "a-b",
        "",
    );
    for (text, cause) in [
        (r#"{"a": ["b"]}"#, "\"links\" or \"edges\""),
        (r#"{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]}"#, "a link ends at \"z\""),
        (r#"{"nodes": [{"id": 1}, {"id": "1"}], "links": []}"#, "defined twice"),
        (r#"{"links": [{"source": 100000000000000000001, "target": 1}]}"#, "too large"),
        ("{\"links\": [\n{\"source\": 1}]}", "line 2: expected a \"source\" and a \"target\""),
    ] {
        assert_refused("g", "", text, cause);
    }
}

#[test]
fn relations() {
    let dl = "dl n=3 nm=2 format=lowerhalf diagonal absent\nlabels:\na,b,c\nlevel labels:\nkin\nwork\ndata:\n1\n0 0\n0\n0 1\n";
    let lists =
        "dl n=3 nm=2 format=edgelist1\nlabels embedded\nmatrix labels:\nkin work\ndata:\na b\n!\nb c\n!\n";
    let vertices = "*Vertices 3\n1 a\n2 b\n3 c\n";
    let sections = format!("{vertices}*Edges :1 \"kin\"\n1 2\n*Arcs :2 \"work\"\n2 3\n");
    let prefixed = format!("{vertices}*Arcs :1 \"kin\"\n*Arcs :2 \"work\"\n*Arcs\n2: 2 3\n1: 1 2\n");
    let project = format!(
        "*Network kin\n{vertices}*Edges\n1 2\n*Vector v\n*Vertices 3\n1\n*Network work\n*Vertices 2\n1 b\n2 c\n*Edges\n1 2\n"
    );
    for text in [dl, lists, &sections, &prefixed, &project] {
        assert_reads("g", "", text, "a-b", "--relation chooses from 1 \"kin\", 2 \"work\"");
        assert_reads("g", "--relation WORK", text, "b-c", "");
        assert_reads("g", "--relation 2", text, "b-c", "");
        assert_refused("g", "--relation 3", text, "the file has 1 \"kin\", 2 \"work\"");
        assert_refused("g", "--weight-column work --min-weight 1", text, "pass --relation");
    }
}

#[test]
fn options_that_do_not_apply() {
    assert_refused("g", "--relation work", "a b\n", "only one");
    assert_refused("g", "--min-shared 2", "a b\n", "need --two-mode");
    assert_refused("g", "--weight-column w", "a b\n", "no heading or number");
    assert_refused("g", "--format matrix --columns 1,2", "0 1\n1 0\n", "no use for --columns");
    assert_refused("g", "--two-mode", "p edge 2 1\ne 1 2\n", "no use for --two-mode");
    assert_reads("g", "--mutual", "p edge 2 1\ne 1 2\n", "1-2", "--mutual made no difference");
    assert_reads(
        "g",
        "--weight-column w --min-weight 1",
        "*Vertices 2\n*Edges\n1 2 3\n",
        "1-2",
        "--weight-column made no difference",
    );
}

#[test]
fn encodings() {
    assert_reads("g", "--encoding windows-1251", b"\xC0,\xC1\n", "А-Б", "decoded from windows-1251");
    assert_reads("g", "--encoding shift_jis", b"\x83\x7C|\x83\x5C\n", "ソ-ポ", "");
    assert_reads("g", "", b"\xC0,\xC1\n", "À-Á", "--encoding");
    assert_refused("g", "--encoding utf-8", b"a\xC0,a\xC1\n", "is not UTF-8");
    assert_refused("g", "--encoding klingon", "", "WHATWG");
}

#[test]
fn two_modes_in_each_format() {
    // 1 and 2 share two events, and 3 shares one with both.
    let (rows, matrix) = ("1 1\n2 1\n1 2\n2 2\n3 2\n4 3\n", "1 1 0\n1 1 0\n0 1 0\n0 0 1\n");
    for text in [
        format!("account device\n{rows}"),
        format!("% bip unweighted\n{rows}"),
        ",1,2,3\n1,1,1,0\n2,1,1,0\n3,0,1,0\n4,0,0,1\n".into(),
        matrix.into(),
        format!("%%MatrixMarket matrix coordinate pattern general\n4 3 6\n{rows}"),
        format!("dl nr=4 nc=3\ndata:\n{matrix}"),
        format!("dl nr=4 nc=3 format=edgelist2\nlabels embedded\ndata:\n{rows}"),
        format!("*Vertices 7 4\n*Matrix\n{matrix}"),
        "*Vertices 7 4\n5 x\n*Edges\n1 5\n5 2\n1 6\n2 6\n3 6\n4 7\n".into(),
    ] {
        assert_reads("g", "--two-mode", &text, "1-2 1-3 2-3", "4 vertices");
        assert_reads("g", "--two-mode --min-shared 2", &text, "1-2", "");
        assert_reads("g", "--two-mode --max-degree 2", &text, "1-2", "left out above --max-degree: 1");
    }
    for square in [
        "dl n=2\nrow labels:\na,b\ncol labels:\nx,y\ndata:\n1 0\n1 1\n",
        "dl n=2\nlabels embedded\ndata:\nx y\na 1 0\nb 1 1\n",
    ] {
        assert_settled_by("--two-mode", square, "a-b");
    }
    assert_settled_by("--two-mode", "dl nr=2 nc=2\ndata:\n1 0\n1 1\n", "1-2");
    assert_settled_by("--two-mode", &format!("account,device\n{}", rows.replace(' ', ",")), "1-2 1-3 2-3");
    assert_refused("g", "--two-mode", "who,what,came\na,x,1\nb,x,0\n", "--weight-column 3");
    assert_reads("g", "--two-mode --min-weight 2", rows, "1-2", "");
    let crowd = |people: u32| (0..people).map(|person| format!("{person} 1\n")).collect::<String>();
    assert_refused("g", "--two-mode", crowd(50_000), "--max-degree");
    assert_reads("g", "--two-mode --max-degree 9", crowd(50_000), "", "50000 vertices");
    let error = summary(&Reader::new().two_mode(true).memory_limit(5 << 20), crowd(5000));
    assert!(error.contains("memory limit") && error.contains("max_degree"), "{error}");
}

#[test]
fn a_projection_against_its_definition() {
    let mut rng = fastrand::Rng::with_seed(41);
    for _ in 0..200 {
        let visits: Vec<(i64, i64)> = (0..rng.usize(..40)).map(|_| (rng.i64(0..8), rng.i64(0..6))).collect();
        let (least, most) = (rng.u32(1..4), rng.u32(1..8));
        let degree = |event| (0..8).filter(|&person| visits.contains(&(person, event))).count();
        let shared = |u, v| {
            (0..6)
                .filter(|&e| {
                    degree(e) <= most as usize && visits.contains(&(u, e)) && visits.contains(&(v, e))
                })
                .count()
        };
        let pairs = (0..8)
            .flat_map(|u| (0..8).map(move |v| (u, v)))
            .filter(|&(u, v)| u != v && shared(u, v) >= least as usize);
        let mut builder = GraphBuilder::new();
        builder.two_mode(least, Some(most)).unwrap().add_edges(visits.clone()).unwrap();
        let graph = builder.build().unwrap();
        assert_eq!(edges(&graph), pairs.map(|(u, v)| [u.to_string(), v.to_string()]).collect());
        assert_eq!(
            graph.vertex_count() as usize,
            visits.iter().map(|visit| visit.0).collect::<BTreeSet<_>>().len()
        );
    }
}

#[test]
fn the_shared_cases() {
    let Some(data) = data_folder("the_shared_cases") else { return };
    let mut count = 0;
    for list in ["CASES.tsv", "NEW.tsv"].map(|name| data.join("as-saved").join(name)) {
        for case in
            csv::ReaderBuilder::new().delimiter(b'\t').from_path(list).unwrap().records().map(Result::unwrap)
        {
            let (found, said) =
                read(&case[0], &case[1], std::fs::read(data.join("as-saved").join(&case[0])).unwrap());
            let expected = case[4].replace('~', "-").replace(';', " ");
            let is_right = match found {
                Some(found) => &case[2] != "refuse" && found == expected,
                None => &case[2] != "read" && (said.contains("pass --") || said.contains("put quotes")),
            };
            assert!(is_right, "{}: {said}", &case[0]);
            count += 1;
        }
    }
    assert!(count > 52);
    let padgett =
        |flags: &str| kplex(&format!("info {} {flags}", data.join("formats/PADGETT.DAT").display()), "");
    assert!(padgett("--relation PADGB").out.contains("edges: 15\n"));
    assert!(padgett("--weight-column PADGB --min-weight 1").err.contains("pass --relation"));
}
