//! The command's groups, and its tables and pictures.

use crate::command::{assert_fails, assert_prints, kplex};

/// A clique of four with e tied to half of it, and a triangle that d would extend.
const TIES: &str =
    "a b\na c\na d\nb c\nb d\nc d\na w\nb w\nc w\nd w\na e\nb e\nc e\nx y\nx z\ny z\nd x\nd y\nd z\n";

#[test]
fn groups_as_lines_memberships_and_scores() {
    assert_prints("groups - -k 1", TIES, "a\tb\tc\td\tw\nx\ty\tz\n");
    assert_prints("groups - -k 1 --top 1 --fringe 0.5", TIES, "a\tb\tc\td\tw\n");
    assert_prints(
        "groups - -k 1 --fringe 0.5 --extend --memberships --headings --output-format csv",
        TIES,
        "group,vertex,role\n1,a,member\n1,b,member\n1,c,member\n1,d,member\n1,w,member\n1,e,fringe\n\
         2,x,member\n2,y,member\n2,z,member\n2,d,extension\n",
    );
    assert_prints(
        "groups - -k 1 --scores",
        TIES,
        "1\t5\t10\t1.000000\t0.500000\tk5ea3a56ba904d836\t10\t0.384615\n\
         2\t3\t3\t1.000000\t0.333333\tk3361cf14a0811253\t3\t0.250000\n",
    );
    assert_prints(
        "groups - -k 1 -q 3 --containing d --fringe 0.6 --output-format jsonl",
        TIES,
        "{\"size\":5,\"members\":[\"a\",\"b\",\"c\",\"d\",\"w\"],\"fringe\":[\"e\"],\"extension\":[]}\n\
         {\"size\":4,\"members\":[\"d\",\"x\",\"y\",\"z\"],\"fringe\":[],\"extension\":[]}\n",
    );
}

#[test]
fn the_other_questions_as_tables() {
    let path = "1 2\n2 3\n";
    let rows = "1\t1\tmember\n1\t2\tmember\n2\t2\tmember\n2\t3\tmember\n";
    assert_prints("list - -k 1 -q 2 --sorted --memberships", path, rows);
    assert_prints("largest - -k 1 --top 2 --memberships", path, rows);
    assert_prints("communities - -k 1 -q 2 --overlap 2 --memberships", path, rows);
    assert_prints(
        "communities - -k 1 -q 2 --scores",
        path,
        "1\t3\t2\t0.666667\t0.000000\tk6a43d4299ec584ae\t2\t0.250000\n",
    );
    assert_prints(
        "pairs - -k 2 -q 3 --headings",
        "1 2\n2 3\n3 4\n",
        "u\tv\tcount\n1\t2\t1\n1\t3\t1\n2\t3\t2\n2\t4\t1\n3\t4\t1\n",
    );
    assert_prints("count - -k 1 -q 2 --headings", path, "count\n2\n");
    assert_prints("sizes - -k 1 -q 2 --headings --output-format jsonl", path, "{\"size\":2,\"count\":2}\n");
    let sizes = kplex("sizes - -k 1 -q 2 --headings --output-format csv", path);
    assert!(sizes.out == "size,count\n2,2\n" && !sizes.err.contains("size,"));
    let lines = |more: &str| {
        kplex(&format!("communities data/les-miserables.txt -k 3 -q 6{more}"), "").out.lines().count()
    };
    assert_eq!([lines(""), lines(" --outermost")], [4, 3]);
}

#[test]
fn for_each_reads_names_as_they_are_saved() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let run = |question: &str, names: &[u8]| {
        std::fs::write(file.path(), names).unwrap();
        kplex(&format!("{question} - -k 1 --for-each {}", file.path().display()), TIES)
    };
    let utf16: Vec<u8> = "\u{feff}z\r\ne\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for names in [&b"z\ne"[..], "\u{feff}z \r\n\r\n\"e\"\t\r\n".as_bytes(), &utf16] {
        assert_eq!(run("largest", names).out, "z\td\tx\ty\tz\ne\ta\tb\tc\te\n");
    }
    assert_eq!(
        run("groups --scores --headings", b"d").out.lines().map(|line| &line[..5]).collect::<Vec<_>>(),
        ["whose", "d\t1\t5", "d\t2\t4"]
    );
    assert!(run("largest --output-format jsonl", b"z").out.starts_with(r#"{"whose":"z","size":4,"#));
    let empty = run("groups", b"");
    assert_eq!((empty.status, &*empty.out), (0, ""));
    assert_fails(run("groups", b"a\nnobody\n"), 2, "line 2: the graph has no vertex named \"nobody\"");
    assert_fails(run("groups", b"a\tb\n"), 2, "more than one name");
}

#[test]
fn graphml_has_each_vertexs_group_and_role() {
    let node = |out: &str, name: &str| {
        out.lines().find(|line| line.contains(&format!("id=\"{name}\""))).unwrap().to_string()
    };
    let groups = kplex("groups - -k 1 --top 1 --fringe 0.5 --output-format graphml", TIES).out;
    assert!(node(&groups, "e").contains(r#"<data key="group">1</data><data key="role">fringe</data>"#));
    assert!(node(&groups, "x").contains(r#"<data key="group">0</data><data key="role">none</data></node>"#));
    assert!(kplex("info -", &groups).out.starts_with("vertices: 9\nedges: 19\n"));
    let communities = kplex("communities - -k 1 -q 3 --output-format graphml", TIES).out;
    assert!(
        node(&communities, "d").contains(r#"<data key="role">member</data><data key="groups">1 2</data>"#)
    );
}

#[test]
fn a_picture_keeps_names_as_text_and_shows_missing_ties() {
    let picture = kplex("groups - -k 2 -q 3 --output-format svg", "<script>\tb&c\nb&c\td\n").out;
    let mut reader = quick_xml::Reader::from_str(&picture);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert!(picture.contains(">&lt;script&gt;</text>") && !picture.contains("<script"));
    assert!(picture.contains(r##"<path fill="#e8262d" d="M2 0h1v1h-1zM0 2h1v1h-1z"/>"##), "{picture}");
    let triangles: String = (0..1700).map(|i| format!("a{i} b{i}\nb{i} c{i}\na{i} c{i}\n")).collect();
    assert_fails(kplex("groups - -k 1 --output-format svg", triangles), 2, "give --top 1666 or fewer");
}

#[test]
fn the_evidence_for_a_group() {
    let payments = "from,to,amount\na,b,0.1\nb,a,0.2\nb,c,5\nc,d,7\nd,a,1e-9\nd,e,2\n";
    let ties = "1\ta\tb\t1\t0.3\n1\ta\tc\t0\t0\n1\ta\td\t1\t0.000000001\n1\tb\tc\t1\t5\n1\tb\td\t0\t0\n1\tc\td\t1\t7\n";
    assert_prints("groups - -k 2 --repeats sum --ties", payments, ties);
    assert!(kplex("info - --repeats sum", payments).err.contains("the pairs weigh from 1e-9 to 7"));
    let scores = kplex("groups - -k 2 --scores --output-format jsonl", payments).out;
    assert!(
        scores.ends_with(",\"members\":[\"a\",\"b\",\"c\",\"d\"]}\n") && scores.contains("\"key\":\"k"),
        "{scores}"
    );
    let picture = kplex("groups - -k 2 --output-format svg", payments).out;
    assert!(picture.contains("from 0.000000001 to 7") && picture.contains("opacity=\"0.35\""));
    let graphml = kplex("groups - -k 2 --output-format graphml", payments).out;
    assert_prints("groups - -k 1 -q 2 --min-weight 6", &graphml, "c\td\n");

    let logins = "account,device\na,=x\nb,=x\nc,=x\nd,=x\na,<y>\nb,<y>\nc,<y>\nc,z\n";
    let items = "group,item,members,degree\n1,<y>,3,3\n1,'=x,3,4\n";
    assert_prints("groups - -k 1 --two-mode --min-shared 2 --items --output-format csv", logins, items);
    assert!(
        kplex("groups - -k 1 --two-mode --output-format svg", logins).out.contains(">&lt;y&gt; (3)</text>")
    );
    assert_fails(kplex("groups - -k 1 --items", TIES), 2, "--two-mode");
}

#[test]
fn options_that_do_not_go_together() {
    assert_fails(kplex("groups - -k 1 --headings", ""), 2, "add --memberships");
    assert_fails(kplex("groups - -k 1 --scores --memberships", ""), 2, "cannot be used with");
    assert_fails(kplex("groups - -k 1 --scores --output-format svg", ""), 2, "have no rows");
    assert_fails(kplex("groups - -k 1 --fringe 50", ""), 2, "at most 1");
    assert_fails(kplex("groups - -k 1 --top 0 --scores --headings", ""), 2, "top is 0");
    assert_fails(kplex("communities - -k 1 -q 3 --output-format svg", ""), 2, "invalid value 'svg'");
}
