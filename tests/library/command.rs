//! The `kplex` command: its output and its exit statuses.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::support::triples;

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kplex"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn start(command: &mut Command, input: impl AsRef<[u8]>) -> Child {
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments does not read.
    drop(child.stdin.take().unwrap().write_all(input.as_ref()));
    child
}

fn finish(child: Child) -> Outcome {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

pub fn kplex(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(start(&mut command(arguments), input))
}

#[track_caller]
pub fn assert_prints(arguments: &str, input: &str, expected: &str) {
    let Outcome { status, out, err } = kplex(arguments, input);
    assert_eq!((status, &*out), (0, expected), "{err}");
}

#[track_caller]
pub fn assert_fails(outcome: Outcome, status: i32, cause: &str) {
    assert!(
        outcome.status == status && outcome.err.contains(cause),
        "status {}: {}",
        outcome.status,
        outcome.err
    );
    assert_eq!(outcome.out, "");
}

pub fn endless() -> String {
    let dense = triples(40);
    let pairs = (0..120).flat_map(|u| (0..u).map(move |v| (u, v)));
    pairs.filter(|&(u, v)| dense.0[u][v]).map(|(u, v)| format!("{u} {v}\n")).collect()
}

#[test]
fn answers_come_in_the_files_own_names() {
    let square = "# a square\n10 200\n\n200\t3 0.5\r\n3 4000000000000\n4000000000000 10";
    assert_prints("count - -k 2 -q 4", square, "1\n");
    assert_prints("list - -k 2 -q 4", square, "3\t10\t200\t4000000000000\n");
    assert_prints(
        "list - -k 1 -q 3",
        "7 007\n007 Éponine-Thénardier\n7 Éponine-Thénardier\n",
        "007\t7\tÉponine-Thénardier\n",
    );
    assert_prints("count - -k 2 -q 400", square, "0\n");
    assert_prints("count - -k 1 -q 1", "", "0\n");
    assert_prints("count data/les-miserables.txt -k 3 -q 5 --threads 3", "", "4810\n");
    assert_prints("count data/les-miserables.txt -k 3 -q 5 --algorithm paper", "", "4810\n");
    let info = kplex("info -", "1 2\n2 1\n1 2\n3 3\n").out;
    assert!(
        info.starts_with("vertices: 3\nedges: 1\ndegeneracy: 1\nloops dropped: 1\nrepeats dropped: 1\n"),
        "{info}"
    );
}

#[test]
fn bad_usage_and_bad_input_exit_with_2() {
    assert_fails(kplex("count - -k 0 -q 3", ""), 2, "k is 0");
    assert_fails(kplex("count - -k -1 -q 3", ""), 2, "'-1'");
    assert_fails(kplex("count - -k 3 -q 0", ""), 2, "is 0");
    assert_fails(kplex("count - -k 2 -q 3 --containing Javert", "1 2"), 2, "\"Javert\"");
    assert_fails(kplex("count - -k 2 -q 3 --shard 4/4", ""), 2, "'4/4'");
    assert_fails(kplex("count - -k 2 -q 3 --max-size 2", ""), 2, "max_size is 2");
    assert_fails(kplex("largest - -k 2 --shard 0/2", ""), 2, "cannot be divided");
    assert_fails(kplex("check data/les-miserables.txt -k 2", "Javert\tNobody\n"), 2, "line 1");
    assert_fails(kplex("count - -k 2 -q 3 --limit 4", ""), 2, "--limit");
    assert_fails(kplex("count - -k 2 -q 3 --timeout nan", ""), 2, "'nan'");
    assert_fails(kplex("count - -k 2 -q 3 --threads 5000", "1 2"), 2, "threads is 5000");
    assert_fails(kplex("count - -k 2 -q 3 --algorithm best", ""), 2, "'best'");
    assert_fails(kplex("count no-such-file -k 2 -q 3", ""), 2, "no-such-file");
    assert_fails(kplex("info -", "1 2\n".repeat(40_000) + "oops\n"), 2, "line 40001");
    let lacking = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    assert_fails(
        finish(start(command("count - -k 1 -q 1").env("KPLEX_ISA", lacking), "")),
        2,
        "processor lacks",
    );
}

#[test]
fn a_limit_is_success_and_a_timeout_is_not() {
    let limited = kplex("list - -k 1 -q 3 --limit 12", endless());
    assert_eq!((limited.status, limited.out.lines().count()), (0, 12));
    assert_fails(kplex("count - -k 1 -q 3 --timeout 0.05", endless()), 124, "incomplete");
}

#[test]
fn ctrl_c_ends_on_a_whole_line_with_130() {
    let path: String = (0..100_000).map(|u| format!("{u} {}\n", u + 1)).collect();
    for (question, input, cells) in
        [("list", &endless(), 40), ("vertices", &path, 3), ("largest --top 100000", &path, 2)]
    {
        let mut child = start(&mut command(&format!("{question} - -k 1 -q 2")), input);
        let (mut out, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        out.read_line(&mut text).unwrap();
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
        out.read_to_string(&mut text).unwrap();
        assert!(text.ends_with('\n') && text.lines().all(|line| line.split('\t').count() == cells));
        assert_eq!(finish(child).status, 130, "{question}");
    }
}

/// Nobody closes the input or reads the output until the command has ended by itself.
#[test]
fn a_timeout_ends_a_command_whose_pipe_has_stalled() {
    for arguments in ["count - -k 1 -q 3 --timeout 0.1", "check data/les-miserables.txt -k 1 --timeout 0.1"] {
        let mut child = command(arguments).spawn().unwrap();
        let _input = child.stdin.take();
        assert_fails(finish(child), 124, "incomplete");
    }
    let path: String = (0..50_000).map(|u| format!("{u} {}\n", u + 1)).collect();
    for (question, input, cells) in
        [("list", &endless(), 40), ("vertices", &path, 3), ("largest --top 50000", &path, 2)]
    {
        let mut child = start(&mut command(&format!("{question} - -k 1 -q 2 --timeout 1")), input);
        child.wait().unwrap();
        let Outcome { status, out, err } = finish(child);
        assert!(status == 124 && err.contains("incomplete"), "{question}: {status}, {err}");
        assert!(
            out.split_inclusive('\n').all(|line| line.ends_with('\n') && line.split('\t').count() == cells)
        );
    }
}

#[test]
fn statistics_go_to_standard_error() {
    let Outcome { out, err, .. } = kplex("count data/les-miserables.txt -k 3 -q 5 --stats", "");
    assert!(
        out == "4810\n" && err.contains("\nseeds: ") && err.contains("\nkernel nodes in 64 lanes: "),
        "{err}"
    );
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let mut child = start(&mut command("list - -k 1 -q 3"), endless());
    drop(child.stdout.take());
    let closed = finish(child);
    assert!(closed.status == 0 && !closed.err.contains("pipe"), "{}", closed.err);
    if cfg!(target_os = "linux") {
        let full = std::fs::File::create("/dev/full").unwrap();
        assert_fails(finish(start(command("list - -k 1 -q 2").stdout(full), "1 2\n")), 1, "could not write");
    }
}

/// Two triangles on the edge b-c, and a tail from d to e.
const KITE: &str = "a b\na c\nb c\nb d\nc d\nd e\n";

#[test]
fn each_question_has_its_format() {
    assert_prints("sizes - -k 1 -q 1", KITE, "2\t1\n3\t2\n");
    assert_prints("vertices - -k 1 -q 3", KITE, "a\t1\t3\nb\t2\t3\nc\t2\t3\nd\t1\t3\ne\t0\t0\n");
    assert_prints("largest - -k 2", KITE, "a\tb\tc\td\n");
    assert_prints("largest - -k 1 --top 9", KITE, "a\tb\tc\nb\tc\td\nd\te\n");
    assert_prints("communities - -k 1 -q 3", KITE, "a\tb\tc\td\n");
    assert_prints("communities - -k 1 -q 3 --overlap 3", KITE, "a\tb\tc\nb\tc\td\n");
    assert_prints("list - -k 2 -q 1 --sorted --containing e", KITE, "b\td\te\nc\td\te\na\te\n");
    assert_prints(
        "list - -k 2 -q 1 --sorted --containing e --connected --limit 5",
        KITE,
        "b\td\te\nc\td\te\n",
    );
    assert!(
        kplex("count - -k 1 -q 1 --estimate", KITE)
            .out
            .starts_with("count: about 3 (3 to 3)\nseconds: about ")
    );
    let graphml = kplex("vertices - -k 1 -q 2 --output-format graphml", "R&D <b>\n").out;
    assert!(
        graphml
            .contains(r#"<data key="label">R&#38;D</data><data key="plexes">1</data><data key="largest">2<"#)
    );
    assert!(kplex("list - -k 2 -q 9", KITE).err.contains("at most 4 members"));
    assert!(kplex("groups - -k 5", KITE).err.contains("needs 9 members; -q"));
    assert!(!kplex("groups - -k 5 -q 9", KITE).err.contains("needs"));
    assert_fails(
        kplex("list - -k 1 -q 3 --sorted --memory-limit 4M", endless()),
        1,
        "memory limit of 4194304",
    );
}

#[test]
fn check_names_the_vertex_at_fault() {
    let check = |sets: &str| kplex("check data/les-miserables.txt -k 1", sets);
    let all = check(&kplex("list data/les-miserables.txt -k 1 -q 1", "").out);
    assert_eq!((all.status, all.out), (0, "maximal\n".repeat(59)));
    let some = check("Napoleon Myriel\n\nNapoleon\r\nValjean\tNapoleon\n");
    assert_eq!((some.status, &*some.out), (3, "maximal\nextendable\tMyriel\nnot-a-plex\tNapoleon\n"));
}

#[test]
fn awkward_names_survive_each_output_format() {
    let file = "source,target\n=1+1,\"a\tb\"\n\"a\tb\",\"say \"\"hi\"\",\nbye\"\n";
    let list = |format: &str| kplex(&format!("list - -k 2 -q 3{format}"), file).out;
    assert_eq!(list(""), "=1+1\t\"a\tb\"\t\"say \"\"hi\"\",\nbye\"\n");
    assert_eq!(list(" --output-format tsv"), "'=1+1\t\"a\tb\"\t\"say \"\"hi\"\",\nbye\"\n");
    assert_eq!(list(" --output-format csv"), "'=1+1,\"a\tb\",\"say \"\"hi\"\",\nbye\"\n");
    assert_eq!(
        list(" --output-format jsonl"),
        r#"{"size":3,"members":["=1+1","a\tb","say \"hi\",\nbye"]}"#.to_owned() + "\n"
    );
    assert_prints("vertices - -k 1 -q 2 --output-format csv", "-5 @b\n", "-5,1,2\n'@b,1,2\n");
    assert_prints("sizes - -k 1 -q 2 --output-format jsonl", "1 2\n", "{\"size\":2,\"count\":1}\n");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.csv"), file).unwrap();
    let checked = finish(start(command("check g.csv -k 2").current_dir(&folder), list("")));
    assert_eq!(checked.out, "maximal\n");
}

#[test]
fn the_load_report_says_what_was_dropped() {
    let file = "My survey\nWeight,To,From\n1,a,b\n1,b,a\n1,a,b\n1,a,a\n1,a,c\n0.1,c,d\n";
    let Outcome { out, err, .. } = kplex("list - -k 1 -q 2 --mutual --min-weight 0,5", file);
    assert_eq!(out, "a\tb\n");
    for part in [
        "4 vertices, 1 edges",
        "loops dropped: 1",
        "repeats merged: 1",
        "weight dropped: 1",
        "one-way ties dropped: 1",
        "title on line 1",
        "header on line 2",
    ] {
        assert!(err.contains(part), "{part} is not in {err}");
    }
}

#[test]
fn each_option_of_a_table_changes_the_graph() {
    let edges = |flags: &str, input: &str, expected: &str| {
        assert_prints(format!("list - -k 1 -q 2 --sorted {flags}").trim(), input, expected);
    };
    let trips = "from,to,via,km,fare\na,b,x,1,9\nb,c,y,9,1\n";
    edges("", trips, "a\tb\nb\tc\n");
    edges("--columns via,from", trips, "a\tx\nb\ty\n");
    edges("--columns 2,3", trips, "b\tx\nc\ty\n");
    edges("--min-weight 5 --weight-column km", trips, "b\tc\n");
    edges("--min-weight 5 --weight-column 5", trips, "a\tb\n");
    assert_fails(kplex("info - --columns from,too", trips), 2, "\"too\"");
    assert_fails(kplex("info - --min-weight 5 --weight-column miles", trips), 2, "\"miles\"");

    edges("", "a b\nb c\n", "a\tb\nb\tc\n");
    edges("--header", "a b\nb c\n", "b\tc\n");
    edges("--no-header", "from to\n", "from\tto\n");

    edges("--separator ;", "a,b;c\n", "a,b\tc\n");
    edges("--separator ,", "a,b;c\n", "a\tb;c\n");
    assert_fails(kplex("info - --separator ab", ""), 2, "separator");

    let square = "0 2 0\n2 0 3\n0 3 0\n";
    edges("--format matrix", square, "1\t2\n2\t3\n");
    edges("--format edge-list", square, "0\t2\n0\t3\n");
    assert_fails(kplex("info - --format pajek", square), 2, "*Vertices");
    assert_fails(kplex("info - --format excel", square), 2, "excel");
}
