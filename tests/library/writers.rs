//! A graph written in each format and dialect that the library reads.

use kplex::Format;

use crate::brute::Dense;

/// The format, whether the text keeps the names, and the text. Without names, vertices count from 1.
pub fn every_format(dense: &Dense, names: &[String]) -> Vec<(Format, bool, String)> {
    let n = names.len();
    let edges: Vec<_> =
        (0..n).flat_map(|u| (0..u).map(move |v| (u, v))).filter(|&(u, v)| dense.0[u][v]).collect();
    let m = edges.len();
    let each_edge = |line: &dyn Fn(usize, usize) -> String| {
        edges.iter().map(|&(u, v)| line(u, v) + "\n").collect::<String>()
    };
    let each_vertex = |line: &dyn Fn(usize) -> String| (0..n).map(|u| line(u) + "\n").collect::<String>();
    let cells = |u: usize, upto: usize, separator: &str| {
        dense.0[u][..upto].iter().map(|&tied| u8::from(tied).to_string()).collect::<Vec<_>>().join(separator)
    };
    let neighbors = |u: usize, after: &str| {
        (0..n).filter(|&v| dense.0[u][v]).map(|v| format!(" {}{after}", v + 1)).collect::<String>()
    };
    let quoted: Vec<_> = names.iter().map(|name| format!("\"{name}\"")).collect();
    let xml: Vec<_> = names.iter().map(|name| name.replace('&', "&amp;")).collect();
    let pairs = each_edge(&|u, v| format!("{} {}", u + 1, v + 1));
    let matrix = each_vertex(&|u| cells(u, n, " "));
    let pajek = format!("*Vertices {n}\n{}", each_vertex(&|u| format!("{} {} 0.5 0.5", u + 1, quoted[u])));
    let dl_labels = format!("labels:\n{}\n", quoted.join(","));

    let mut files = vec![
        (Format::EdgeList, false, format!("# Nodes: {n}\n# FromNodeId\tToNodeId\n{pairs}")),
        (
            Format::EdgeList,
            false,
            format!(
                "% sym unweighted\n% {m} {n} {n}\n{}",
                each_edge(&|u, v| format!("{} {}  0,5 17", u + 1, v + 1))
            ),
        ),
        (
            Format::Dimacs,
            false,
            format!("c a graph\np edge {n} {m}\n{}", each_edge(&|u, v| format!("e {} {}", u + 1, v + 1))),
        ),
        (
            Format::MatrixMarket,
            false,
            format!("%%MatrixMarket matrix coordinate pattern symmetric\n%\n{n} {n} {m}\n{pairs}"),
        ),
        (
            Format::MatrixMarket,
            false,
            format!(
                "%%MatrixMarket matrix array real general\n{n} {n}\n{}",
                each_vertex(&|u| cells(u, n, "\n"))
            ),
        ),
        (Format::Metis, false, format!("% a graph\n{n} {m}\n{}", each_vertex(&|u| neighbors(u, "")))),
        (
            Format::Metis,
            false,
            format!("{n} {m} 11\n{}", each_vertex(&|u| format!("7{}", neighbors(u, " 3")))),
        ),
        (Format::Matrix, false, matrix.clone()),
        (Format::Pajek, true, format!("{pajek}*Edges\n{pairs}")),
        (
            Format::Pajek,
            true,
            format!(
                "*Network g\n{pajek}*Arcslist\n{}*Partition p\n*Vertices 1\n1\n",
                each_vertex(&|u| format!("{}{}", u + 1, neighbors(u, "")))
            ),
        ),
        (Format::Pajek, true, format!("{pajek}*Matrix\n{matrix}")),
        (Format::Dl, true, format!("DL n={n}\n{dl_labels}data:\n{matrix}")),
        (
            Format::Dl,
            true,
            format!(
                "dl n = {n}, format = lowerhalf, diagonal absent\n{dl_labels}data:\n{}",
                each_vertex(&|u| cells(u, u, " "))
            ),
        ),
        (
            Format::Dl,
            true,
            format!(
                "dl n={n}\nlabels embedded\ndata:\n{}\n{}",
                quoted.join(" "),
                each_vertex(&|u| format!("{} {}", quoted[u], cells(u, n, " ")))
            ),
        ),
        (
            Format::Dl,
            true,
            format!(
                "dl n={n} format=edgelist1\nlabels embedded:\ndata:\n{}",
                each_edge(&|u, v| format!("{} {} 2", quoted[u], quoted[v]))
            ),
        ),
        (
            Format::Gml,
            true,
            format!(
                "Creator \"x\"\ngraph\n[\n{}{}]\n",
                each_edge(&|u, v| format!("edge [ source {u} target {v} value 2.5 ]")),
                each_vertex(&|u| format!("node [ id {u} label \"{}\" graphics [ id 9 ] ]", xml[u])),
            ),
        ),
        (
            Format::GraphMl,
            true,
            format!(
                "<?xml version=\"1.0\"?>\n<graphml><key id=\"d0\" for=\"node\" attr.name=\"name\"/>\n<graph edgedefault=\"undirected\">\n{}{}</graph></graphml>\n",
                each_vertex(&|u| format!("<node id=\"n{u}\"><data key=\"d0\">{}</data></node>", xml[u])),
                each_edge(&|u, v| format!("<edge source=\"n{u}\" target=\"n{v}\"/>")),
            ),
        ),
        (
            Format::Gexf,
            true,
            format!(
                "<?xml version=\"1.0\"?>\n<gexf><graph><nodes>\n{}</nodes><edges>\n{}</edges></graph></gexf>\n",
                each_vertex(&|u| format!(
                    "<node id=\"{u}\" label=\"{}\"><viz:size value=\"2\"/></node>",
                    xml[u]
                )),
                each_edge(&|u, v| format!("<edge source=\"{u}\" target=\"{v}\" weight=\"2\"/>")),
            ),
        ),
        (
            Format::Json,
            true,
            format!(
                "{{\"links\": [\n{}{{\"source\": 0, \"target\": 0}}],\n\"nodes\": [{}]\n}}\n",
                each_edge(&|u, v| format!("{{\"source\": {u}, \"target\": {v}, \"value\": 2}},")),
                quoted.iter().map(|name| format!("{{\"name\": {name}}}")).collect::<Vec<_>>().join(","),
            ),
        ),
        (
            Format::AdjacencyList,
            false,
            format!(
                "#-c\n# GMT Sat Jan  1 2000\n# \n{}",
                each_vertex(&|u| format!("{}{}", u + 1, neighbors(u, "")))
            ),
        ),
    ];
    for s in [",", ";", "\t", " ", " , "] {
        let named_rows = each_vertex(&|u| format!("{}{s}{}", quoted[u], cells(u, n, s)));
        files.extend([
            (Format::EdgeList, true, each_edge(&|u, v| format!("{}{s}{}", quoted[u], quoted[v]))),
            (
                Format::EdgeList,
                true,
                format!(
                    "Our ties\n\nWeight{s}Target{s}Source\n{}",
                    each_edge(&|u, v| format!("\"0,5\"{s}{}{s}{}{s}\n", quoted[u], quoted[v]))
                ),
            ),
            (Format::Matrix, true, format!("Our ties\n\"\"{s}{}\n{named_rows}", quoted.join(s))),
            (Format::Matrix, true, format!("{}\n{named_rows}", quoted.join(s))),
            (Format::Matrix, true, format!("{}\n{}", quoted.join(s), each_vertex(&|u| cells(u, n, s)))),
        ]);
    }
    files
}
