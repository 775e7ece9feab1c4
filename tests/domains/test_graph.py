"""The domain graph: its sources, its file formats and the names of its nodes."""

import gzip
import math
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import hsearch
from hsearch import InputError, InvalidSolution
from hsearch_domains.graph import Graph
from networks import tangled

ROADS = "Arad,Sibiu,140\nSibiu,Rimnicu Vilcea,80.5\nRimnicu Vilcea,Pitești,97\nArad,Pitești,400\n"
ARCS = "c three towns\np sp 3 3\na 1 2 4\nc between\na 2 3 5\na 1 3 10\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="roads.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "content",
    [
        ROADS,
        "from,to,km\n" + ROADS,
        "# roads\nRoads of Romania,,\n\nCity,Other city,Length (km)\n" + ROADS + ",,\n",
        ("\ufeffsep=;\n" + ROADS).replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        ROADS.replace(",", "\t").encode("utf-16"),
        ROADS.replace("80.5", '"80,5"').replace(",S", ", S"),
        ROADS.replace("Rimnicu Vilcea", '"Rimnicu Vilcea"').replace(",", "  "),
        ",source,target,weight,lanes\n" + "".join(f"{n},{row},2\n" for n, row in enumerate(ROADS.splitlines())),
        ROADS.replace("400", '"1,400"'),
        gzip.compress(ROADS.encode()),
    ],
    ids=range(10),
)
def test_lists_of_edges_as_they_are_saved(saved, content):
    result = hsearch.solve("Pitești Arad", domain=Graph(saved(content)))
    assert (result.cost, result.states) == (317.5, ["Pitești", "Rimnicu Vilcea", "Sibiu", "Arad"])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "a,b,-1", "from 'a' to 'b' is negative"),
        ("a.csv", "a,b,1\nb,c,nan", "from 'b' to 'c' is NaN"),
        ("a.csv", "a,b,1\nb,c", "line 2: the weight is missing"),
        ("a.csv", "a,b,1\nb,c,2,5", "line 2: this row has 4 cells"),
        ("a.csv", "a,b,1O\nb,c,2", "line 1: the weight '1O' is not a number"),
        ("a.csv", "a;b;1,234", "decimals or thousands"),
        ("a.csv", "from,to,km,minutes\na,b,1,2", "one of 'km', 'minutes'"),
        ("a.csv", '"a\nb",c,1\nc,d,2', "line 1: a quote is not closed"),
        ("a.csv", "Ends,,Road\nfrom,to,km\na,b,1", "line 2: this is a second header"),
        ("a.csv", "to,weight\nb,1", "one column for them"),
        ("a.csv", "", "no edges"),
        ("a.gr", "p sp 1000000000000 1\n", "at most 33,554,432 nodes"),
        ("a.gr", ARCS.replace("3 3", "3 4"), "promises 4"),
        ("a.gr", ARCS.replace("2 3", "2 4"), "names the node 4"),
        ("a.gr", ARCS.replace("3 5", "3 x"), "line 5: 'a 2 3 x' is not of the form"),
        pytest.param("a.gr.gz", gzip.compress(b"\n" * 10**6) * 5000, "may unpack to at most", id="bomb"),
        pytest.param("a.gr.gz", gzip.compress(ARCS.encode())[:-9], "cut short", id="cut"),
    ],
)
def test_a_bad_file_is_refused_by_cause(saved, name, content, message):
    with pytest.raises(InputError, match=message):
        Graph(saved(content, name))


def test_options_of_a_list(saved):
    path = saved("to,from,km,minutes\n2,1,1,20\n3,2,1,30\n")
    assert hsearch.solve((3, 1), domain=Graph(path, "minutes")).cost == 50
    assert hsearch.solve((1, 3), domain=Graph(path, None, directed=True)).cost == 2
    assert hsearch.solve((3, 1), domain=Graph(path, "km", directed=True)).reason == "no route leads from '3' to '1'"
    placed = Graph(path, "km", saved("name;x;y\n3;2,5;0\n1;0,5;0\n2;1,5;0\n9;0;0\n", "places.csv"))
    assert hsearch.evaluate((1, 3), "euclid", domain=placed) == pytest.approx(2)
    with pytest.raises(InputError, match="the node '3' has no position"):
        Graph(path, "km", {1: (0, 0), 2: (1, 1)})


@pytest.mark.slow
def test_dimacs_from_the_command_line(cli, saved):
    domain = "--domain", f'graph("{saved(gzip.compress(ARCS.encode()), "towns.gr.gz").as_posix()}")'
    assert cli("solve", "1 3", *domain, "--json").row["heuristic"] == "zero"
    saved("p aux sp co 3\nv 2 4 0\nv 1 0 0\nv 3 9 0\n", "towns.co")
    row = cli("solve", "1 3", *domain, "--json").row
    assert (row["cost"], row["moves"], row["heuristic"]) == (9, ["2", "3"], "euclid")
    assert "2. 3" in cli("solve", "1 3", *domain, "--steps").out
    assert "at cost 10" in cli("verify", "1 3", "3", *domain).out
    assert "the nodes are 1 to 3" in cli("solve", "1 4", *domain).err
    assert cli("solve", cli("generate", *domain, "--count", 9).out, *domain).status == 0


def test_a_rewritten_file_is_read_again(saved):
    assert [hsearch.solve("a b", domain=Graph(saved(f"a,b,{cost}"))).cost for cost in (1, 2)] == [1, 2]


def test_a_matrix_keeps_stored_zeros_and_drops_infinities():
    matrix = sparse.coo_array(([0, 2, 3, math.inf], ([0, 1, 1, 2], [1, 2, 2, 0])), shape=(3, 3))
    assert hsearch.solve((0, np.int64(2)), domain=Graph(matrix)).cost == 5
    assert hsearch.solve((2, 0), domain=Graph(matrix)).status == "unsolvable"
    assert hsearch.solve((2, 0), domain=Graph(matrix, directed=False)).states == [2, 1, 0]


def test_any_names_are_written_and_read_back():
    names = ["New", "York", "New York", (0, 1), 1, "1", 'a "b", c', "#", "", "x\ny", "</script><script>", "=1+1"]
    for chosen in (names, names[:4] + names[5:]):
        domain = Graph(nx.path_graph(chosen))
        result = hsearch.solve((chosen[0], chosen[-1]), domain=domain)
        assert result.states == chosen and "</script><script>" not in result.to_html()
        for moves in (result.moves, domain.join_moves(result.moves), chosen):
            assert hsearch.verify(result.problem, moves) == result.cost
        for problem in hsearch.generate(40, seed=0, domain=domain):
            assert next(hsearch.read(domain.write(problem), domain=domain)).start == problem.start


def test_names_as_they_are_typed(saved):
    domain = Graph(saved(ROADS))
    for text in ("Rimnicu Vilcea Arad", "Rimnicu Vilcea, Arad", '"Rimnicu Vilcea" -> Arad'):
        assert hsearch.solve(text, domain=domain).moves == ["Sibiu", "Arad"]
    with pytest.raises(InputError, match="unknown node 'Sibu'; did you mean 'Sibiu'"):
        hsearch.solve("Rimnicu Vilcea Sibu", domain=domain)
    with pytest.raises(InvalidSolution, match="no edge leads from 'Sibiu' to 'Pitești'"):
        hsearch.verify("Arad Pitești", "Sibiu Pitești", domain=domain)


def test_a_hub():
    domain = Graph(nx.star_graph(100_000))
    assert hsearch.solve((5, 100_000), domain=domain).states == [5, 0, 100_000]
    assert domain.small_problems()[0].domain.network.most_edges == 64


@pytest.mark.slow
def test_check_finds_no_fault():
    hsearch.assert_sound(domain="graph", heuristic="max(euclid, landmarks(3))")


def test_identity_is_by_content_and_survives_pickling():
    first, again, other = (Graph(graph, positions=places) for graph, places in map(tangled, (1, 1, 5)))
    assert first.identity() == again.identity() == pickle.loads(pickle.dumps(first)).identity() != other.identity()


@pytest.mark.slow
def test_a_benchmark(cli, saved, tmp_path):
    graph, queries = saved(ROADS.replace("Sibiu", "=1+1")), saved("Arad Pitești\nArad =1+1\n", "queries.txt")
    experiment = f"""domain = 'graph("{graph.as_posix()}")'\n[[suites]]\nfile = "{queries.name}"\n"""
    experiment += '[[configurations]]\nsearch = "astar"\nheuristic = "landmarks(2)"\n'
    outcome = cli("bench", saved(experiment, "roads.toml"), "--out", tmp_path / "out", "--jobs", 1)
    assert outcome.status == 0, outcome.err
    table = Path(tmp_path / "out/results.csv").read_text("utf-8")
    assert "317.5" in table and ",=1+1" not in table


@pytest.mark.parametrize(
    ("content", "directed", "notice"),
    [
        ("Source,Target,Type,Weight\nA,B,Directed,5\nB,C,Directed,6\n", None, "line 2: this edge is marked as one-way"),
        ("u,v,length,oneway\nA,B,5,False\nB,C,6,True\n", None, "line 3: this edge is marked as one-way"),
        ("Source,Target,Type,Weight\nA,B,Directed,5\n", True, None),
        ("Source,Target,Type,Weight\nA,B,Undirected,5\n", None, None),
        ("4 2\n1 2\n2 3\n", None, "line 1: this line is read as an edge"),
        ("4 1\n1 2\n2 3\n", None, None),
        ("0,5,0\n5,0,6\n0,6,0\n", None, "not as a matrix"),
    ],
)
def test_a_list_that_may_mean_another_graph_gets_a_notice(saved, caplog, content, directed, notice):
    Graph(saved(content), directed=directed)
    assert [notice in message for message in caplog.messages] == [True] * (notice is not None)


def test_edges_as_networkx_writes_them(saved):
    graph = Graph(saved("A B {'weight': 5}\r\nB C {}\r\nA C {'weight': 7.5}\r\n"))
    assert hsearch.solve("A C", domain=graph, interpret=True).cost == 6


def test_a_graph_that_is_given_as_boards_gets_a_hint(saved, cli):
    assert "--domain" in cli("solve", saved(ARCS, "roads.gr")).err
