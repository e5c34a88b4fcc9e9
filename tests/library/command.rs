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

/// The standard output of a command that may write what is not text, and whether it ended well.
pub fn bytes_of(arguments: &str, input: impl AsRef<[u8]>) -> (Vec<u8>, bool) {
    let output = start(&mut command(arguments), input).wait_with_output().unwrap();
    (output.stdout, output.status.success())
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
    assert_fails(kplex("count - -k -1 -q 3", ""), 2, "-k is -1");
    assert_fails(kplex("count - -k 3 -q 0", ""), 2, "is 0");
    assert_fails(kplex("count - -k 2 -q 3 --containing Javert", "1 2"), 2, "\"Javert\"");
    assert_fails(kplex("count - -k 2 -q 3 --shard 4/4", ""), 2, "--shard is \"4/4\"");
    assert_fails(kplex("count - -k 2 -q 3 --max-size 2", ""), 2, "--max-size is 2");
    assert_fails(kplex("largest - -k 2 --shard 0/2", ""), 2, "unexpected argument '--shard'");
    assert_fails(kplex("check data/les-miserables.txt -k 2", "Javert\tNobody\n"), 2, "line 1");
    assert_fails(kplex("count - -k 2 -q 3 --limit 4", ""), 2, "--limit");
    assert_fails(kplex("count - -k 2 -q 3 --timeout nan", ""), 2, "--timeout is nan");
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
            .contains(r#"<data key="label">R&amp;D</data><data key="plexes">1</data><data key="largest">2<"#)
    );
    assert!(kplex("list - -k 2 -q 9", KITE).err.contains("at most 4 members"));
    assert!(kplex("groups - -k 5", KITE).err.contains("needs 9 members; -q"));
    assert!(!kplex("groups - -k 5 -q 9", KITE).err.contains("needs"));
    assert_fails(
        kplex("list - -k 1 -q 3 --sorted --memory-limit 4M", endless()),
        1,
        "memory limit of 4194304",
    );
    assert_fails(
        kplex("communities - -k 1 -q 3 --memory-limit 4M", endless()),
        1,
        "; communities hold every plex",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn too_large_an_answer_ends_before_memory_does() {
    for (question, advice) in
        [("communities --overlap 1", "; communities hold"), ("list --sorted", "; a sorted listing holds")]
    {
        let mut shell = Command::new("sh");
        let script = format!("ulimit -d 100000 && exec \"$0\" {question} - -k 1 -q 3 --threads 2");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_kplex")]);
        let outcome = finish(start(
            shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()),
            endless(),
        ));
        assert!(outcome.err.contains("the process may use only"), "{}", outcome.err);
        assert_fails(outcome, 1, advice);
    }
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
    assert_prints("sizes - -k 1 -q 2 --output-format jsonl", "1 2\n", "{\"size\":2,\"count\":1}\n");
}

#[test]
fn a_spreadsheet_gets_its_headings() {
    assert_prints("sizes - -k 1 -q 3 --output-format csv", KITE, "size,count\n3,2\n");
    assert_prints("sizes - -k 1 -q 3 --output-format csv --headings", KITE, "size,count\n3,2\n");
    assert_prints("sizes - -k 1 -q 3 --output-format csv --no-headings", KITE, "3,2\n");
    assert_prints("count - -k 1 -q 3 --output-format tsv", KITE, "count\n2\n");
    assert_prints("count - -k 1 -q 3 --headings", KITE, "count\n2\n");
    assert_prints("check data/eight.csv -k 1 --output-format csv", "", "verdict,vertex\n");
    assert_prints(
        "check data/eight.csv -k 8 --output-format csv",
        "a b c d e f g h",
        "verdict,vertex\nmaximal,\n",
    );
    for question in ["groups --memberships", "largest --scores", "vertices -q 1", "pairs -q 1"] {
        let [plain, tsv] =
            ["", " --output-format tsv"].map(|format| kplex(&format!("{question} - -k 2{format}"), KITE));
        let (headings, rows) = tsv.out.split_once('\n').unwrap();
        assert!(
            rows == plain.out && plain.err.contains(headings) && !tsv.err.contains(headings),
            "{question}"
        );
    }
}

#[test]
fn only_a_formula_is_guarded_and_the_report_counts_those() {
    let written = |names: &str| {
        let star: String = names.split(' ').map(|name| format!("hub\t{name}\n")).collect();
        let Outcome { out, err, .. } =
            kplex("list - -k 99 -q 1 --no-header --columns 1,2 --output-format csv", star);
        (out, err.contains("names changed").then(|| err.split("run them: ").nth(1).unwrap()[..1].to_owned()))
    };
    assert_eq!(
        written("+15551234567 -.5 -1.5 -1e5 -5"),
        ("+15551234567,-.5,-1.5,-1e5,-5,hub\n".into(), None)
    );
    assert_eq!(
        written("'=a 'b +1-555 -inf =a @b"),
        ("''=a,'b,'+1-555,'-inf,'=a,'@b,hub\n".into(), Some("5".into()))
    );
}

#[test]
fn check_reads_sets_as_a_spreadsheet_saves_them() {
    let check = "check data/les-miserables.txt -k 1";
    for saved in ["Napoleon,Myriel\rLabarre,Valjean\r", "Napoleon, Myriel,\r\n,,\r\n Labarre ,Valjean,\r\n"] {
        assert_prints(check, saved, "maximal\nmaximal\n");
    }
}

#[test]
fn check_reads_back_what_list_wrote() {
    let names = [
        "=1+1",
        "a\tb",
        "say \"hi\",\nbye",
        "-1.5",
        "@x",
        "c,d",
        "e;\"f",
        "two words",
        "{\"size\":1}",
        "[1]",
        "Éva",
        "7",
    ];
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(61));
    let run =
        |arguments: String, input: &[u8]| finish(start(command(&arguments).current_dir(&folder), input));
    for round in 0..4 {
        let pairs = names
            .iter()
            .flat_map(|u| names.iter().map(move |v| [u, v].map(|name| name.replace('"', "\"\""))));
        let edges =
            pairs.filter(|[u, v]| u == v || rng.f64() < 0.1).map(|[u, v]| format!("\"{u}\",\"{v}\"\n"));
        std::fs::write(
            folder.path().join("g.csv"),
            "source,target\n".to_owned() + &edges.collect::<String>(),
        )
        .unwrap();
        let count: usize = run("count g.csv -k 1 -q 1".into(), b"").out.trim().parse().unwrap();
        for format in ["", " --output-format tsv", " --output-format csv", " --output-format jsonl"] {
            let listed = run(format!("list g.csv -k 1 -q 1{format}"), b"").out;
            let utf16: Vec<u8> =
                format!("\u{feff}{listed}").encode_utf16().flat_map(u16::to_le_bytes).collect();
            let checked = run("check g.csv -k 1".into(), if round == 0 { &utf16 } else { listed.as_bytes() });
            assert!(count > 5 && checked.out == "maximal\n".repeat(count), "{listed}{}", checked.err);
        }
    }

    std::fs::write(folder.path().join("g.csv"), "source,target\na,b\n\"a,b\",c\n").unwrap();
    assert_fails(run("check g.csv -k 1".into(), b"a,b\n"), 2, "--sets-format");
    assert_eq!(run("check g.csv -k 1 --sets-format csv".into(), b"a,b\n").out, "maximal\n");
    assert_eq!(run("check g.csv -k 1 --sets-format plain".into(), b"a,b\n").out, "extendable\tc\n");
    assert_fails(
        run("check g.csv -k 1".into(), b"\na,z\n"),
        2,
        "line 2 of standard input: the graph has no vertex named \"z\"",
    );
    assert_fails(
        run("check g.csv -k 1".into(), b"\"a\nb\n"),
        2,
        "line 1 of standard input: a quote is not closed",
    );
}

#[test]
fn the_report_counts_a_fringe_that_is_not_printed() {
    let report = |flags: &str| kplex(&format!("groups - -k 2 {flags}"), KITE).err;
    for flags in ["--fringe 0.25", "--fringe 0.25 --scores", "--fringe 0.25 --output-format csv"] {
        assert!(report(flags).contains("fringes, which are not printed: 1; --memberships"), "{flags}");
    }
    for flags in ["--top 1", "--fringe 0.25 --memberships", "--fringe 0.25 --output-format jsonl"] {
        assert!(!report(flags).contains("not printed"), "{flags}");
    }
}

#[test]
fn an_unsorted_listing_gives_a_plex_the_same_group_in_every_run() {
    let rows = |flags: &str| {
        let out = kplex(&format!("list data/les-miserables.txt -k 3 -q 5 --memberships {flags}"), "").out;
        out.lines().map(String::from).collect::<std::collections::BTreeSet<_>>()
    };
    let whole = rows("--threads 1");
    assert!(whole == rows("--threads 3") && rows("--containing Javert").is_subset(&whole));
    assert!(rows("--sorted").contains("1\tBahorel\tmember"));
}

#[test]
fn a_hard_question_gets_the_best_answer_so_far() {
    let mut rng = fastrand::Rng::with_seed(64);
    let pairs = (0..300).flat_map(|u| (0..u).map(move |v| (u, v)));
    let file: String = pairs.filter(|_| rng.f64() < 0.6).map(|(u, v)| format!("{u} {v}\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hard.txt").display().to_string();
    std::fs::write(&path, file).unwrap();
    for (arguments, expected, note) in [
        ("largest --within 0.1", 0, "plex 1 is not proven largest"),
        ("groups --within 0.1 --top 1", 0, "group 1 is not proven largest"),
        ("largest --timeout 2", 124, "the best so far"),
    ] {
        let Outcome { status, out, err } = kplex(&format!("{arguments} {path} -k 5"), "");
        assert!(status == expected && err.contains(note), "{arguments}: {status}, {err}");
        assert_prints(&format!("check {path} -k 5"), &out, "maximal\n");
    }
    let proven = kplex("largest - -k 2 --within 600 --scores --output-format csv", KITE);
    assert!(
        proven.out.contains(",cohesion,upper_bound\n1,4,") && proven.out.ends_with(",4\n"),
        "{}",
        proven.out
    );
    assert!(!proven.err.contains("proven"));
    assert_fails(kplex("largest - -k 2 --within 1 --for-each /dev/null", KITE), 2, "--within");
}

/// Two cliques, and then a graph whose largest 5-plex takes years to prove.
#[test]
fn a_timeout_writes_the_groups_so_far_marked_as_partial() {
    let mut rng = fastrand::Rng::with_seed(62);
    let pairs = (0..900).flat_map(|u| (0..u).map(move |v| (u, v)));
    let edges = pairs.filter(|&(u, v)| u / 300 == v / 300 && (u < 600 || rng.f64() < 0.6));
    let (folder, file) =
        (tempfile::tempdir().unwrap(), edges.map(|(u, v)| format!("{u} {v}\n")).collect::<String>());
    std::fs::write(folder.path().join("whose"), "0\n899\n").unwrap();
    let runs = [
        ("--output-format svg", "Partial: the first 2 groups", "</svg>\n"),
        ("--output-format graphml", "<data key=\"partial\">true</data>", "</graphml>\n"),
        ("--for-each whose", "0\t0\t1\t2\t", "\t299\n"),
    ];
    let children = runs.map(|(flags, ..)| {
        start(command(&format!("groups - -k 5 --timeout 3 --threads 1 {flags}")).current_dir(&folder), &file)
    });
    let outcomes = std::thread::scope(|scope| {
        children.map(|child| scope.spawn(|| finish(child))).map(|run| run.join().unwrap())
    });
    for (Outcome { status, out, err }, (flags, mark, end)) in outcomes.iter().zip(runs) {
        assert!(*status == 124 && out.contains(mark) && out.ends_with(end), "{flags}: {status}, {err}");
    }
    assert_eq!([">member<", ">unknown<"].map(|role| outcomes[1].out.matches(role).count()), [600, 300]);
    assert!(!kplex("groups - -k 2 --output-format graphml", KITE).out.contains("partial"));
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
    edges("--format edge-list --weight-column none", square, "0\t2\n0\t3\n");
    assert_fails(kplex("info - --format pajek", square), 2, "*Vertices");
    assert_fails(kplex("info - --format excel", square), 2, "excel");
}
