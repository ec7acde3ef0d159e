def test_list_names_the_built_ins(run):
    assert {"golden-ratio", "truthful"} < set(run("list")[1].split())
