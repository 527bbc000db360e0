import brute
import networkx as nx
import pytest

import rainbow_count as rc


def test_a_file_and_its_graph_give_one_count(tmp_path):
    graph, path = brute.random_multigraph(1), tmp_path / "graph.graphml"
    nx.write_graphml(graph, path)
    expected = sum(brute.weight(graph, tree) for tree in brute.trees(graph))
    for given in path, str(path):
        assert rc.trees(given, weight_attr="w").value == expected > 0


def test_each_problem_reads_files(tmp_path):
    def file(text):
        (tmp_path / "input").write_text(text)
        return tmp_path / "input"

    assert rc.matchings(brute.GRAPHS / "coronene.dot").value == 20
    assert rc.permanent(file("1 2 3\n4 5 6\n7 8 9\n"), input_format="dense").value == 450
    assert rc.bases(file('{"columns": [[1,0],[0,1],[1,1]], "colors": ["a","b","b"]}')).value == 2
    assert rc.discriminant(file('{"matrices": [[[1,0],[0,2]], [[3,0],[0,4]]]}')).value == 10


def test_format_keywords_reach_the_reader(tmp_path):
    path = tmp_path / "edges.txt"
    path.write_text("from;to;линия;w\na;b;x;1,5\nb;c;y;2\na;c;y;4\n", encoding="cp1251")
    keywords = {"delimiter": ";", "decimal": ",", "header": True, "encoding": "windows-1251"}
    assert rc.trees(path, color_attr="линия", weight_attr="w", **keywords).value == 9


def test_errors_give_the_place(tmp_path):
    path = tmp_path / "broken.dot"
    path.write_text("graph {\n a -- \n}")
    with pytest.raises(ValueError, match=r"broken\.dot:3:1"):
        rc.trees(path)
    with pytest.raises(FileNotFoundError):
        rc.trees(tmp_path / "absent.dot")


def test_a_file_of_several_graphs_is_refused(tmp_path):
    path = tmp_path / "two.dot"
    path.write_text("graph { a -- b }\ngraph { a -- b; a -- b }")
    with pytest.raises(ValueError, match="several graphs"):
        rc.matchings(path)
