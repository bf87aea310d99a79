"""What is refused, how edge lists are read, and what the editor does to a task."""

import json

import numpy as np
import pytest

import minorant
from pages.state.networks import as_drawn, constants_for, rows_in, rows_text, with_task
from plots.delivery.payload import to_json
from plots.networks.layout import places_of
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.problems.networks.edge_list import read_edge_list, written
from solvers.problems.networks.network import Network
from solvers.problems.networks.ready import DIAMOND, ISLANDS, drawn, scattered

PATH = {"connect": ["A", "C"]}


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        (drawn("A B 1, B C -2") | PATH, "length of B–C is negative"),
        (drawn("A B 1 -1, B C 2") | PATH, "capacity of A–B is negative"),
        (drawn("A A 1, A C 2") | PATH, "A–A joins a node to itself"),
        (drawn("A B y, B C 2") | PATH, "unknown name 'y'"),
        (drawn("A B x, B C 2") | PATH, "Only ship takes one"),
        (drawn("A B 1, B C 2") | {"max_flow": ["A", "C"]}, "path A→B→C has a capacity"),
        (DIAMOND | {"connect": ["A", "Z"]}, "'Z'"),
        (DIAMOND | {"ship": {"A": 5, "C": -4}}, "add up to 5 and the demands to 4"),
        (DIAMOND | {"route": [["A", "C"]]}, "Demand 1 must have three parts"),
        (DIAMOND | {"route": [["A", "C", 0]]}, "above 0"),
        (DIAMOND | PATH | {"cover": 1}, "connect and cover"),
        (DIAMOND | PATH | {"share": 0.5}, "share goes with route"),
        ({"edges": [{"from": k, "to": k + 1} for k in range(300)], "connect": "all"}, "301 nodes"),
        (drawn("A B 1") | {"connect": "all", "plane": True}, "A has none"),
    ],
)
def test_a_refusal_names_its_cause(network, cause):
    with pytest.raises(InputError, match=cause):
        minorant.run({"network": network})


@pytest.mark.parametrize(
    "task", [{"connect": ["A", "G"]}, {"connect": "all"}, {"connect": ["A", "B", "G"]}, {"route": [["A", "G", 1]]}]
)
def test_a_disconnected_network_gets_its_cut_named_and_drawn(task):
    result = run_experiment({"network": ISLANDS | task})
    assert result.ending.status == "infeasible" and "leaves A, B, C and D" in result.ending.message
    assert "the blocking cut" in [
        layer["name"] for layer in json.loads(to_json(scene_of(result)))["panels"][0]["layers"]
    ]


TWO = [{"from": "A", "to": "B", "cost": 1.5, "capacity": 4}, {"from": "B", "to": "C", "cost": 2}]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,cost,capacity\nA,B,1.5,4\nB,C,2,",
        "Roads 2024\n\nCapacity;Source;Target;Length (km)\n4;A;B;1,5\ninf;B;C;2\n;Total;;3,5",
        "# my roads\nA B 1.5 4\nB C 2 -",
        "A - B: 1.5 4\nB - C: 2 inf",
        "| u | v | weight | cap | road |\n|---|---|---|---|---|\n| A | B | 1.5 | 4 | M1 |\n| B | C | 2 | | M2 |",
        "one\tother\tprice\tmost\nA\tB\t1.5\t4\nB\tC\t2\t∞".encode("utf-16"),
        written(TWO),
    ],
)
def test_an_edge_list_is_read_however_it_was_saved(text):
    assert read_edge_list(text).edges == TWO


def test_other_programs_lists_and_bare_pairs():
    assert read_edge_list("c roads\np max 3 2\nn 1 s\na 1 2 5\na 2 3 4")[::2] == (
        [{"from": "1", "to": "2", "capacity": 5}, {"from": "2", "to": "3", "capacity": 4}],
        True,
    )
    assert read_edge_list("a b {'weight': 3}\nb c {'weight': 4}").edges[1] == {"from": "b", "to": "c", "cost": 4}
    assert read_edge_list("A -> B\nB -> C")[::2] == ([{"from": "A", "to": "B"}, {"from": "B", "to": "C"}], True)
    assert len(read_edge_list("u v\nv w\nw u").edges) == 3
    assert "'Ulm' and 'ulm' are taken as two" in read_edge_list("Bonn,Ulm,1\nulm,Bad\xa0Ems,2").notes[-1]
    odd = [
        {"from": "St. Paul, MN", "to": "007", "cost": "min(x, 3)", "fixed": 1.234},
        {"from": "007", "to": "B", "cost": 1e-7},
    ]
    assert read_edge_list(written(odd)).edges == odd


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,cost\nA,B,1\nB,C,two\nC,D,3", "Line 3"),
        ("from,to,cost\nA,B,1\nB,C,2,5", "Line 3 has more cells"),
        ("from,to,cost\nA,B,1\nB,,2\nC,D,3", "Line 3"),
        ("from,cost,capacity\nA,1,2\nB,3,4", "no column for the end 'to'"),
        ("from,to,cost\nA,B,1\nB,C,two", "Line 3"),
        ("hello", "No edge"),
        ('{\n "network": {\n  "edges": [\n   {\n    "from": "A",\n    "to": "B"', "This is JSON"),
    ],
)
def test_a_doubtful_list_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read_edge_list(text)


def test_a_layout_keeps_nodes_apart_and_ignores_costs():
    stated = {"edges": scattered(30, 60)["edges"]}
    places = places_of(Network.build(stated, {}))
    assert (np.linalg.norm(places[:, None] - places, axis=2) + np.eye(30)).min() > 0.1
    dearer = {"edges": [edge | {"cost": 1} for edge in stated["edges"]]}
    assert (places_of(Network.build(dearer, {})) == places).all()
    assert places_of(Network.build(stated | {"positions": {"5": [70, 3]}}, {})).tolist().count([70, 3]) == 1


def test_a_task_follows_the_nodes_that_are_renamed_or_removed():
    network, memory = DIAMOND | {"route": [["A", "C", 5], ["B", "C", 2]]}, {}
    edges = [{"from": "Home", "to": "C", "cost": "b", "capacity": ""}]
    edited = as_drawn(network, {"edges": edges, "positions": {}, "renamed": {"A": "Home"}})
    assert edited["route"] == [["Home", "C", 5]] and edited["edges"] == [{"from": "Home", "to": "C", "cost": "b"}]
    assert constants_for(edited, {"a": 3.0}) == {"b": 1}
    assert with_task(with_task(network, "max_flow", memory), "route", memory) == network
    assert rows_in("A->C: 5; New York, C, 2;") == [["A", "C", "5"], ["New York", "C", "2"]]


@pytest.mark.parametrize(
    ("text", "edges", "directed"),
    [
        ("a b {'weight': 3, 'capacity': np.int64(4)}\nb c {}", [("a", "b", 3, 4), ("b", "c")], None),
        ('digraph {\n a -> b [weight=3];\n b -> "c d";\n}', [("a", "b", 3), ("b", "c d")], True),
        ("New York -> Ulm 3\nSan Jose <- Ulm: 4", [("New York", "Ulm", 3), ("Ulm", "San Jose", 4)], True),
        ("A-B 3\nB-C 4", [("A", "B", 3), ("B", "C", 4)], False),
        ("1-2 3\n2-3 4", [("1", "2", 3), ("2", "3", 4)], False),
        ("A -> B\nB -> C 2", [("A", "B"), ("B", "C", 2)], True),
        ("St-Malo Ulm 3\nUlm St-Lo 4", [("St-Malo", "Ulm", 3), ("Ulm", "St-Lo", 4)], None),
        ("St-Malo,7,3\nSt-Lo,7,4", [("St-Malo", "7", 3), ("St-Lo", "7", 4)], None),
        ("A B - 3\nB C - 4", [("A", "B", 3), ("B", "C", 4)], None),
        ("3 2\n1 2 5\n2 3 6", [("1", "2", 5), ("2", "3", 6)], None),
        ("1.0e+00 1.2e+01 5.0e-01\n1.2e+01 3.0e+00 6.0e+00", [("1", "12", 0.5), ("12", "3", 6)], None),
        ("# FromNodeId\tToNodeId\n0\t1\n1\t2", [("0", "1"), ("1", "2")], None),
        ("p min 3 2\nn 1 4\na 1 2 0 4 2\na 2 3 0 5 3", [("1", "2", 2, 4), ("2", "3", 3, 5)], True),
        ("Source,Target,Type,Weight\na,b,Directed,2", [("a", "b", 2)], True),
        ("start time,from,to,km,cost,min capacity,max capacity\n9,a,b,8,2,1,5", [("a", "b", 2, 5)], None),
    ],
)
def test_other_notations_give_the_edges_that_were_meant(text, edges, directed):
    found = read_edge_list(text)
    assert ([tuple(edge.values()) for edge in found.edges], found.directed) == (edges, directed)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A A 3", "Every edge joins a node to itself"),
        ("A -> B 3\nB -- C 4", "line 1 is one-way, and that on line 2 is not"),
        ("from,to,cost\n1,2,about 3\n2,3,4", "Line 2"),
        ("digraph {\na -> b -> c\n}", "Line 2 is not one edge"),
    ],
)
def test_no_edge_is_lost_or_turned_in_silence(text, cause):
    with pytest.raises(InputError, match=cause):
        read_edge_list(text)


def test_a_task_can_name_any_node():
    nodes = ["St. Paul, MN", "St. Paul", "a;b", "10:30", "A"]
    rows = [["St. Paul, MN", "a;b", "2"], ["10:30", "St. Paul", "3"], ["A", "a;b", "1"]]
    assert rows_in(rows_text(rows), nodes) == rows
    assert rows_in('A "St. Paul, MN" 2; St. Paul A 1', nodes) == [["A", "St. Paul, MN", "2"], ["St. Paul", "A", "1"]]
